import { describe, expect, it } from 'vitest';
import { capturesNote, hasCaptures, readCapture } from '../testing/captures.ts';
import { rawSandbox } from '../testing/raw-sandbox.ts';
import type { FieldSeed } from './data/model.ts';

/** Keys in order, and the types of their values. A list is judged by its first item, and null is empty text. */
function shape(value) {
  if (Array.isArray(value)) return value.slice(0, 1).map(shape);
  if (value && typeof value === 'object') return Object.entries(value).map(([key, each]) => [key, shape(each)]);
  return value === null ? 'string' : typeof value;
}

/** A sandbox that holds the recorded file's table, rebuilt from the records in the recordings. */
async function replay(name) {
  const recordings = JSON.parse(readCapture('responses-2025-12.json'));
  const records = [recordings['single-record'].response, ...recordings['list-with-pagination'].response.value].map(
    (record) => Object.fromEntries<string>(Object.entries<string>(record).filter(([key]) => !key.startsWith('@'))),
  );
  const fields: FieldSeed[] = Object.keys(records[0]!).map((field) =>
    field === 'PrimaryKey' ? { name: field, autoEnter: 'uuid' } : field,
  );
  const webhook = { webhook: 'https://receiver.invalid/', tableName: 'contacts', headers: { 'X-Custom-Header': 'a' } };
  const file = {
    name: 'fmdapi_test',
    tables: [{ name: 'contacts', key: ['PrimaryKey'], fields, records }],
    webhooks: [webhook],
  };
  const { sandbox, send } = await rawSandbox({ profile: 'older', files: [file] });

  const recorded = recordings[name];
  const headers = {
    Authorization: `Bearer ${sandbox.ottoKey}`,
    Prefer: name.endsWith('minimal') ? 'return=minimal' : '',
  };
  const body = name.startsWith('insert') ? {} : name.startsWith('webhook-add') ? webhook : undefined;
  const reply = await send(
    body ? 'POST' : recorded.method,
    recorded.url.replace(/^https:\/\/[^/]+/, ''),
    body,
    headers,
  );
  return { recorded, reply, origin: sandbox.url };
}

describe.skipIf(!hasCaptures)(hasCaptures ? 'against the recordings' : capturesNote, () => {
  it.each([
    'list-with-select',
    'list-with-orderby',
    'list-with-pagination',
    'insert',
    'webhook-list',
    'webhook-add',
    'webhook-get',
  ])('%s has the recorded status, type, shape and context', async (name) => {
    const { recorded, reply, origin } = await replay(name);
    expect([reply.status, reply.headers['content-type']]).toEqual([recorded.status, recorded.headers['content-type']]);
    expect(shape(reply.json)).toEqual(shape(recorded.response));
    expect(reply.json['@context']).toBe(recorded.response['@context']?.replace('https://api.example.com', origin));
  });

  it.each([
    'list-basic',
    'single-record',
    'single-field',
    'error-invalid-field-select',
    'error-invalid-field-orderby',
    'webhook-get-not-found',
    'webhook-delete',
  ])('%s is the recorded reply, byte for byte', async (name) => {
    const { recorded, reply, origin } = await replay(name);
    expect(reply.status).toBe(recorded.status);
    expect(reply.text.replaceAll(origin, 'https://api.example.com')).toBe(JSON.stringify(recorded.response));
  });

  it('locates a minimal insert by its row id', async () => {
    const { recorded, reply } = await replay('insert-return-minimal');
    const form = (location) => new URL(location).pathname.replace(/=\d+/, '=n');
    expect([reply.status, form(reply.headers.location)]).toEqual([recorded.status, form(recorded.headers.location)]);
  });

  it('writes $metadata with the recorded elements and attributes', async () => {
    const vocabulary = (xml) =>
      new Set(
        [...xml.matchAll(/<([\w:]+)([^>]*)>/g)].flatMap(([, element, rest]) => {
          const owner = /Term="([^"]*)"/.exec(rest)?.[1] ?? element;
          return [owner, ...[...rest.matchAll(/([\w:]+)="[^"]*"/g)].map(([, attribute]) => `${owner} ${attribute}`)];
        }),
      );
    const recorded = vocabulary(readCapture('metadata-22.0.2.xml'));
    const ours = vocabulary((await (await rawSandbox({ profile: 'too-old' })).get('Shop/$metadata')).text);
    const missingFrom = (known, words) => [...words].filter((word) => !known.has(word));
    // The recorded file has no repeating field, and only secure containers.
    expect(
      missingFrom(recorded, ours).filter((word) => !/MaxRepetitions|ExternalOpenPath|EnclosedPath/.test(word)),
    ).toEqual([]);
    expect(missingFrom(ours, recorded).filter((word) => word.startsWith('com.filemaker'))).toEqual([]);
  });
});
