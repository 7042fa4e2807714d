// The report is meant to be passed on. It is built from fixed words and numbers, since no filter could be trusted to
// find every name, host and value in a URL or in FileMaker's messages.
import type { RequestRecord } from '../../filemaker/transport.ts';
import { unknownQuirks, unknownTimings, type Quirks, type Timings } from './findings.ts';
import type { Matrix } from './matrix.ts';
import type { ProbeResult, StepError } from './run.ts';

export const REPORT_FORMAT = 'fm-webhooks-diagnostics';
export const REPORT_VERSION = 1;

/** The result of any probe. Only the live test has `quirks` and `timings`. */
export type AnyResult = ProbeResult & { matrix?: Matrix; quirks?: Quirks; timings?: Timings };

const numeric = (code: string | undefined): string | undefined => (/^-?\d{1,6}$/.test(code ?? '') ? code : undefined);

function errorFacts(error: Pick<StepError, 'kind' | 'code' | 'status'> | undefined): object | undefined {
  return error && { kind: error.kind, code: numeric(error.code), status: error.status };
}

/** What kind of call a URL is, without its names and values. */
function callShape(url: string): string {
  const [path = '', query = ''] = url.replace(/^.*?\/fmi\/odata\/v4/, '').split('?');
  const [, database, resource] = path.split('/');
  if (!database) return '/';
  if (!resource) return '/DATABASE';
  const endpoint = /^Webhook\.(?:GetAll|Add|Get|Invoke|Delete)(?=\(\d+\)$|$)/.exec(resource)?.[0];
  if (endpoint) return `/DATABASE/${endpoint}`;
  if (resource === '$batch' || resource === 'FileMaker_Tables') return `/DATABASE/${resource}`;
  if (resource.startsWith('$metadata')) return `/DATABASE/$metadata${resource === '$metadata' ? '' : '#TABLE'}`;
  const options = ['$select', '$filter', '$orderby', '$top', '$skip', '$count'].filter((option) =>
    query.split('&').some((pair) => pair.startsWith(`${option}=`)),
  );
  const key = resource.includes('(ROWID=') ? '(ROWID)' : '(KEY)';
  const target = `TABLE${resource.includes('(') ? key : ''}${path.endsWith('/$value') ? '/FIELD/$value' : ''}`;
  return `/DATABASE/${target}${options.length > 0 ? `?${options.join('&')}` : ''}`;
}

function mapValues<From, To>(record: Record<string, From>, change: (value: From) => To): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]));
}

export function buildReport(results: Record<string, AnyResult>, requests: readonly RequestRecord[]): object {
  return {
    format: REPORT_FORMAT,
    version: REPORT_VERSION,
    createdAt: new Date().toISOString(),
    quirks: results.liveTest?.quirks ?? unknownQuirks(),
    timings: results.liveTest?.timings ?? unknownTimings(),
    probes: mapValues(results, ({ success, steps, matrix }) => ({
      success,
      steps: steps.map(({ step, outcome, answer, error }) => ({ step, outcome, answer, error: errorFacts(error) })),
      matrix:
        matrix &&
        mapValues(matrix, (row) =>
          mapValues(row, ({ outcome, status, code }) => ({ outcome, status, code: numeric(code) })),
        ),
    })),
    requests: requests.map(({ method, url, startedAt, durationMs, status, error }) => ({
      startedAt: new Date(startedAt).toISOString(),
      method,
      call: callShape(url),
      status,
      durationMs,
      error: errorFacts(error),
    })),
  };
}
