import { X509Certificate } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { makeCertificate } from '../testing/upstream.ts';
import { parseHost, parsePort, readCertificates } from './settings.ts';

const folder = mkdtempSync(join(tmpdir(), 'fmwebhooks-'));
afterAll(() => rmSync(folder, { recursive: true }));

const { cert, key } = await makeCertificate();
const certificate = new X509Certificate(cert);
const pem = certificate.toString();

function read(content: string | Buffer) {
  writeFileSync(join(folder, 'ca'), content);
  return readCertificates(join(folder, 'ca'));
}

test('reads a certificate as servers, browsers and Windows export it', () => {
  expect(read(`\uFEFF${pem.replaceAll('\n', '\r\n')}`)).toBe(pem);
  expect(read(Buffer.from(`\uFEFF${pem}`, 'utf16le'))).toBe(pem);
  expect(read(certificate.raw)).toBe(pem);
  expect(read(`subject=one\n${pem}${key}\n${pem}`)).toBe(pem + pem);
});

test('names a certificate file that is missing or holds none', () => {
  expect(() => read(key)).toThrow('holds no certificate');
  expect(() => readCertificates(join(folder, 'absent'))).toThrow(/Cannot read.*absent/);
});

test.each(['', '-1', '80.5', '1e3', '65536', 'http'])('"%s" is no port', (text) => {
  expect(() => parsePort(text)).toThrow('A port is a number');
});

test.each(['', 'http://localhost', 'localhost:80'])('"%s" is no address to listen on', (text) => {
  expect(() => parseHost(text)).toThrow('Give an IP address');
});

test('takes an IPv6 address with or without brackets', () => {
  expect(['::1', '[::1]'].map(parseHost)).toEqual(['::1', '::1']);
});
