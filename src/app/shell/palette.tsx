import { skipToken, useQuery } from '@tanstack/react-query';
import { Command } from 'cmdk';
import { useState, type ReactNode } from 'react';
import { useNavigate, useParams } from 'react-router';
import { matcherFor } from '../../filemaker/search-text.ts';
import { titleOf } from '../../webhooks/definition/identity.ts';
import { databaseNamesQuery, refreshDatabase, tableNamesQuery, webhooksQuery } from '../data/queries.ts';
import { paths } from '../data/paths.ts';
import { useRelay } from '../data/relay.ts';
import { useSession } from '../data/session.ts';
import { Dialog } from '../ui/dialog.tsx';

interface Entry {
  label: string;
  note?: string;
  /** A route, or something to do. */
  target: string | (() => unknown);
}

/** Rendering thousands of tables would stall each keystroke. */
const MAX_IN_GROUP = 8;

export function Palette({ onClose }: { onClose: () => void }): ReactNode {
  const { client } = useSession();
  const { database: name } = useParams();
  const navigate = useNavigate();
  const [search, setSearch] = useState('');
  const database = client.database(name ?? '');
  const ifOpen = name === undefined ? ({ queryFn: skipToken, enabled: false } as const) : {};
  const databases = useQuery(databaseNamesQuery(client)).data ?? [];
  const webhooks = useQuery({ ...webhooksQuery(database), ...ifOpen }).data?.webhooks ?? [];
  const relayed = useRelay(database).rows;
  const tables = useQuery({ ...tableNamesQuery(database), ...ifOpen }).data ?? [];

  const inFile: Entry[] = [
    { label: 'New webhook', target: paths.newWebhook(database.name) },
    { label: 'Show webhooks', target: paths.webhooks(database.name) },
    { label: 'Show queue', target: paths.queue(database.name) },
    { label: 'Show tables', target: paths.tables(database.name) },
    { label: 'Run diagnostics', target: paths.diagnostics(database.name) },
    { label: 'Refresh webhooks and schema', target: () => refreshDatabase(database) },
  ];
  const groups: Record<string, Entry[]> = {
    Actions: [
      ...(name === undefined ? [] : inFile),
      { label: 'Open inbox', target: paths.inbox },
      { label: 'Show databases', target: paths.databases },
    ],
    Webhooks: [
      ...relayed.map(({ key, title, webhook }) => ({
        label: title,
        note: `relayed · ${webhook.definition.table}`,
        target: paths.relayed(database.name, key),
      })),
      ...webhooks.map((webhook) => ({
        label: titleOf(webhook),
        note: `id ${webhook.id} · ${webhook.table}`,
        target: paths.webhook(database.name, webhook),
      })),
    ],
    Tables: tables.map((table) => ({ label: table, target: () => navigate(paths.table(database.name, table)) })),
    Databases: databases.map((other) => ({ label: other, target: paths.webhooks(other) })),
  };
  const isMatch = matcherFor(search);
  const matches = ({ label, note = '' }: Entry): boolean => isMatch(`${label} ${note}`);

  return (
    <Dialog title="Go to" onClose={onClose}>
      <Command label="Search databases, tables, webhooks and actions" shouldFilter={false} loop vimBindings={false}>
        <Command.Input
          data-autofocus
          className="control h-9"
          placeholder="Databases, tables, webhooks and actions"
          value={search}
          onValueChange={setSearch}
        />
        <Command.Empty className="pt-6 pb-2 text-center text-ink-soft">Nothing matches.</Command.Empty>
        <Command.List className="mt-1 max-h-[50vh] overflow-y-auto">
          {Object.entries(groups).map(([heading, entries]) => {
            const shown = entries.filter(matches).slice(0, MAX_IN_GROUP);
            return (
              shown.length > 0 && (
                <Command.Group
                  key={heading}
                  heading={<span className="block px-2 pt-3 pb-1 text-xs font-medium text-ink-soft">{heading}</span>}
                >
                  {shown.map(({ label, note, target }, index) => (
                    <Command.Item
                      key={`${index} ${label}`}
                      value={`${heading} ${index} ${label}`}
                      className="flex h-8 cursor-pointer items-center justify-between gap-3 rounded-md px-2 aria-selected:bg-accent-tint aria-selected:text-accent"
                      onSelect={() => {
                        onClose();
                        if (typeof target === 'string') void navigate(target);
                        else target();
                      }}
                    >
                      <span className="truncate">{label}</span>
                      {note && <span className="truncate text-xs text-ink-soft">{note}</span>}
                    </Command.Item>
                  ))}
                </Command.Group>
              )
            );
          })}
        </Command.List>
      </Command>
    </Dialog>
  );
}
