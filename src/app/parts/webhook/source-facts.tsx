import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { WebhookSpec } from '../../../filemaker/webhook.ts';
import { paths } from '../../data/paths.ts';
import { Code } from '../../ui/copy.tsx';
import type { Fact } from '../../ui/page.tsx';

const MOST_SHOWN = 1500;

export const soft = (text: string): ReactNode => <span className="text-ink-soft">{text}</span>;

/** The rows of a definition that say which records and fields it sends. */
export function sourceFacts(
  database: string,
  { table, select, filter }: Pick<WebhookSpec, 'table' | 'select' | 'filter'>,
): Fact[] {
  const shown = select.length > MOST_SHOWN ? `${select.slice(0, MOST_SHOWN)}…` : select;
  return [
    [
      'Table',
      <Link key="table" to={paths.table(database, table)} className="link font-mono wrap-anywhere">
        {table}
      </Link>,
    ],
    ['Fields', select ? <Code key="fields" label="fields" text={select} shown={shown} wrap /> : soft('All fields')],
    ['Filter', filter ? <Code key="filter" label="filter" text={filter} wrap /> : soft('All records')],
  ];
}
