// The parts of the generated receiver that only a relayed webhook has.

export const SIGNED_HEAD = String.raw`// A receiver for a relayed FileMaker webhook.
//
//   npm install zod standardwebhooks tsx @types/node
//   WEBHOOK_SECRET='whsec_…' npx tsx receiver.ts
//   In PowerShell: $env:WEBHOOK_SECRET = 'whsec_…'; npx tsx receiver.ts
//
// It listens on HOST (127.0.0.1) and PORT (3000), over plain HTTP: put HTTPS in front of it.
import { createServer, type IncomingMessage } from "node:http";
import { Webhook, WebhookVerificationError } from "standardwebhooks";
import * as z from "zod";
`;

export const EVENT_HANDLER = String.raw`// Apply events in the order of arrival, by rowId or by key, and your copy ends equal to the table.
// If this throws, the relay tries again. Make it safe to run twice: a restart forgets what was handled.
async function onEvent(event: z.output<typeof eventModel>): Promise<void> {
  switch (event.type) {
    case "record.created":
    case "record.updated":
      // Insert or replace. An update can be the first that you hear of a record.
      console.log("save", JSON.stringify([event.data.rowId, event.data.key, event.data.record]));
      break;
    case "record.deleted":
      console.log("delete", JSON.stringify([event.data.rowId, event.data.key, event.data.reason]));
      break;
    case "schema.changed":
      console.log("schema", JSON.stringify(event.data.fields));
      break;
    case "webhook.test":
      console.log("test", JSON.stringify(event.data));
      break;
  }
}
`;

export const EVENT_DISPATCH = String.raw`const fieldsOf = <T extends z.ZodType>(model: T) =>
  z.preprocess((value) => (typeof value === "object" && value !== null ? named(value) : value), model);
const source = z.object({ database: z.string(), table: z.string() });
const row = source.extend({ rowId: z.number(), key: fieldsOf(keyModel) });
const eventOf = <T extends string, D extends z.ZodType>(type: T, data: D) =>
  z.object({ type: z.literal(type), timestamp: z.iso.datetime(), data });

const eventModel = z.discriminatedUnion("type", [
  eventOf("record.created", row.extend({ record: fieldsOf(recordModel) })),
  eventOf("record.updated", row.extend({ record: fieldsOf(recordModel) })),
  eventOf("record.deleted", row.extend({ reason: z.enum(["deleted", "filter"]) })),
  eventOf("schema.changed", source.extend({ fields: z.array(z.object({ name: z.string(), type: z.string() })) })),
  eventOf("webhook.test", source),
]);

async function dispatch(json: unknown): Promise<void> {
  await onEvent(eventModel.parse(json));
}
`;

export const SIGNED_RECEIVE = String.raw`const secret = process.env.WEBHOOK_SECRET;
if (!secret) throw new Error("Set WEBHOOK_SECRET to the webhook's signing secret, which starts with whsec_.");
const verifier = new Webhook(secret);

const MOST_BYTES = 100_000_000;
const REMEMBERED_IDS = 100_000;

// JSON.parse would round a long number, such as a key from Get(UUIDNumber), so those become text.
function parseJson(body: string): unknown {
  const isExact = (token: string) => token.replace(/e.*|\D/gi, "").replace(/^0+/, "").length <= 15;
  return JSON.parse(
    body.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.e+-]*/gi, (token) =>
      token.startsWith('"') || isExact(token) ? token : '"' + token + '"',
    ),
  );
}

// A repeat or a replay has the same webhook-id, and gets the first one's result. A failure is forgotten.
// To recognise repeats after a restart, store the id with your data, in the same transaction.
const handled = new Map<string, Promise<void>>();

function once(id: string, work: () => Promise<void>): Promise<void> {
  const earlier = handled.get(id);
  if (earlier) return earlier;
  const result = work();
  handled.set(id, result);
  result.catch(() => handled.delete(id));
  const [oldest] = handled.keys();
  if (oldest !== undefined && handled.size > REMEMBERED_IDS) handled.delete(oldest);
  return result;
}

async function receive(request: IncomingMessage): Promise<number> {
  if (request.method !== "POST") return 405;
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request) {
    size += chunk.length;
    if (size <= MOST_BYTES) chunks.push(chunk);
  }
  if (size > MOST_BYTES) return 413;

  // The signature covers the bytes as they were sent, so verify before parsing. Old timestamps are refused too.
  const body = Buffer.concat(chunks);
  const names = ["webhook-id", "webhook-timestamp", "webhook-signature"];
  const headers = Object.fromEntries(names.map((name) => [name, String(request.headers[name] ?? "")]));
  try {
    verifier.verify(body, headers);
  } catch (error) {
    if (!(error instanceof WebhookVerificationError)) throw error;
    console.error("refused:", error.message);
    return 401;
  }
  await once(String(headers["webhook-id"]), () => dispatch(parseJson(body.toString())));
  return 200;
}

// After any status but 2xx the relay tries again, and keeps each record's events in order.`;
