import { SCRIPT_IS_MISSING } from '../../filemaker/script-api.ts';

const SHOWN_CHARACTERS = 100;

/** How a script's call ended, for the history's list. */
export function resultSummary(code: number, result: string): string {
  const start = result.length > SHOWN_CHARACTERS ? `${result.slice(0, SHOWN_CHARACTERS)}…` : result;
  const meaning = code === SCRIPT_IS_MISSING ? ' (a script is missing)' : '';
  return `Result code ${code}${meaning}${start && `: ${start.replaceAll(/\s+/g, ' ')}`}`;
}

/** A result can hold record data, which must not go out in an alert. Any other summary stays as it is. */
export function withoutResult(summary: string): string {
  return summary.replace(/^(Result code [^:]*):.*/s, '$1');
}
