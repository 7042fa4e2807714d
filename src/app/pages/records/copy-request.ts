import { rootPath, type Credentials } from '../../../filemaker/credentials.ts';
import { shellQuote } from '../../../webhooks/text/shell-quote.ts';

export interface Target {
  /** `https://host` of FileMaker Server, or of the proxy where the server is not known. */
  origin: string;
  credentials: Credentials;
  /** Skips the certificate check. Only for the sandbox, whose passwords are no secret. */
  insecure: boolean;
}

export function requestUrl({ origin, credentials }: Target, path: string): string {
  return origin + rootPath(credentials) + path;
}

/** Holds no secret: curl asks for a password, and the shell takes a key or token from the environment. */
export function curlCommand(target: Target, paths: readonly string[]): string {
  return [
    `curl --globoff${target.insecure ? ' --insecure' : ''} ${login(target.credentials)}`,
    "--header 'Accept: application/json'",
    ...paths.map((path) => shellQuote(requestUrl(target, path))),
  ].join(' \\\n  ');
}

function login(credentials: Credentials): string {
  if (credentials.mode === 'account') return `--user ${shellQuote(credentials.account)}`;
  const [scheme, variable] = credentials.mode === 'otto' ? ['Bearer', 'FM_OTTO_KEY'] : ['FMID', 'FM_CLARIS_TOKEN'];
  return `--header "Authorization: ${scheme} \${${variable}:?}"`;
}
