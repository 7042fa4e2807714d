import { generate } from 'selfsigned';

const DAY = 86_400_000;

async function create(): Promise<{ key: string; cert: string }> {
  const pems = await generate([{ name: 'commonName', value: 'FileMaker Webhook Manager sandbox' }], {
    keyType: 'ec',
    algorithm: 'sha256',
    notBeforeDate: new Date(Date.now() - DAY),
    notAfterDate: new Date(Date.now() + 365 * DAY),
    extensions: [
      { name: 'basicConstraints', cA: false },
      {
        name: 'subjectAltName',
        altNames: [
          { type: 2, value: 'localhost' },
          { type: 7, ip: '127.0.0.1' },
        ],
      },
    ],
  });
  return { key: pems.private, cert: pems.cert };
}

let created: ReturnType<typeof create> | undefined;

/** One self-signed certificate a process. Its key never leaves memory. */
export const selfSignedCertificate = (): ReturnType<typeof create> => (created ??= create());
