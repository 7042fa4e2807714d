import { useIsFetching } from '@tanstack/react-query';
import { RotateCw } from 'lucide-react';
import type { ReactNode } from 'react';
import { useDatabase } from '../data/open-database.ts';
import { refreshSchema } from '../data/queries.ts';
import { Button } from '../ui/button.tsx';

export function RefreshSchemaButton(): ReactNode {
  const database = useDatabase();
  const busy = useIsFetching({ queryKey: [database.name, 'schema'] }) > 0;
  return (
    <Button icon={RotateCw} busy={busy} onClick={() => void refreshSchema(database)}>
      Refresh
    </Button>
  );
}
