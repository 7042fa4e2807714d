import { headerOf } from '../definition/identity.ts';
import { splitUrl } from '../definition/url-secrets.ts';
import {
  fill,
  fits,
  flatten,
  matchesUrlTemplate,
  namesOf,
  type HeaderTemplates,
  type Template,
} from './placeholders.ts';

/** For a URL that changed around its secrets: a password, or a parameter of the same name, keeps its value. */
function valuesBySlot(url: Template, stored: string): Map<string, string> {
  const old = splitUrl(stored);
  return new Map(
    splitUrl(flatten(url)).flatMap(({ text, slot }) => {
      const name = /^\$\{(\w+)\}$/.exec(text)?.[1];
      const [only, ...others] = old.filter((part) => slot !== undefined && part.slot === slot);
      return name !== undefined && only && others.length === 0 ? [[name, only.text]] : [];
    }),
  );
}

/** Fills the placeholders of one entry. One without a value keeps what the stored webhook has in its place. */
export class PlaceholderFiller {
  readonly #values: ReadonlyMap<string, string>;
  readonly #withoutValue = new Set<string>();
  readonly #missing = new Set<string>();

  constructor(values: ReadonlyMap<string, string>) {
    this.#values = values;
  }

  text(template: Template, stored: string | undefined): string {
    const filled = this.#fill(template);
    return stored !== undefined && fits(filled, stored) ? stored : this.#finish(filled);
  }

  url(template: Template, stored: string | undefined): string {
    const filled = this.#fill(template);
    if (stored === undefined) return this.#finish(filled);
    return matchesUrlTemplate(filled, stored) ? stored : this.#finish(fill(filled, valuesBySlot(filled, stored)));
  }

  headers(templates: HeaderTemplates, stored: Record<string, string> | undefined): Record<string, string> {
    return Object.fromEntries(templates.map(([name, value]) => [name, this.text(value, headerOf(stored, name))]));
  }

  /** The placeholders so far that had no value: those for which a stored one was kept, and the rest. */
  unfilled(): { kept: string[]; missing: string[] } {
    return { kept: [...this.#withoutValue].filter((name) => !this.#missing.has(name)), missing: [...this.#missing] };
  }

  #fill(template: Template): Template {
    const filled = fill(template, this.#values);
    for (const name of namesOf(filled)) this.#withoutValue.add(name);
    return filled;
  }

  #finish(template: Template): string {
    for (const name of namesOf(template)) this.#missing.add(name);
    return flatten(template);
  }
}
