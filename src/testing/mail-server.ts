import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { SMTPServer, type SMTPServerOptions } from 'smtp-server';
import { onTestFinished } from 'vitest';
import { selfSignedCertificate } from '../sandbox/http/certificate.ts';

/** A real SMTP server on loopback, with a self-signed certificate, closed when the test ends. */
export async function startMailServer(options: SMTPServerOptions = {}) {
  const { key, cert } = await selfSignedCertificate();
  const mails: { to: string[]; head: string; body: string; user: unknown; secure: boolean }[] = [];
  const server = new SMTPServer({
    key,
    cert,
    authOptional: true,
    disableReverseLookup: true,
    closeTimeout: 50,
    onData: (stream, { envelope, user, secure }, done) => {
      void text(stream).then((raw) => {
        const [head = '', ...rest] = raw.split('\r\n\r\n');
        const to = envelope.rcptTo.map(({ address }) => address);
        mails.push({ to, head, body: rest.join('\n').replaceAll('=\r\n', ''), user, secure });
        done();
      });
    },
    ...options,
  }).on('error', () => {});
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => new Promise<void>((resolve) => server.close(resolve)));
  const address = server.server.address();
  if (address === null || typeof address === 'string') throw new Error('The mail server has no port.');
  return { host: `127.0.0.1:${address.port}`, mails, certificate: cert };
}
