import { lintFilter } from '../../filemaker/filter/lint.ts';
import type { Table } from '../../filemaker/schema.ts';
import type { Problem } from '../definition/validate.ts';
import { ruleFindings, schemaProblems, type RuleFinding } from './schema-check.ts';
import type { Query, Refusal, Trial } from './trial.ts';

/** The definition's table: `undefined` if the file has none of that name, `unread` if the schema could not be read. */
export type KnownTable = Table | undefined | 'unread';

const findingsOf = (query: Query, table: KnownTable): RuleFinding[] =>
  table === 'unread' ? [] : ruleFindings(query, table);

const asProblem = ({ part, message }: RuleFinding): Problem => ({ part, message });

/** Whether the filter holds text that reads as a date or time. Only its field's type tells if that is a mistake. */
export function mayQuoteDate({ filter }: Query): boolean {
  return lintFilter(filter).some(({ kind }) => kind === 'quoted-date');
}

function explain({ part, error }: Refusal, findings: readonly RuleFinding[]): Problem[] {
  // If FileMaker got as far as looking a field up, it could read the names, and their quotes are not the cause.
  const isAboutNames = error.kind !== 'field';
  const causes = findings.filter(
    (finding) => finding.part === part && finding.kind !== 'silent' && (isAboutNames || finding.kind !== 'doubtful'),
  );
  const rank = ({ kind }: RuleFinding): number => Number(kind === 'missing') - Number(kind === 'doubtful');
  if (causes.length > 0) return causes.toSorted((a, b) => rank(b) - rank(a)).map(asProblem);
  const code = error.code ? ` (error ${error.code})` : '';
  return [{ part, message: `FileMaker refused this: ${error.detail ?? error.message}${code}` }];
}

/** The server's verdict outranks our rules. They explain what it refused, and add what it accepts in silence. */
export function problemsAfterTrial(query: Query, table: KnownTable, { refusals, hasMatch }: Trial): Problem[] {
  const findings = findingsOf(query, table);
  // Where every condition must hold, a matching record shows that this server does read the quoted date.
  const isDisproved = hasMatch === true && !/\b(?:or|not)\b/i.test(query.filter);
  const silent = isDisproved ? [] : findings.filter(({ kind }) => kind === 'silent');
  return [...refusals.flatMap((refusal) => explain(refusal, findings)), ...silent.map(asProblem)];
}

/** Without the server's verdict, only what holds on every server counts. */
export function problemsWithoutTrial(query: Query, table: KnownTable): Problem[] {
  return table === 'unread' ? [] : schemaProblems(query, table);
}
