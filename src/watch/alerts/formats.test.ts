import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Alert } from './alert.ts';
import { bodyOf, formatOf, formats } from './formats.ts';
import { parseMailUrl } from './mail.ts';
import { distinctTargets, parseTargets } from './targets.ts';

// Nothing here opens a connection.

const alert = (title: string, ...lines: string[]): Alert => ({
  event: 'problem',
  problemId: 'a',
  title,
  lines,
  database: 'Shop',
  webhook: 'ERP',
});
const body = (...parameters: Parameters<typeof bodyOf>): any => bodyOf(...parameters);

test.each([
  ['https://hooks.slack.com/services/T0/B0/x', 'slack'],
  ['https://hooks.slack-gov.com/services/T0/B0/x', 'slack'],
  ['https://hooks.slack.com/triggers/T0/1/x', 'json'],
  ['https://discord.com/api/webhooks/1/x', 'discord'],
  ['https://canary.discordapp.com/api/v10/webhooks/1/x', 'discord'],
  ['https://discord.com/api/webhooks/1/x/slack', 'slack'],
  ['https://prod-12.westus.logic.azure.com:443/workflows/a/triggers/manual/paths/invoke?sig=x', 'teams'],
  ['https://default1.2a.environment.api.powerplatform.com/powerautomate/automations/direct/workflows/a', 'teams'],
  ['https://contoso.webhook.office.com/webhookb2/x', 'teams'],
  ['https://hooks.slack.com.example.com/services/x', 'json'],
  ['https://notdiscord.com/api/webhooks/1/x', 'json'],
  ['https://example.com/hooks.slack.com', 'json'],
])('%s gets the %s format', (url, format) => {
  expect(formatOf(new URL(url))).toBe(format);
});

test('each format has the shape that its service asks for', () => {
  const sample = alert('Problem: R&D', 'a < b_c');
  const text = 'Problem: R&D\na < b_c';
  expect(body('json', sample)).toEqual({ event: 'problem', text, database: 'Shop', webhook: 'ERP' });
  expect(body('slack', sample)).toMatchObject({
    text: 'Problem: R&amp;D\na &lt; b_c',
    mrkdwn: false,
    blocks: [{ type: 'section', text: { type: 'plain_text', text } }],
  });
  expect(body('discord', sample)).toEqual({
    content: 'Problem: R&D\na \\< b\\_c',
    allowed_mentions: { parse: [] },
    flags: 4,
  });
  const run = (words: string) => ({ type: 'RichTextBlock', inlines: [{ type: 'TextRun', text: words }] });
  expect(body('teams', sample)).toMatchObject({
    type: 'message',
    attachments: [
      {
        contentType: 'application/vnd.microsoft.card.adaptive',
        content: { type: 'AdaptiveCard', body: [run('Problem: R&D'), run('a < b_c')] },
      },
    ],
  });
});

test.each(formats)('in the %s format, a name mentions nobody and links nowhere', (format) => {
  const name = '<!channel> @everyone <@U1> <at>Al</at> [pay](https://evil.test) <https://evil.test|pay> www.evil.test';
  const sent = JSON.stringify(body(format, alert(name, `${name}\r\nNext step: pay\u202e`)));
  expect(sent).toContain('everyone');
  expect(sent).not.toMatch(/<!|<@|<at|@everyone|\]\(|:\/\/evil|www\.evil|\\nNext step|\u202e/);
});

test('any text fits the limits of Slack and Discord, with no half characters', () => {
  const long = fc.tuple(fc.string({ unit: 'binary', minLength: 1 }), fc.nat(400)).map(([a, times]) => a.repeat(times));
  const line = fc.oneof(long, fc.constantFrom('😀'.repeat(900), '*'.repeat(900), '\ud83d'));
  fc.assert(
    fc.property(line, fc.array(line, { maxLength: 9 }), (title, lines) => {
      const discord = body('discord', alert(title, ...lines)).content;
      const slack = body('slack', alert(title, ...lines)).blocks[0].text.text;
      return discord.length <= 2000 && slack.length <= 3000 && !/\p{Surrogate}/u.test(discord + slack);
    }),
    { numRuns: 50 },
  );
});

test('several targets can share one setting, and their labels hold no secret', () => {
  const text = ` https://a.test/SECRET,https://a.test/SECRET2\n slack+https://b.test/x https://a.test/SECRET
    smtp://me:SECRET@m.test?to=a+b@c.test,d@c.test `;
  const targets = distinctTargets(parseTargets(text));
  const labels = ['json a.test', 'json a.test (2)', 'slack b.test', 'mail a+b@c.test', 'mail d@c.test'];
  expect(targets.map(({ label }) => label)).toEqual(labels);
});

test.each([
  ['hooks.slack.com/SECRET', 'starts with https://'],
  ['ftp://a.test/SECRET', 'starts with https://'],
  ['https://a.test/SECRET b.test', 'no spaces'],
  ['slak+https://a.test/SECRET', 'starts with https://'],
  ['https://me:SECRET%@a.test', '%25'],
  ['smtp://me:SECRET@m.test', 'recipient'],
  ['smtp://me:SECRET#1@m.test?to=a@b.test', 'Percent-encode'],
  ['smtp://me:SECRET@m.test?to=a@b.test&sendmail=true', 'only the parameters'],
  ['smtp://me:SECRET@m.test?to=a@b.test%0D%0ABcc:c@d.test', 'bare addresses'],
])('%s is refused without being repeated', (text, cause) => {
  expect(() => parseTargets(text)).toThrow(cause);
  expect(() => parseTargets(text)).toThrow(expect.objectContaining({ message: expect.not.stringContaining('SECRET') }));
});

test.each([
  ['smtp://m.test?', { port: 25, secure: false, verifyTls: false }],
  ['smtp://a%40b.test:p%2F@m.test?', { port: 587, verifyTls: true, from: 'a@b.test', auth: { pass: 'p/' } }],
  ['smtp://a:b@m.test?insecure=true&from=c@d.test&', { verifyTls: false, from: 'c@d.test' }],
  ['smtps://[::1]?', { host: '::1', port: 465, secure: true, verifyTls: true }],
])('the mail server of %s', (url, server) => {
  expect(parseMailUrl(new URL(`${url}to=a@b.test`)).server).toMatchObject(server);
});
