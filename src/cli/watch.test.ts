import { writeFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { startMailServer } from '../testing/mail-server.ts';
import { startCommand } from '../testing/process.ts';
import { watching } from '../testing/watching.ts';

test('watch alerts by HTTP and mail, retries, beats, serves metrics, and stops on SIGTERM in mid-round', async () => {
  const { sandbox, add, file, listener, receiver, folder } = await watching();
  const { host, mails } = await startMailServer();
  add('ERP "1"');
  listener.answerWith(() => (listener.deliveries.length === 0 ? 500 : 200));
  const env = {
    FM_SERVER: sandbox.url,
    FM_DATABASE: 'Shop',
    FM_USERNAME: 'admin',
    FM_PASSWORD: 'admin',
    FM_ALERT: `${listener.url}/swordfish smtp://${host}?to=ops@a.test`,
  };
  const flags = `--every 0.1 --metrics-port 0 --heartbeat ${receiver.url}/beat --state state.json`;
  const command = startCommand(['watch', ...flags.split(' ')], { env, cwd: folder });
  onTestFinished(() => command.interrupt().then(() => {}));
  const metricsUrl = await command.printed(/Metrics: (http:\/\/127\.0\.0\.1:\S+)/);
  const metrics = async () => (await fetch(metricsUrl)).text();
  await expect.poll(() => receiver.deliveries.length).toBeGreaterThan(1);
  expect(receiver.deliveries[0]!.path).toBe('/beat');
  expect(await metrics()).toMatch(/^fm_webhooks_webhook_healthy\{database="Shop",webhook="ERP \\"1\\"",.*\} 1$/m);

  file.setProcessorStatus('PAUSED');
  await expect.poll(metrics).toMatch(/^fm_webhooks_problems 1$/m);
  file.setProcessorStatus('ACTIVE');
  const heard = () => listener.deliveries.map(({ status, body }) => `${status} ${body.event}`);
  await expect.poll(heard).toEqual(['500 problem', '200 problem', '200 recovered']);
  await expect
    .poll(() => mails.map(({ head }) => /^Subject: (\w+)/m.exec(head)?.[1]))
    .toEqual(['Problem', 'Recovered']);
  expect(await metrics()).toMatch(/^fm_webhooks_alert_failures_total\{target="json 127.0.0.1:\d+"\} 1$/m);

  sandbox.intercept(() => ({ status: 500, body: `Refused: Basic ${btoa('admin:admin')}` }));
  await expect.poll(() => listener.deliveries[3]?.body.text).toMatch(/Refused: Basic •+$/);

  let isHanging = false;
  sandbox.intercept(() => ((isHanging = true), 'hang'));
  await expect.poll(() => isHanging).toBe(true);
  const ended = await command.interrupt('SIGTERM');
  expect(ended).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/Problem: Shop.*Recovered: Shop.*Stopped\.\n$/s),
  });
  expect(JSON.stringify(ended)).not.toMatch(/swordfish|Cancelled|in time/);
  expect(listener.deliveries).toHaveLength(4);
});

test('--test-alert needs no server, tries every target, and exits 1 if one fails', async () => {
  const { listener, folder } = await watching();
  const { host, mails, certificate } = await startMailServer({ secure: true });
  writeFileSync(`${folder}/ca.pem`, certificate);
  listener.answerWith((path) => (path === '/swordfish' ? 404 : 200));
  const run = (...targets: string[]) =>
    startCommand(['watch', '--test-alert', ...targets.flatMap((target) => ['--alert', target])], {
      env: { NODE_EXTRA_CA_CERTS: `${folder}/ca.pem` },
    }).finished;

  expect(await run(`${listener.url}/good`, `smtps://${host}?to=ops@a.test`)).toMatchObject({ code: 0, stderr: '' });
  expect(mails).toMatchObject([{ head: expect.stringContaining('Subject: Test alert'), secure: true }]);
  const failed = await run(`${listener.url}/swordfish`, `${listener.url}/good`);
  expect(failed).toMatchObject({ code: 1, stderr: expect.stringContaining('HTTP 404') });
  expect(listener.deliveries.filter(({ path }) => path === '/good')).toHaveLength(2);

  const mistaken = [await run(), await run(''), await run('swordfish')];
  expect(mistaken.map(({ code }) => code)).toEqual([2, 2, 2]);
  expect(JSON.stringify([failed, mistaken])).not.toContain('swordfish');
});
