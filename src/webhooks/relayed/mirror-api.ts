// What the relay's API gives about mirrors, and the words for it that the page and the command share.
import * as z from 'zod';
import { counted, formatCount, someOf } from '../text/format.ts';

const differenceSchema = z.object({
  rowId: z.number(),
  /** The primary key's values, where FileMaker has the record. */
  key: z.string(),
  /** `missing` is only in FileMaker, and `extra` only in SQL. */
  kind: z.enum(['missing', 'extra', 'changed']),
  columns: z.array(z.string()),
});
export type Difference = z.infer<typeof differenceSchema>;

const reportSchema = z.object({
  /** How many records FileMaker has. */
  compared: z.number(),
  missing: z.number(),
  extra: z.number(),
  changed: z.number(),
  tableExists: z.boolean(),
  missingColumns: z.array(z.string()),
  /** The first few rows that differ. */
  examples: z.array(differenceSchema),
});
export type VerifyReport = z.infer<typeof reportSchema>;

const columnsSchema = z.array(z.object({ field: z.string(), name: z.string(), type: z.string() }));
export type MirrorColumns = z.infer<typeof columnsSchema>;

/** `POST relay/mirror-columns`: the table that a definition would get. Nothing is written. */
export const mirrorPreviewSchema = z.object({
  columns: columnsSchema,
  /** The rows that the table holds now, if it exists. */
  rows: z.number().nullable(),
});
export type MirrorPreview = z.infer<typeof mirrorPreviewSchema>;

const verificationSchema = z.discriminatedUnion('state', [
  z.object({ state: z.literal('running'), compared: z.number(), total: z.number().nullable() }),
  z.object({ state: z.literal('failed'), cause: z.string() }),
  /** `mending`: the rows that differ have been queued. */
  z.object({ state: z.enum(['done', 'mending']), endedAt: z.number(), report: reportSchema }),
]);
export type Verification = z.infer<typeof verificationSchema>;

/** `GET relay/webhooks/KEY/mirror` */
export const mirrorStatusSchema = mirrorPreviewSchema.extend({
  engine: z.enum(['sqlite', 'postgres']),
  /** Values that their column cannot hold. */
  raw: z.array(z.object({ column: z.string(), count: z.number() })),
  /** The latest since the webhook was edited or the relay started. */
  verification: verificationSchema.nullable(),
});
export type MirrorStatus = z.infer<typeof mirrorStatusSchema>;

export function isEqual({ missing, extra, changed, tableExists, missingColumns }: VerifyReport): boolean {
  return tableExists && missing + extra + changed + missingColumns.length === 0;
}

export function verdictText(report: VerifyReport): string {
  const { compared, missing, extra, changed, tableExists, missingColumns } = report;
  if (!tableExists) return `The SQL table does not exist. FileMaker has ${counted(compared, 'record')}.`;
  if (isEqual(report)) return `Equal to FileMaker: ${counted(compared, 'record')} compared.`;
  const parts = [
    changed > 0 && `${formatCount(changed)} changed`,
    missing > 0 && `${formatCount(missing)} missing`,
    extra > 0 && `${formatCount(extra)} extra`,
    missingColumns.length > 0 && `no column yet for ${someOf(missingColumns)}`,
  ];
  return `Differs from FileMaker: ${parts.filter(Boolean).join(', ')}. ${counted(compared, 'record')} compared.`;
}

export function differenceText({ kind, columns }: Difference): string {
  if (kind === 'changed') return `Differs in ${someOf(columns, 8)}`;
  return kind === 'missing' ? 'Missing from SQL' : 'Only in SQL';
}
