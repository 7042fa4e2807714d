import { useIsFetching } from '@tanstack/react-query';
import { RotateCw } from 'lucide-react';
import type { ReactNode } from 'react';
import { useDatabase } from '../../data/open-database.ts';
import { refreshSchema } from '../../data/queries.ts';
import { queryClient } from '../../data/query-client.ts';
import { Button } from '../../ui/button.tsx';

export function RefreshSchemaButton(): ReactNode {
  const database = useDatabase();
  const queryKey = [database.name, 'schema'];
  const busy = useIsFetching({ queryKey }) > 0;

  function refresh(): void {
    void refreshSchema(database);
    // What is read only on demand would otherwise stay on screen as it was.
    void queryClient.resetQueries({ queryKey, type: 'inactive' });
  }

  return (
    <Button icon={RotateCw} busy={busy} onClick={refresh}>
      Refresh
    </Button>
  );
}
