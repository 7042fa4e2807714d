import { createHash } from 'node:crypto';
import type { Target } from './alert.ts';
import { bodyOf, formatOf, formats } from './formats.ts';
import { callUrl } from './http.ts';
import { parseMailUrl, sendMail } from './mail.ts';

function idOf(...parts: (string | number)[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 12);
}

/** No error repeats the text, since a URL is often a secret. */
export function parseHttpUrl(text: string): URL {
  if (!/^https?:\/\//i.test(text) || !URL.canParse(text)) throw new Error('Give a full http:// or https:// URL.');
  const url = new URL(text);
  try {
    decodeURIComponent(url.username + url.password);
  } catch {
    throw new Error('Percent-encode the login in the URL: write % as %25.');
  }
  return url;
}

function httpTarget(text: string): Target {
  const named = formats.find((format) => text.toLowerCase().startsWith(`${format}+`));
  const url = parseHttpUrl(named ? text.slice(named.length + 1) : text);
  const format = named ?? formatOf(url);
  // Without this, Discord answers before it knows whether the message was saved.
  if (format === 'discord') url.searchParams.set('wait', 'true');
  return {
    id: idOf(format, url.origin, url.pathname, url.search),
    label: `${format} ${url.host}`,
    send: (alert, signal) => callUrl(url, bodyOf(format, alert), signal),
  };
}

/** Each recipient is a target, so that one who is refused is tried again without a second mail to the others. */
function mailTargets(text: string): Target[] {
  if (!URL.canParse(text)) throw new Error('The mail URL is malformed. Percent-encode any / ? # or % in its password.');
  const { server, recipients } = parseMailUrl(new URL(text));
  return recipients.map((to) => ({
    id: idOf('mail', server.host, server.port, to),
    label: `mail ${to}`,
    send: (alert, signal) => sendMail(server, to, alert, signal),
  }));
}

/** Reads any number of URLs, separated by white space or a comma. */
export function parseTargets(text: string): Target[] {
  return text
    .trim()
    .split(/[\s,]+(?=(?:\w+\+)?[a-z]+:\/\/)/i)
    .filter(Boolean)
    .flatMap((one) => {
      if (/^smtps?:\/\//i.test(one)) return mailTargets(one);
      if (/^(?:(?:slack|teams|discord|json)\+)?https?:\/\/\S+$/i.test(one)) return [httpTarget(one)];
      throw new Error('A target is a URL that starts with https://, http://, smtp:// or smtps://, and has no spaces.');
    });
}

/** Drops repeated targets, and numbers those that would share a label. */
export function distinctTargets(targets: readonly Target[]): Target[] {
  const unique = [...new Map(targets.map((target) => [target.id, target])).values()];
  return unique.map((target, index) => {
    const earlier = unique.slice(0, index).filter(({ label }) => label === target.label).length;
    return earlier === 0 ? target : { ...target, label: `${target.label} (${earlier + 1})` };
  });
}
