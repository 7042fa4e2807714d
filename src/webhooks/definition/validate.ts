import type { WebhookSpec } from '../../filemaker/webhook.ts';
import { isManagedHeader, keyOf, userHeaders } from './identity.ts';

export type SpecPart = 'url' | 'table' | 'select' | 'filter' | 'headers' | 'maxFailedAttempts';

/** A reason why a webhook must not be saved. */
export interface Problem {
  part: SpecPart;
  message: string;
}

export function urlProblem(url: string): string | undefined {
  if (url === '') return 'Enter the address that FileMaker should call.';
  if (!/^https?:\/\/[^/]/i.test(url)) return 'The URL must start with https:// or http://.';
  if (/[\s\p{Cc}]/u.test(url)) return 'The URL holds a space or a line break. Write a space as %20.';
  return URL.canParse(url) ? undefined : 'This is not a valid URL. Check its host and port.';
}

export function headerNameProblem(name: string): string | undefined {
  if (name === '') return 'The header needs a name.';
  if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name))
    return 'A header’s name takes letters, digits and hyphens: no spaces or colons.';
  if (isManagedHeader(name)) return `${name} is set by this app.`;
  if (/^(?:content-length|transfer-encoding)$/i.test(name))
    return `${name} depends on each delivery, so FileMaker must set it.`;
  return undefined;
}

export function headerValueProblem(value: string): string | undefined {
  return /(?!\t)[\p{Cc}\u2028\u2029]/u.test(value)
    ? 'A header’s value cannot hold line breaks or control characters.'
    : undefined;
}

/** What can be judged without the server or the schema. */
export function validateSpec(spec: WebhookSpec): Problem[] {
  const attempts = spec.maxFailedAttempts ?? 0;
  const found: [SpecPart, string | false | undefined][] = [
    ['url', urlProblem(spec.url)],
    ['table', spec.table === '' && 'Choose a table.'],
    [
      'headers',
      /[^ -~]/.test(keyOf(spec) ?? '') && 'The key travels in a header, so it takes printable ASCII characters only.',
    ],
    [
      'maxFailedAttempts',
      !(Number.isSafeInteger(attempts) && attempts >= 0) && 'The limit on attempts must be a whole number, 0 or more.',
    ],
  ];
  const seen = new Set<string>();
  for (const [name, value] of Object.entries(userHeaders(spec))) {
    const problem =
      headerNameProblem(name) ?? headerValueProblem(value) ?? (seen.has(name.toLowerCase()) && 'It is there twice.');
    found.push(['headers', problem && `Header ${JSON.stringify(name)}: ${problem}`]);
    seen.add(name.toLowerCase());
  }
  return found.flatMap(([part, message]) => (message ? [{ part, message }] : []));
}
