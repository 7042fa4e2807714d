import { once } from 'node:events';
import { connect } from 'node:net';
import { hostname } from 'node:os';
import * as z from 'zod';
import { decodeLeniently } from '../../filemaker/address.ts';
import { isLoopback } from '../../node/loopback.ts';
import { redact } from '../../webhooks/definition/redact.ts';
import { messageOf, SEND_TIMEOUT_MS, SendError, type Alert } from './alert.ts';
import { plainText } from './plain-text.ts';

export interface MailServer {
  host: string;
  port: number;
  /** TLS from the first byte, as against STARTTLS. */
  secure: boolean;
  auth: { user: string; pass: string } | undefined;
  /** Whether to insist on TLS with a valid certificate. */
  verifyTls: boolean;
  from: string;
}

const PARAMETERS = ['to', 'from', 'insecure'];
const EXAMPLE = 'smtp://USER:PASSWORD@mail.example.com:587?to=ops@example.com';

function isAddress(text: string): boolean {
  return /^[^\s\p{Cc}@<>(),;:"]+@[^\s\p{Cc}@<>(),;:"]+$/u.test(text);
}

/** Nodemailer's own URL parser is not used, because it turns any parameter into an option. */
export function parseMailUrl(url: URL): { server: MailServer; recipients: string[] } {
  // A plus sign in an address is not a space.
  const query = new URLSearchParams(url.search.replaceAll('+', '%2B'));
  if ([...query.keys()].some((name) => !PARAMETERS.includes(name))) {
    throw new Error(`A mail URL takes only the parameters ${PARAMETERS.join(', ')}.`);
  }
  const recipients = query.getAll('to').flatMap((list) => list.split(',').map((address) => address.trim()));
  if (!url.hostname || recipients.length === 0) {
    throw new Error(`A mail URL needs a server and a recipient, as in ${EXAMPLE}. Percent-encode the password.`);
  }
  const user = decodeLeniently(url.username);
  const from = query.get('from') ?? (isAddress(user) ? user : `fm-webhooks@${hostname()}`);
  if (![from, ...recipients].every(isAddress)) {
    throw new Error('In a mail URL, to and from take bare addresses, such as ops@example.com.');
  }
  const host = url.hostname.replace(/^\[(.*)\]$/, '$1');
  const secure = url.protocol === 'smtps:';
  const auth = user ? { user, pass: decodeLeniently(url.password) } : undefined;
  const sendsPasswordAway = auth !== undefined && !isLoopback(host);
  const verifyTls = (secure || sendsPasswordAway) && query.get('insecure') !== 'true';
  const port = Number(url.port) || (secure ? 465 : auth ? 587 : 25);
  return { server: { host, port, secure, auth, verifyTls, from }, recipients };
}

/** The server turned down this message, as against the connection, the login or the recipient. */
const messageRefusal = z.object({ code: z.literal('EMESSAGE') });
const loginRefusal = z.object({ code: z.literal('EAUTH'), responseCode: z.number().min(500) });
/** Mail accounts lock too, after too many wrong passwords. */
const LOGIN_RETRY_MS = 300_000;

export async function sendMail(server: MailServer, to: string, alert: Alert, signal: AbortSignal): Promise<void> {
  const { host, port, secure, auth, verifyTls, from } = server;
  const { createTransport } = await import('nodemailer');
  const { title, text } = plainText(alert);
  // Nodemailer cannot be cancelled, but its socket can be closed under it.
  const connection = connect({ host, port }).on('error', () => {});
  const cancel = (): void => void connection.destroy(new Error('It did not answer in time.'));
  const timer = setTimeout(cancel, 2 * SEND_TIMEOUT_MS);
  signal.addEventListener('abort', cancel);
  try {
    await once(connection, 'connect', { signal });
    const tls = { rejectUnauthorized: verifyTls };
    await createTransport({ host, port, secure, auth, connection, requireTLS: verifyTls, tls }).sendMail({
      from: { name: 'FileMaker webhooks', address: from },
      to,
      subject: title,
      text,
      headers: { 'Auto-Submitted': 'auto-generated' },
    });
  } catch (error) {
    throw new SendError(redact(messageOf(error), auth ? [auth.pass] : []), {
      isRefusal: messageRefusal.safeParse(error).success,
      retryAfterMs: loginRefusal.safeParse(error).success ? LOGIN_RETRY_MS : 0,
    });
  } finally {
    clearTimeout(timer);
    signal.removeEventListener('abort', cancel);
    connection.destroy();
  }
}
