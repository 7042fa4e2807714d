import type { Cell } from '../../filemaker/json.ts';

function cellJson(cell: Cell): string {
  if (cell === null || typeof cell !== 'object') return JSON.stringify(cell);
  if (Array.isArray(cell)) return `[${cell.map(cellJson).join(',')}]`;
  return '@number' in cell ? cell['@number'].replace(/^(-?)0+(?=\d)/, '$1') : 'null';
}

/** Valid JSON with every digit. A failed calculation, which FileMaker writes as `?`, becomes null. */
export function cellsJson(values: Record<string, Cell>, names: readonly string[] = Object.keys(values)): string {
  return `{${names.map((name) => `${JSON.stringify(name)}:${cellJson(values[name] ?? null)}`).join(',')}}`;
}

/** The same for the values alone. */
export function cellListJson(values: Record<string, Cell>, names: readonly string[]): string {
  return `[${names.map((name) => cellJson(values[name] ?? null)).join(',')}]`;
}
