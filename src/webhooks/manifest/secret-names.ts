// Puts placeholders in place of an export's secrets, and names them.
import { digest } from '../definition/digest.ts';
import { isGeneratedKey } from '../definition/key-shape.ts';
import { isSecretHeader } from '../definition/secrets.ts';
import { splitUrl } from '../definition/url-secrets.ts';
import { flatten, isReservedName, type HeaderTemplates, type Template } from './placeholders.ts';

export interface Secret {
  placeholder: { name: string };
  value: string;
  /** The webhook and header that it belongs to, from which a suffix is made. It holds no secret and no id. */
  place: string;
}

function variableName(...words: string[]): string {
  const plain = words.join('_').normalize('NFKD').replace(/\p{M}/gu, '').toUpperCase();
  const name = plain.match(/[A-Z\d]+/g)?.join('_') ?? 'SECRET';
  return /^\d/.test(name) ? `WEBHOOK_${name}` : name;
}

interface Hider {
  /** `words` say where the secret stands, and end the placeholder's name. */
  value(value: string, ...words: string[]): { name: string };
  url(): Template;
  headers(headers: HeaderTemplates, prefix?: string): HeaderTemplates;
}

/** Hides the secrets of one webhook, and adds each to `found`. `identity` tells it from the others in the file. */
export function hiderFor(
  { key, name, table, url: template }: { key?: string; name?: string; table: string; url: Template },
  identity: string,
  found: Secret[],
): Hider {
  const url = flatten(template);
  const chosenKey = isGeneratedKey(key ?? '') ? undefined : key;
  const owner = chosenKey ?? name ?? `${table} ${URL.canParse(url) ? new URL(url).hostname : ''}`;
  const hide: Hider['value'] = (value, ...words) => {
    const placeholder = { name: variableName(owner, ...words) };
    found.push({ placeholder, value, place: [identity, ...words].join('\n') });
    return placeholder;
  };
  return {
    value: hide,
    url: () => splitUrl(url).map(({ text, slot }) => (slot === undefined ? text : hide(text, 'url', slot))),
    headers: (headers, prefix = '') =>
      headers.map(([header, written]) => {
        const value = flatten(written);
        return [header, value !== '' && isSecretHeader(header) ? [hide(value, prefix, header)] : written];
      }),
  };
}

/** If two placeholders would share a name, both get a suffix, so that deleting one never hands its name to the other. */
export function makeNamesUnique(found: readonly Secret[]): Map<string, string> {
  const counts = new Map<string, number>();
  for (const { placeholder } of found) counts.set(placeholder.name, (counts.get(placeholder.name) ?? 0) + 1);
  const secrets = new Map<string, string>();
  for (const { placeholder, value, place } of found) {
    const isUnique = counts.get(placeholder.name) === 1 && !isReservedName(placeholder.name);
    const stem = isUnique ? placeholder.name : `${placeholder.name}_${digest(place).slice(0, 4).toUpperCase()}`;
    placeholder.name = stem;
    for (let number = 2; secrets.has(placeholder.name); number++) placeholder.name = `${stem}_${number}`;
    secrets.set(placeholder.name, value);
  }
  return secrets;
}
