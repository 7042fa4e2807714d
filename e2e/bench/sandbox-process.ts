// A sandbox in a process of its own, so that its time and memory are not counted as the product's.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { startSandbox } from '../../src/sandbox/sandbox.ts';

type Request = { change: number } | { direct: string } | { queued: true };

const script = fileURLToPath(import.meta.url);

/** The file Stock, whose table Items has the key `id` and the fields Name and Amount. */
export async function startSandboxProcess(rows: number) {
  const child = fork(script, [String(rows)], { execArgv: ['--import', 'tsx'] });
  const [{ url, certificate }] = await once(child, 'message');
  return {
    url: String(url),
    certificate: String(certificate),
    /** Changes the first so many records, adds a direct webhook, or counts what is queued. */
    async ask(request: Request) {
      child.send(request);
      return Number((await once(child, 'message'))[0]);
    },
    close: () => child.kill('SIGKILL'),
  };
}

if (process.argv[1] === script) {
  const fields = [{ name: 'id', type: 'number' as const }, 'Name', { name: 'Amount', type: 'number' as const }];
  const sandbox = await startSandbox({
    seed: 'bare',
    files: [{ name: 'Stock', tables: [{ name: 'Items', key: ['id'], fields }] }],
  });
  const file = sandbox.file('Stock');
  for (let n = 1; n <= Number(process.argv[2]); n++)
    file.table('Items').insert({ id: 1000 + n, Name: `Item ${n}`, Amount: n });
  process.on('message', (request: Request) => {
    if ('direct' in request)
      file.addWebhook({ webhook: request.direct, tableName: 'Items', select: '"id","Name","Amount"' });
    for (let n = 1; 'change' in request && n <= request.change; n++) file.update('Items', n, { Amount: -n });
    process.send!(file.data.webhooks.reduce((sum, { queue }) => sum + queue.length, 0));
  });
  process.send!({ url: sandbox.url, certificate: sandbox.certificate });
}
