/** Up to this many deletions never wait for a person. */
export const MASS_DELETION_ROWS = 100;

/** Whether so many of the known records are gone that a person should look before they are deleted. */
export function isMassDeletion(count: number, of: number): boolean {
  return count > MASS_DELETION_ROWS && count > of / 10;
}
