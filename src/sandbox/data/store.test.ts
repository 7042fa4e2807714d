import { copyFileSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { outcome, rawSandbox } from '../../testing/raw-sandbox.ts';
import { listen } from '../http/listen.ts';
import { startSandbox } from '../sandbox.ts';

function folder() {
  const dataDir = mkdtempSync(join(tmpdir(), 'sandbox-'));
  onTestFinished(() => rmSync(dataDir, { recursive: true }));
  return { dataDir, path: join(dataDir, 'sandbox.json') };
}

describe('a data folder', () => {
  it('keeps records, schema, webhooks and queues across a restart', async () => {
    const { dataDir } = folder();
    const first = await rawSandbox({ dataDir });
    first.shop.addWebhook({ webhook: 'https://receiver.invalid/', tableName: 'Orders' });
    first.shop.addField('Orders', 'Carrier');
    first.shop.insert('Orders', { Carrier: 'Post' });
    first.shop.remove('Orders', 1);
    await first.sandbox.close();

    const second = await rawSandbox({ dataDir });
    expect((await second.get('Shop/Orders(ROWID=321)')).json.Carrier).toBe('Post');
    expect(second.shop.webhooks()).toMatchObject([{ id: 1, queue: [{ operation: 'ADD' }, { operation: 'DELETE' }] }]);
    expect(readdirSync(dataDir)).toEqual(['sandbox.json']);
  });

  it('has a write on disk by the time it is acknowledged', async () => {
    const { dataDir, path } = folder();
    await (await rawSandbox({ dataDir })).post('Shop/Returns', { Reason: 'Arrived too late' });
    expect(readFileSync(path, 'utf8')).toContain('Arrived too late');
  });

  it("keeps the demo's receivers working, even where a port has been taken since", async () => {
    const { dataDir } = folder();
    const first = await rawSandbox({ dataDir, seed: 'demo' });
    const before = first.shop.webhook(1).webhook;
    await first.sandbox.close();
    const squatter = await listen(
      createServer((socket) => socket.destroy()),
      Number(new URL(before).port),
    );
    onTestFinished(squatter.close);

    const { post, shop } = await rawSandbox({ dataDir, seed: 'demo' });
    expect(shop.webhook(1).webhook).not.toBe(before);
    expect((await post('Shop/Webhook.Invoke(1)', { rowIDs: [1] })).status).toBe(200);
    expect(outcome(await post('Shop/Webhook.Invoke(3)', { rowIDs: [1] }))).toEqual([500, '1631']);
  });

  it('reads format version 1', async () => {
    const { dataDir, path } = folder();
    copyFileSync(new URL('fixtures/version-1.json', import.meta.url), path);
    const { get, shop } = await rawSandbox({ dataDir });
    expect((await get('Shop/Orders?$select=*,Scan,Sum,ROWID,ROWMODID')).json.value).toMatchObject([
      { id: 1002, Sizes: ['S', null], Scan: 'aGk=', Margin: null, Sum: 1002, ROWID: 2, ROWMODID: 3 },
    ]);
    expect((await get('Shop/Webhook.Get(3)')).json).toMatchObject({
      headers: { 'X-Webhook-Key': 'kept' },
      pendingOperations: [{ rowIDs: [2], lastErrorCode: 1631 }, { operation: 'DELETE' }],
    });
    expect(shop.insert('Orders')).toBe(5);
  });

  it.each([
    ['{"version":1,"files":[{"na', /Cannot read the sandbox data in .*sandbox\.json: .*JSON/],
    ['', /Cannot read/],
    ['[]', /no format version/],
    ['{"version":1,"files":[{"name":5}]}', /at files\.0\.name/],
    ['{"version":2}', /format version 2\. Upgrade/],
  ])('refuses %j and leaves it alone', async (content, message) => {
    const { dataDir, path } = folder();
    writeFileSync(path, content);
    await expect(startSandbox({ dataDir })).rejects.toThrow(message);
    expect(readFileSync(path, 'utf8')).toBe(content);
  });

  it('says at the start that it cannot be written', async () => {
    const { path } = folder();
    writeFileSync(path, '');
    await expect(startSandbox({ dataDir: path })).rejects.toThrow(/Cannot save the sandbox data in/);
  });
});
