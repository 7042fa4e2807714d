// A sandbox in a process of its own, so that its time and memory are not counted as the product's.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { startSandbox } from '../../src/sandbox/sandbox.ts';

type Request = { change: number; every?: number } | { direct: string } | { queued: true };

const script = fileURLToPath(import.meta.url);

/** The file Stock, whose table Items has the key `id` and the fields Name and Amount. A `wide` one has 30 fields. */
export async function startSandboxProcess(rows: number, width: 'narrow' | 'wide' = 'narrow') {
  const child = fork(script, [String(rows), width], { execArgv: ['--import', 'tsx', '--max-old-space-size=4096'] });
  const [{ url, certificate }] = await once(child, 'message');
  return {
    url: String(url),
    certificate: String(certificate),
    /** Changes so many records (the first, or one in `every`), adds a direct webhook, or counts what is queued. */
    async ask(request: Request) {
      child.send(request);
      return Number((await once(child, 'message'))[0]);
    },
    close: () => child.kill('SIGKILL'),
  };
}

const samples = {
  text: (n: number) => `Sample text ${'abcdefghij'.repeat(n % 4)} ${n}`,
  number: (n: number) => (n % 2 === 0 ? n : (n * 37) / 100),
  date: (n: number) => new Date(n * 86_400_000).toISOString().slice(0, 10),
  timestamp: (n: number) => `${new Date(n * 86_461_000).toISOString().slice(0, 19)}Z`,
};

/** With the first three, that makes 15 of text, 10 numbers, 3 dates and 2 timestamps. */
export const furtherFields = (
  [
    ['text', 14],
    ['number', 8],
    ['date', 3],
    ['timestamp', 2],
  ] as const
).flatMap(([type, count]) => Array.from({ length: count }, (_, index) => ({ name: `${type} ${index + 1}`, type })));

if (process.argv[1] === script) {
  const further = process.argv[3] === 'wide' ? furtherFields : [];
  // Rows share their values, which keeps a million of them small.
  const pools = further.map(({ type }) => Array.from({ length: 9973 }, (_, n) => samples[type](n)));
  const fields = [{ name: 'id', type: 'number' as const }, 'Name', { name: 'Amount', type: 'number' as const }];
  const sandbox = await startSandbox({
    seed: 'bare',
    files: [{ name: 'Stock', tables: [{ name: 'Items', key: ['id'], fields: [...fields, ...further] }] }],
  });
  const file = sandbox.file('Stock');
  for (let n = 1; n <= Number(process.argv[2]); n++) {
    const { values } = file.table('Items').insert({ id: 1000 + n, Name: `Item ${n}`, Amount: n });
    for (const [index, pool] of pools.entries()) values[fields.length + index] = pool[(n * (index + 1)) % pool.length];
  }
  process.on('message', (request: Request) => {
    if ('direct' in request)
      file.addWebhook({ webhook: request.direct, tableName: 'Items', select: '"id","Name","Amount"' });
    for (let n = 1; 'change' in request && n <= request.change; n++)
      file.update('Items', n * (request.every ?? 1), { Amount: -n });
    process.send!(file.data.webhooks.reduce((sum, { queue }) => sum + queue.length, 0));
  });
  process.send!({ url: sandbox.url, certificate: sandbox.certificate });
}
