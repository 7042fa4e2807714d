import type { Finding } from '../../webhooks/health/report.ts';

export interface Announcement {
  event: 'problem' | 'recovered';
  finding: Finding;
}

/** A problem that comes back within this time never ended, so one that flaps is announced once. */
const CALM_MS = 60_000;

/** Turns one file's findings, poll by poll, into news: a problem once when it begins, and once when it has ended. */
export class Announcer {
  readonly #open = new Map<string, { finding: Finding; calmSince?: number }>();
  #hasLooked = false;

  /** What the first look finds is not announced. `isPartial` means that the file could not be read, so nothing ends. */
  look(findings: readonly Finding[], now: number, isPartial = false): Announcement[] {
    const news: Announcement[] = [];
    for (const finding of findings) {
      // A definition that could not be checked does not begin a problem, but keeps an earlier one open.
      if (finding.kind === 'unchecked' && !this.#open.has(finding.id)) continue;
      if (this.#hasLooked && !this.#open.has(finding.id)) news.push({ event: 'problem', finding });
      this.#open.set(finding.id, { finding });
    }
    this.#hasLooked ||= !isPartial;
    if (isPartial) return news;

    const current = new Set(findings.map(({ id }) => id));
    for (const [id, entry] of this.#open) {
      if (current.has(id)) continue;
      entry.calmSince ??= now;
      if (now - entry.calmSince < CALM_MS) continue;
      this.#open.delete(id);
      news.push({ event: 'recovered', finding: entry.finding });
    }
    return news;
  }
}
