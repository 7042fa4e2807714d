// The parts of the generated receivers that are the same for every webhook. signed-template.ts has the relay's own.

export const DIRECT_HEAD = String.raw`// A receiver for a FileMaker webhook.
//
//   npm install zod tsx @types/node
//   WEBHOOK_SECRET='the whole value of the secret header' npx tsx receiver.ts
//   In PowerShell: $env:WEBHOOK_SECRET = '…'; npx tsx receiver.ts
//
// It listens on HOST (127.0.0.1) and PORT (3000), over plain HTTP: put HTTPS in front of it.
import { createHash, timingSafeEqual } from "node:crypto";
import { createServer, type IncomingMessage } from "node:http";
import { text } from "node:stream/consumers";
import * as z from "zod";
`;

export const PAYLOAD_HANDLERS = String.raw`// Deliveries can repeat: FileMaker retries, and people send records again. Make these two safe to run twice.
// A payload does not say whether a record was added, changed or deleted.
async function onRecords(records: z.output<typeof recordModel>[]): Promise<void> {
  console.log("records", JSON.stringify(records));
}

async function onSchemaChange(tables: z.output<typeof schemaChangeModel>[]): Promise<void> {
  console.log("schema", JSON.stringify(tables));
}
`;

export const FIELD_HELPERS = String.raw`const digits = z.string().regex(/^-?(\d+(\.\d+)?|\.\d+)(e[+-]?\d+)?$/i);
// An empty field or a failed calculation is null, never 0 or an invalid date.
const orEmpty = <T extends z.ZodType>(type: T) =>
  z.preprocess((value) => (value === "" || value === "?" ? null : value), type.nullable()).optional();
`;

export const NAMED = String.raw`// Without a prototype, so that an absent field named "constructor" is not found on it.
function named(sent: object): unknown {
  const record: Record<string, unknown> = Object.create(null);
  for (const [key, value] of Object.entries(sent)) record[NAMES.get(key) ?? key] = value;
  return record;
}
`;

/** Reads FileMaker's own payload, and hands it to the handlers. */
export const PAYLOAD_DISPATCH = String.raw`const schemaChangeModel = z.object({
  TableName: z.string(),
  TableId: z.coerce.number().nullish(),
  BaseTableName: z.string().nullish(),
  ModCount: z.coerce.number().nullish(),
});

const payloadModel = z.object({
  "@odata.context": z.string().optional(),
  "@context": z.string().optional(),
  value: z.array(z.custom<object>((value) => typeof value === "object" && value !== null)),
});

async function dispatch(json: unknown): Promise<void> {
  const payload = payloadModel.parse(json);
  const table = /\$metadata#([^(]*)/.exec(payload["@odata.context"] ?? payload["@context"] ?? "")?.[1];
  if (table === "FileMaker_Tables") await onSchemaChange(z.array(schemaChangeModel).parse(payload.value));
  else await onRecords(z.array(recordModel).parse(payload.value.map(named)));
}
`;

export const DIRECT_RECEIVE = String.raw`const secret = process.env.WEBHOOK_SECRET;
if (!secret) throw new Error("Set WEBHOOK_SECRET to the value of the header " + SECRET_HEADER + ".");

// FileMaker 22 can send invalid JSON: a bare ? for a failed calculation, .5 for 0.5, and raw control characters.
function parseJson(body: string): unknown {
  const mended = body.replace(/"[^"\\]*(?:\\[^][^"\\]*)*"?|\?|(?<!\d)\.(?=\d)/g, (token) => {
    if (token === "?") return "null";
    if (token === ".") return "0.";
    return token.replace(/[\u0000-\u001f]/g, (character) => JSON.stringify(character).slice(1, -1));
  });
  return JSON.parse(mended);
}

// Digests have one length, so the time taken tells nothing about the secret, not even how long it is.
const digest = (value: string) => createHash("sha256").update(value).digest();
const expected = digest(secret);

async function receive(request: IncomingMessage): Promise<number> {
  const given = request.headers[SECRET_HEADER];
  if (typeof given !== "string" || !timingSafeEqual(digest(given), expected)) return 401;
  if (request.method !== "POST") return 405;
  await dispatch(parseJson(await text(request)));
  return 200;
}

// An error status may make FileMaker retry, and a delivery that keeps failing holds up all those behind it.`;

export const SERVER = String.raw`const server = createServer((request, response) => {
  void receive(request)
    .catch((error: unknown) => {
      console.error(error);
      return error instanceof z.ZodError || error instanceof SyntaxError ? 400 : 500;
    })
    .then((status) => response.writeHead(status).end());
});
server.listen(Number(process.env.PORT ?? 3000), process.env.HOST ?? "127.0.0.1", () => {
  console.log("listening", JSON.stringify(server.address()));
});
`;
