import { FileMakerError, hasKind } from '../../filemaker/errors.ts';
import { diagnose } from '../health/diagnose.ts';
import type { InvokeReport } from './invoke.ts';

export interface SendFailure {
  error: FileMakerError;
  /** Whether fewer rows, or other rows, might pass. */
  mayDependOnRows: boolean;
  /** The batch blocks the queue, and other rows might pass if it were taken back. */
  isBlocked?: boolean;
}

/**
 * Codes that no choice of rows can change: HTTP's for a refused login, too many requests and an unavailable service,
 * then FileMaker's for a bad URL, a bad certificate or a refused connection, then those for a broken definition.
 * 1631 is not among them, since a server may report any error of the receiver that way.
 */
const SAME_FOR_ALL_ROWS = new Set([401, 429, 503, 1626, 1628, 1630, 1632, 1633, 1634, 1638, -1002, -1020, 8309, 8310]);

/** The HTTP status that the receiver answered with, where the server passes it on as the error's code. */
export function receiverStatus({ code }: FileMakerError): number | undefined {
  return Number(code) >= 400 && Number(code) < 600 ? Number(code) : undefined;
}

/** Says why a batch did not arrive. Throws where the trouble lies between us and FileMaker, and not in the delivery. */
export function failureOf(report: Exclude<InvokeReport, { outcome: 'delivered' }>, rows: number): SendFailure {
  if (report.outcome === 'unknown') {
    // A web server in front that tires of a long call answers 502 or 504, or drops the connection.
    if (rows > 1 && hasKind(report.error, 'timeout', 'odata-off', 'unreachable'))
      return { error: report.error, mayDependOnRows: true };
    throw report.error;
  }
  const error = report.outcome === 'queued' ? queuedError(report) : report.error;
  if (hasKind(error, 'credentials', 'privilege', 'closed', 'no-webhook', 'schema-locked')) throw error;
  // FileMaker has codes of its own in this range, so only its words can say that the receiver is meant.
  const isReceivers = receiverStatus(error) !== undefined && error.detail?.includes('HTTP');
  const words = { message: `The receiver answered with HTTP ${error.code}.`, advice: 'Its log may say why.' };
  return {
    error: isReceivers ? error.withMessage(words) : error,
    mayDependOnRows: error.code !== undefined && !SAME_FOR_ALL_ROWS.has(Number(error.code)),
  };
}

function queuedError({ blocker }: Extract<InvokeReport, { outcome: 'queued' }>): FileMakerError {
  const { cause, nextStep } = blocker ? diagnose(blocker) : {};
  return new FileMakerError('receiver', {
    message: cause ?? 'FileMaker queued the records but is not delivering them.',
    advice: nextStep ?? 'Look at the webhook’s queue.',
    detail: blocker?.errorMessage,
    code: blocker && String(blocker.errorCode),
  });
}
