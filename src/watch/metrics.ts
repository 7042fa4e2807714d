import { createServer } from 'node:http';
import { httpOrigin, listen, stop } from '../node/listen.ts';
import { messageOf } from './alerts/alert.ts';

/** One sample. Those with one name share its help text. */
export interface Metric {
  name: string;
  help: string;
  labels?: Record<string, string>;
  value: number;
  /** A gauge, unless it says otherwise. */
  type?: 'gauge' | 'counter';
}

/** The registry is made afresh each time, so a webhook that is gone leaves no series behind. */
async function render(metrics: readonly Metric[]): Promise<{ contentType: string; text: string }> {
  const { Counter, Gauge, Registry } = await import('prom-client');
  const registry = new Registry();
  for (const name of new Set(metrics.map((metric) => metric.name))) {
    const samples = metrics.filter((metric) => metric.name === name);
    const labelNames = [...new Set(samples.flatMap(({ labels = {} }) => Object.keys(labels)))];
    const options = { name, help: samples[0]?.help || name, labelNames, registers: [registry] };
    const collector = samples[0]?.type === 'counter' ? new Counter(options) : new Gauge(options);
    for (const { labels = {}, value } of samples) collector.inc(labels, value);
  }
  return { contentType: registry.contentType, text: await registry.metrics() };
}

/** Serves `/metrics` in Prometheus's text format. A scrape reads what is known, and never asks FileMaker. */
export async function serveMetrics(
  { host, port }: { host: string; port: number },
  current: () => Metric[],
): Promise<{ url: string; close: () => Promise<void> }> {
  const server = createServer((request, response) => {
    const answer = (status: number, text: string, type = 'text/plain; charset=utf-8'): void =>
      void response.writeHead(status, { 'Content-Type': type }).end(text);
    if (request.url?.split('?')[0] !== '/metrics') return answer(404, 'The metrics are at /metrics.\n');
    render(current()).then(
      ({ text, contentType }) => answer(200, text, contentType),
      (error: unknown) => answer(500, `${messageOf(error)}\n`),
    );
  });
  return { url: `${httpOrigin(host, await listen(server, host, port))}/metrics`, close: () => stop(server) };
}
