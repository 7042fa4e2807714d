import { expect, test } from 'vitest';
import { ottoProblems, ottoRequest } from './otto-receiver.ts';
import { eventSteps } from './steps.ts';

test('the steps give each field a variable of its own, and a path that finds it', () => {
  const steps = eventSteps(['id'], ['id', 'Type', 'Address.zip', 'Say "hi"', 'Fourth']);
  expect(steps.match(/\$\S+ ; Value: JSONGetElement \( \$(?:key|record) .* \)/g)).toEqual([
    '$id ; Value: JSONGetElement ( $key ; "id" )',
    '$Type_2 ; Value: JSONGetElement ( $record ; "Type" )',
    `$Address_zip ; Value: JSONGetElement ( $record ; "['Address.zip']" )`,
    String.raw`$Say_hi ; Value: JSONGetElement ( $record ; "Say \"hi\"" )`,
  ]);
});

const receiver = { server: 'fms.example.com', file: 'Shop', channel: 'orders', key: 'dk_1' };

test.for([
  [{}, 'https://fms.example.com/otto/receiver/Shop.fmp12/orders'],
  [
    { server: ' http://FMS.example.com:8443/otto/ ', file: 'Shop.FMP12', key: 'Bearer dk_1\n' },
    'https://fms.example.com:8443/otto/receiver/Shop.fmp12/orders',
  ],
  [
    { file: 'Équipe Café', channel: 'a/b?' },
    'https://fms.example.com/otto/receiver/%C3%89quipe%20Caf%C3%A9.fmp12/a%2Fb%3F',
  ],
] as const)('OttoFMS’s receiver with %j', ([changes, url]) => {
  expect(ottoProblems({ ...receiver, ...changes })).toEqual({});
  expect(ottoRequest({ ...receiver, ...changes })).toEqual({ url, authorization: 'Bearer dk_1' });
});

test('each unusable part of the receiver is named', () =>
  expect(Object.keys(ottoProblems({ server: 'two words', file: '.fmp12', channel: '..', key: 'a b' }))).toEqual(
    Object.keys(receiver),
  ));
