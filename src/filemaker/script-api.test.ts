import { expect, test } from 'vitest';
import { connect } from '../testing/connect.ts';
import { FileMakerError } from './errors.ts';
import { mayHaveRun, runScript } from './script-api.ts';
import { scriptNameProblem } from './script-name.ts';

const call = { database: 'Shop', script: 'Send invoice' };

test.for([
  ['1st run', 'starts with a digit'],
  ['Mail@night', 'the character @'],
  ['Save & close', 'the character &'],
  ['In/Out', 'the character /'],
  ['Two\nlines', 'line break'],
  [' ', 'Name a script'],
])('the name %j is refused', ([name, reason]) => expect(scriptNameProblem(name)).toContain(reason));

test('other names are taken', () =>
  expect(
    ['OnOrder', 'Step 2 (new)', 'Créer', '_x', 'FMSID:4'].flatMap((name) => scriptNameProblem(name) ?? []),
  ).toEqual([]));

test('gives the code and the result, and sends the parameter as it is, or no body', async () => {
  const { sandbox, shop } = await connect();
  const parameter = '{"n":12345678901234567890.10,"t":"é\\n"}';
  expect(await runScript(shop.transport, { ...call, parameter })).toEqual({ code: 0, result: 'The invoice was sent.' });
  expect(await runScript(shop.transport, { ...call, script: 'Recalculate totals' })).toEqual({ code: 0 });
  expect(await runScript(shop.transport, { ...call, script: 'Charge card' })).toMatchObject({ code: 301 });
  expect(JSON.parse(sandbox.requests[0].body)).toEqual({ scriptParameterValue: parameter });
  expect(sandbox.requests[1]).toEqual({
    method: 'POST',
    url: '/fmi/odata/v4/Shop/Script.Recalculate%20totals',
    body: '',
  });
});

test('a script outlasts the usual time limit', async () => {
  const { shop, file } = await connect({}, { timeoutMs: 5 });
  file.data.scriptActions = { 'Send invoice': { takesMs: 200 } };
  expect(await runScript(shop.transport, call)).toEqual({ code: 0 });
});

test.for([
  ['drop-after', true],
  ['cut', true],
  [{ status: 504, body: '<html>Gateway Timeout</html>' }, true],
  [{ status: 502, body: '<html>Bad Gateway</html>' }, true],
  [{ status: 200, body: '{}' }, true],
  [{ status: 413 }, false],
  [{ status: 501, body: '{"error":{"code":"802","message":"Unable to open file"}}' }, false],
] as const)('after %j the call is not repeated, and "may have run" is %s', async ([answer, expected]) => {
  const { sandbox, shop } = await connect({}, { retryDelaysMs: [0, 0] });
  sandbox.intercept(() => answer);
  expect(await runScript(shop.transport, call).then(() => 'no error', mayHaveRun)).toBe(expected);
  expect(sandbox.requests).toHaveLength(1);
});

test('a connection that was refused ran nothing', () => {
  const failure = (code: string) =>
    new FileMakerError('unreachable', { cause: Object.assign(new Error(code), { code }) });
  expect([mayHaveRun(failure('ECONNREFUSED')), mayHaveRun(failure('ECONNRESET'))]).toEqual([false, true]);
});

test('an unknown script is named, and a bad name is never sent', async () => {
  const { sandbox, shop } = await connect();
  await expect(runScript(shop.transport, { ...call, script: 'a/b' })).rejects.toThrow('the character /');
  expect(sandbox.requests).toEqual([]);
  await expect(runScript(shop.transport, { ...call, script: 'Gone' })).rejects.toThrow('no script named Gone in Shop');
});
