import type { ServerResponse } from 'node:http';
import { dataHeaders } from './security-headers.ts';

type RefusalCode =
  | 'proxy-unreachable'
  | 'proxy-certificate'
  | 'proxy-redirect'
  | 'proxy-timeout'
  | 'proxy-too-large'
  | 'proxy-refused';

/** A failure of the local server itself. It is sent in FileMaker's error shape, so the page reads both alike. */
export class Refusal extends Error {
  readonly status: number;
  readonly code: RefusalCode;

  constructor(status: number, code: RefusalCode, message: string) {
    super(message);
    this.status = status;
    this.code = code;
  }
}

export function sendRefusal(response: ServerResponse, { status, code, message }: Refusal): void {
  // Once a reply has begun, breaking the connection is the only way to show that it is incomplete.
  if (response.headersSent) {
    response.destroy();
    return;
  }
  response.writeHead(status, { ...dataHeaders, 'Content-Type': 'application/json' });
  response.end(JSON.stringify({ error: { code, message } }));
}
