import type { FileSeed } from '../data/model.ts';
import type { ReceiverUrls } from './receivers.ts';
import { shop } from './shop.ts';
import { team } from './team.ts';

const named = (name: string, key: string): Record<string, string> => ({
  'X-Webhook-Name': encodeURIComponent(name),
  'X-Webhook-Key': key,
});

function shopWebhooks({ working, down }: ReceiverUrls): FileSeed['webhooks'] {
  const bareId = { lastErrorCode: -1002, lastErrorMessage: "Error: syntax error in URL at: 'id'", sendAttempts: 36 };
  const unreachable = { lastErrorCode: 1631, lastErrorMessage: 'Connection failed', sendAttempts: 12 };
  return [
    {
      webhook: `${working}/erp/orders`,
      tableName: 'Orders',
      select: '"id","Number","Total due","Status"',
      filter: '"Total due" gt 0',
      headers: { ...named('Orders to ERP', 'orders-to-erp'), Authorization: 'Bearer sandbox-erp-secret' },
    },
    {
      webhook: `${working}/warehouse/orders`,
      tableName: 'Orders',
      select: 'id,Number,Status',
      headers: named('Orders to warehouse', 'orders-to-warehouse'),
      queue: [
        { operation: 'UPDATE', rowIDs: [312], ...bareId },
        { operation: 'ADD', rowIDs: [318] },
        { operation: 'ADD', rowIDs: [319, 320] },
        { operation: 'UPDATE', rowIDs: [297] },
      ],
    },
    {
      webhook: `${down}/crm/contacts`,
      tableName: 'Customers',
      select: '"id","Name","E-mail"',
      headers: named('Customers to CRM', 'customers-to-crm'),
      queue: [
        { operation: 'ADD', rowIDs: [60], ...unreachable },
        { operation: 'UPDATE', rowIDs: [17] },
      ],
    },
    // As another tool would make it: no name, no key, and bare field names.
    { webhook: `${working}/catalog`, tableName: 'Products', select: 'Name, Price', notifySchemaChanges: true },
  ];
}

/** The demo's two files, with webhooks only if receivers are given. */
export function demoFiles(receivers: ReceiverUrls | undefined): FileSeed[] {
  if (!receivers) return [shop, team];
  const payroll = {
    webhook: `${receivers.working}/paie`,
    tableName: 'Employés à bord',
    select: '"Matricule","Nom complet","Rôle"',
    headers: named('Employés vers la paie', 'employes-paie'),
  };
  return [
    { ...shop, webhooks: shopWebhooks(receivers) },
    { ...team, webhooks: [payroll] },
  ];
}
