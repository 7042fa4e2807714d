import { createServer, type RequestListener } from 'node:http';
import { expect, onTestFinished, test, vi } from 'vitest';
import { listen, stop } from '../../node/listen.ts';
import { startMailServer } from '../../testing/mail-server.ts';
import { startReceiver } from '../../testing/receiver.ts';
import { SendError, type Alert } from './alert.ts';
import { Outbox } from './outbox.ts';
import { parseTargets } from './targets.ts';

const alert = (title: string, problemId = title): Alert => ({
  event: 'problem',
  problemId,
  title,
  lines: ['The cause.'],
  database: null,
  webhook: null,
});
const send = (url: string, title = 'Problem') => parseTargets(url)[0]!.send(alert(title), new AbortController().signal);

async function serve(listener: RequestListener) {
  const server = createServer(listener);
  onTestFinished(() => stop(server));
  return `http://127.0.0.1:${await listen(server, '127.0.0.1', 0)}`;
}

/** An outbox with fake timers, whose target throws what `answer` gives. */
function outboxWith(answer: (title: string) => SendError | undefined) {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const [tried, taken, warnings]: [string[], string[], string[]] = [[], [], []];
  const target = {
    id: 'a',
    label: 'a',
    send: async ({ title }: Alert) => {
      tried.push(title);
      const failure = answer(title);
      if (failure) throw failure;
      taken.push(title);
    },
  };
  const outbox = new Outbox(target, { warn: (line) => warnings.push(line), onSent: () => {} });
  const post = (...alerts: Alert[]) => {
    for (const each of alerts) outbox.add(each);
    return outbox.flush();
  };
  return { outbox, post, tried, taken, warnings };
}

test('a listener gets each format as JSON, with the login and query of its URL', async () => {
  const receiver = await startReceiver();
  onTestFinished(receiver.close);
  const url = `${receiver.url.replace('//', '//me:p%40ss@')}/in?thread_id=1`;
  for (const prefix of ['', 'slack+', 'teams+', 'discord+']) await send(prefix + url, 'Crème');
  const headers = { 'content-type': 'application/json', authorization: `Basic ${btoa('me:p@ss')}` };
  expect(receiver.deliveries).toMatchObject([
    { path: '/in?thread_id=1', headers, body: { event: 'problem', text: 'Crème\nThe cause.' } },
    { body: { blocks: [{ type: 'section' }] } },
    { body: { type: 'message' } },
    { path: '/in?thread_id=1&wait=true', body: { content: 'Crème\nThe cause.' } },
  ]);
});

test.each([
  [302, { message: expect.stringContaining('Redirects are not followed'), isRefusal: true }],
  [413, { message: 'It answered with HTTP 413.', isRefusal: true }],
  [429, { isRefusal: false, retryAfterMs: 7000 }],
])('HTTP %i is a failure', async (status, failure) => {
  const url = await serve((_, response) => response.writeHead(status, { 'Retry-After': '7' }).end('SECRET'));
  await expect(send(url)).rejects.toMatchObject(failure);
});

test('a listener that never answers is given up on', async () => {
  const url = await serve(() => vi.advanceTimersByTime(15_000));
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => void vi.useRealTimers());
  await expect(send(url)).rejects.toThrow('It did not answer in time.');
});

test('mail signs in over STARTTLS, and a title cannot add a header', async () => {
  const { host, mails } = await startMailServer({
    onAuth: ({ username, password }, _, done) =>
      password === 'p@ss/word' ? done(null, { user: username }) : done(new Error(`Wrong: ${password}`)),
  });
  await send(`smtp://me:p%40ss%2Fword@${host}?to=ops@a.test&from=fm@a.test`, 'ERP\r\nBcc: thief\r\n\r\n.');
  expect(mails).toMatchObject([{ to: ['ops@a.test'], user: 'me', secure: true }]);
  expect(mails[0]!.head).toMatch(/^Subject: ERP Bcc: thief \.\r$/m);
  expect(mails[0]!.head).toMatch(/^From: .*<fm@a.test>/m);
  expect(mails[0]!.head).not.toMatch(/^Bcc|text\/html/im);
  expect(mails[0]!.body).toContain('The cause.');

  const refusal = await send(`smtp://me:swordfish@${host}?to=ops@a.test`).catch((error) => error);
  expect(refusal).toMatchObject({ message: expect.stringContaining('Wrong: ••'), retryAfterMs: 300_000 });
});

test('smtps refuses a certificate that is not trusted, unless told not to', async () => {
  const { host, mails } = await startMailServer({ secure: true });
  await expect(send(`smtps://${host}?to=ops@a.test`)).rejects.toThrow(/self.signed/);
  await send(`smtps://${host}?to=ops@a.test&insecure=true`);
  expect(mails).toMatchObject([{ secure: true }]);
});

test('stopping does not wait for a mail server that hangs, and keeps the alert', async () => {
  const onMailFrom = vi.fn();
  const { host } = await startMailServer({ onMailFrom });
  const outbox = new Outbox(parseTargets(`smtp://${host}?to=ops@a.test`)[0]!, { warn: () => {}, onSent: () => {} });
  outbox.add(alert('A'));
  void outbox.flush();
  await vi.waitUntil(() => onMailFrom.mock.calls.length, { timeout: 20_000 });
  await outbox.stop(0);
  expect(outbox.waiting).toHaveLength(1);
}, 25_000);

test('a target that is down is probed with one alert, and gets all in order within 30 s of its return', async () => {
  let isDown = true;
  const { post, tried, taken, warnings } = outboxWith(() => (isDown ? new SendError('Down.') : undefined));
  await post(alert('A'), alert('B'), alert('A ended', 'A'));
  await vi.advanceTimersByTimeAsync(3_600_000);
  expect(new Set(tried)).toEqual(new Set(['A']));
  expect(tried.length).toBeLessThan(130);
  expect(warnings).toHaveLength(1);
  isDown = false;
  await vi.advanceTimersByTimeAsync(30_000);
  expect(taken).toEqual(['A', 'B', 'A ended']);
});

test('an alert that is refused holds up only those of its own problem', async () => {
  const { post, taken } = outboxWith((title) =>
    title === 'A' ? new SendError('No.', { isRefusal: true }) : undefined,
  );
  await post(alert('A'), alert('A ended', 'A'), alert('B'));
  expect(taken).toEqual(['B']);
});

test('Retry-After is kept to, even when a new alert comes', async () => {
  const { post, tried } = outboxWith(() => new SendError('Busy.', { retryAfterMs: 90_000 }));
  await post(alert('A'));
  await post(alert('B'));
  await vi.advanceTimersByTimeAsync(89_000);
  expect(tried).toEqual(['A']);
  await vi.advanceTimersByTimeAsync(1000);
  expect(tried).toEqual(['A', 'A']);
});

test('what waits for a dead target is bounded, and keeps the first and last word on each problem', () => {
  const { outbox, warnings } = outboxWith(() => undefined);
  for (let change = 1; change <= 100; change++) outbox.add(alert(`change ${change}`, 'A'));
  expect(outbox.waiting.map(({ title }) => title)).toEqual(['change 1', 'change 100']);
  for (let problem = 0; problem < 1200; problem++) outbox.add(alert(`problem ${problem}`));
  expect(outbox.waiting).toHaveLength(1000);
  expect(warnings).toEqual([expect.stringContaining('dropping the oldest')]);
});
