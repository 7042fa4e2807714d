/** Why OData cannot call a script of this name. Claris gives `@`, `&` and `/` as examples, and no full list. */
export function scriptNameProblem(name: string): string | undefined {
  if (name.trim() === '') return 'Name a script.';
  const mend = 'Rename the script, or call it from one with a plainer name.';
  if (/^\d/.test(name)) return `OData cannot call a script whose name starts with a digit. ${mend}`;
  const special = /[@&/]/.exec(name)?.[0];
  if (special) return `OData cannot call a script whose name holds the character ${special}. ${mend}`;
  return /\p{Cc}/u.test(name) ? 'A script’s name cannot hold a line break or another control character.' : undefined;
}

/** `$metadata` lists scripts from version 26 on. A server whose version is unknown may. */
export function mayListScripts(version: string | undefined): boolean {
  return !(Number.parseInt(version ?? '', 10) < 26);
}
