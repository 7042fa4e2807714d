/** A URL or a header's value as the file has it: text, and `${NAME}` where something is filled in later. */
export type Template = (string | { name: string })[];

export type HeaderTemplates = [name: string, value: Template][];

export function literalHeaders(headers: Record<string, string> = {}): HeaderTemplates {
  return Object.entries(headers).map(([name, value]) => [name, [value]]);
}

/** The command's own login. A file that could name these could send them to a receiver of its choice. */
const RESERVED = new Set(['FM_USERNAME', 'FM_PASSWORD', 'FM_CLARIS_TOKEN', 'OTTO_API_KEY']);

/** Windows ignores case in the names of variables. */
export function isReservedName(name: string): boolean {
  return RESERVED.has(name.toUpperCase());
}

/** Before a `{`, two dollar signs stand for one. Gives `undefined` for a `${` that starts no placeholder. */
export function parseTemplate(written: string): Template | undefined {
  const template: Template = [];
  let text = '';
  for (const [whole, dollars = '', name] of written.matchAll(/(\$+)\{(?:([A-Za-z_]\w*)\})?|\$+|[^$]+/g)) {
    text += '$'.repeat(Math.floor(dollars.length / 2));
    if (dollars.length % 2 === 0) text += whole.slice(dollars.length);
    else if (name === undefined) return undefined;
    else {
      template.push(text, { name });
      text = '';
    }
  }
  return [...template, text];
}

export function writeTemplate(template: Template): string {
  const texts = literalParts(template);
  const names = namesOf(template);
  return texts
    .map((text, index) => {
      const name = names[index];
      const escaped = text.replace(/\$+/g, (run: string, at: number) =>
        (text[at + run.length] ?? (name && '{')) === '{' ? run + run : run,
      );
      return name === undefined ? escaped : `${escaped}\${${name}}`;
    })
    .join('');
}

export function namesOf(template: Template): string[] {
  return template.flatMap((part) => (typeof part === 'string' ? [] : [part.name]));
}

/** The text before, between and after the placeholders: always one more than there are of those. */
function literalParts(template: Template): string[] {
  const texts = [''];
  for (const part of template) texts.push(typeof part === 'string' ? (texts.pop() ?? '') + part : '');
  return texts;
}

/** An empty value fills nothing: that is what a CI service gives for a secret that it lacks. */
export function fill(template: Template, values: ReadonlyMap<string, string>): Template {
  return template.map((part) => (typeof part === 'string' ? part : values.get(part.name) || part));
}

/** The plain text, in which a placeholder that is still open stands as `${NAME}`. */
export function flatten(template: Template): string {
  return template.map((part) => (typeof part === 'string' ? part : `\${${part.name}}`)).join('');
}

/** What the placeholders would have to hold to give this text, each with the text before it. */
function matchPlaceholders(template: Template, value: string): { before: string; taken: string }[] | undefined {
  const [first = '', ...rest] = literalParts(template);
  if (!value.startsWith(first) || !value.endsWith(rest.at(-1) ?? '')) return undefined;
  let position = first.length;
  const found = [];
  for (const [index, text] of rest.entries()) {
    const end = index === rest.length - 1 ? value.length - text.length : value.indexOf(text, position + 1);
    if (end <= position) return undefined;
    found.push({ before: value.slice(0, position), taken: value.slice(position, end) });
    position = end + text.length;
  }
  return position === value.length ? found : undefined;
}

/** Whether some values of the placeholders give this text. */
export function fits(template: Template, value: string): boolean {
  return matchPlaceholders(template, value) !== undefined;
}

/** Like `fits`, but a placeholder may not also cover a neighbouring parameter or path word, whose removal would go unseen. */
export function matchesUrlTemplate(template: Template, url: string): boolean {
  const coversTooMuch = ({ before, taken }: { before: string; taken: string }): boolean =>
    before.includes('?')
      ? before.endsWith('=') && /[&#]/.test(taken)
      : /\/\/.*\//.test(before) && /\?|(?:^|\/)[a-z-]+\d?\/|\/[a-z-]+\d?$/.test(taken);
  return matchPlaceholders(template, url)?.some(coversTooMuch) === false;
}
