import type { Alert } from './alert.ts';
import { plainText, shorten } from './plain-text.ts';

export const formats = ['slack', 'teams', 'discord', 'json'] as const;
export type Format = (typeof formats)[number];

const SLACK_HOST = /^hooks\.slack(?:-gov)?\.com$/;
const DISCORD_HOST = /(?:^|\.)discord(?:app)?\.com$/;
/** Teams takes webhooks through Workflows, which run on Power Automate. The last host is that of the older connectors. */
const TEAMS_HOST = /\.(?:api\.powerplatform\.com|logic\.azure\.(?:com|us)|webhook\.office\.com)$/;

export function formatOf({ hostname, pathname }: URL): Format {
  // Slack's Workflow Builder shares the host, but takes flat variables and no blocks.
  if (SLACK_HOST.test(hostname)) return /^\/(?:triggers|workflows)\//.test(pathname) ? 'json' : 'slack';
  if (DISCORD_HOST.test(hostname)) return /\/slack\/?$/.test(pathname) ? 'slack' : 'discord';
  return TEAMS_HOST.test(hostname) ? 'teams' : 'json';
}

const SLACK_LONGEST = 3000;

/** The block is what the channel shows. `text` goes into notifications, and needs Slack's three escapes. */
function slackBody(alert: Alert): unknown {
  const { text } = plainText(alert);
  return {
    text: text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;'),
    mrkdwn: false,
    unfurl_links: false,
    unfurl_media: false,
    blocks: [{ type: 'section', text: { type: 'plain_text', text: shorten(text, SLACK_LONGEST), emoji: false } }],
  };
}

/** An Adaptive Card. It uses text runs because Teams reads Markdown in a `TextBlock`. */
function teamsBody(alert: Alert): unknown {
  const { title, lines } = plainText(alert);
  const heading = { text: title, weight: 'Bolder', color: alert.event === 'problem' ? 'Attention' : 'Good' };
  const body = [heading, ...lines.map((text) => ({ text }))].map((run) => ({
    type: 'RichTextBlock',
    inlines: [{ type: 'TextRun', ...run }],
  }));
  const content = {
    $schema: 'http://adaptivecards.io/schemas/adaptive-card.json',
    type: 'AdaptiveCard',
    version: '1.2',
    body,
  };
  return {
    type: 'message',
    attachments: [{ contentType: 'application/vnd.microsoft.card.adaptive', contentUrl: null, content }],
  };
}

const DISCORD_LONGEST = 2000;
const DISCORD_SUPPRESS_EMBEDS = 4;

/** Discord always reads Markdown, so its marks are escaped. */
function discordBody(alert: Alert): unknown {
  const escaped = plainText(alert).text.replace(/[\\`*_~|[\]<>#]|^-/gm, '\\$&');
  return {
    content: shorten(escaped, DISCORD_LONGEST),
    allowed_mentions: { parse: [] },
    flags: DISCORD_SUPPRESS_EMBEDS,
  };
}

/** Users' programs read this: no key may be renamed or removed. */
function jsonBody(alert: Alert): unknown {
  return { event: alert.event, text: plainText(alert).text, database: alert.database, webhook: alert.webhook };
}

const BODIES = { slack: slackBody, teams: teamsBody, discord: discordBody, json: jsonBody };

export function bodyOf(format: Format, alert: Alert): unknown {
  return BODIES[format](alert);
}
