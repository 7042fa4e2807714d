// What the page and the local server (Vite or the command) say to each other. Paths are relative to the page.
import * as z from 'zod';

/** Names the target of a proxied call, as `host[:port]`. Left out when the server is fixed. */
export const serverHeader = 'X-FM-Server';

/** `GET config.json` */
export const configSchema = z.object({
  serverFixed: z.boolean(),
  /** `host[:port]` to show. Null when the user picks the server, or a static host does not say which it is. */
  server: z.string().nullable(),
  sandbox: z
    .object({
      server: z.string(),
      accounts: z.array(z.object({ database: z.string(), account: z.string(), password: z.string() })),
    })
    .nullable(),
  inbox: z.boolean(),
  /** The file whose relay serves this page, if one does. */
  relay: z.object({ database: z.string() }).optional(),
});
export type Config = z.infer<typeof configSchema>;

/** The body of `POST local/sandbox/simulate`. */
export const simulationSchema = z.object({
  database: z.string(),
  table: z.string(),
  operation: z.enum(['add', 'change', 'delete']),
});
export type Simulation = z.infer<typeof simulationSchema>;

export const simulationResultSchema = z.object({ rowId: z.number() });

/** The body of `PUT local/inbox/reply`, and its answer: how the inbox answers deliveries from now on. */
export const inboxReplySchema = z.object({
  status: z.int().min(200).max(599),
  delayMs: z.int().min(0).max(120_000),
});
export type InboxReply = z.infer<typeof inboxReplySchema>;

/** A delivery to `url + fixedAnswerPath(…)`, or below it, gets that answer at once, whatever the inbox is set to. */
export type FixedAnswer = 200 | 500 | 'hang-up';
export const fixedAnswerPath = (answer: FixedAnswer): string => `/answer/${answer}`;

const deliverySchema = z.object({
  id: z.number(),
  receivedAt: z.string(),
  method: z.string(),
  /** What follows the secret path, query included: `/tag` for a delivery to `url + '/tag'`. */
  path: z.string(),
  /** Names are in lower case. Values are as sent, secrets included. */
  headers: z.record(z.string(), z.string()),
  body: z.string(),
  truncated: z.boolean(),
  /** The status that the inbox answered with; 0 where it hung up. */
  status: z.number(),
});
export type Delivery = z.infer<typeof deliverySchema>;

/** `GET local/inbox`, newest first; `?after=ID` gives only newer ones. `DELETE local/inbox/deliveries` empties it (204). */
export const inboxSchema = z.object({
  /** A new address means that the local server restarted, and that ids count from 1 again. */
  url: z.string(),
  loopbackOnly: z.boolean(),
  reply: inboxReplySchema,
  limits: z.object({ count: z.number(), bodyBytes: z.number() }),
  deliveries: z.array(deliverySchema),
});
export type InboxState = z.infer<typeof inboxSchema>;

/** The body of every failure of the local server. */
export const localErrorSchema = z.object({ error: z.object({ code: z.string(), message: z.string() }) });
