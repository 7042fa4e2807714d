import type { Span } from './ast.ts';

export interface FilterFix extends Span {
  label: string;
  insert: string;
}

export interface FilterProblem extends Span {
  kind:
    | 'syntax'
    | 'limit'
    | 'pasted'
    | 'incomplete'
    | 'operator'
    | 'quotes'
    | 'bare-name'
    | 'name-case'
    | 'table-name'
    | 'unknown-field'
    | 'value'
    | 'time-zone'
    | 'quoted-date'
    | 'empty-text'
    | 'type'
    | 'function';
  /** With an error the webhook would freeze, or silently match nothing. */
  severity: 'error' | 'warning';
  message: string;
  fixes: FilterFix[];
  /** The first fix is the only thing that the user can have meant, so it may be applied without asking. */
  certain: boolean;
  /** The name that an `unknown-field` problem is about. */
  field?: string;
}

/** A fix that is given as a string replaces the problem's own span. */
export function errorAt(
  { from, to }: Span,
  kind: FilterProblem['kind'],
  message: string,
  fixes: (string | FilterFix)[] = [],
  certain = fixes.length === 1,
): FilterProblem {
  const spelt = fixes.map((fix) => (typeof fix === 'string' ? replace({ from, to }, fix) : fix));
  return { from, to, kind, severity: 'error', message, fixes: spelt, certain };
}

export function warningAt(...args: Parameters<typeof errorAt>): FilterProblem {
  return { ...errorAt(...args), severity: 'warning' };
}

export function replace({ from, to }: Span, insert: string, label = `Use ${shorten(insert.trim())}`): FilterFix {
  return { from, to, insert, label };
}

export function applyFix(text: string, fix: FilterFix): string {
  return text.slice(0, fix.from) + fix.insert + text.slice(fix.to);
}

export function shorten(text: string): string {
  return text.length > 60 ? `${text.slice(0, 59)}…` : text;
}
