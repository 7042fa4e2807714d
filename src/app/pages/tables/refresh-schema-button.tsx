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
    // Inactive queries are not refetched, so reset them, or their old data would stay on screen.
    void queryClient.resetQueries({ queryKey, type: 'inactive' });
  }

  return (
    <Button icon={RotateCw} busy={busy} onClick={refresh}>
      Refresh
    </Button>
  );
}
