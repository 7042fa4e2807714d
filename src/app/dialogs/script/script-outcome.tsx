import type { ReactNode } from 'react';
import { toFileMakerError } from '../../../filemaker/errors.ts';
import { mayHaveRun, type ScriptResult } from '../../../filemaker/script-api.ts';
import { quoteError } from '../../../webhooks/text/format.ts';
import { CodeBlock } from '../../ui/copy.tsx';
import { ErrorNotice, Notice } from '../../ui/notice.tsx';

export type ScriptEnd = ScriptResult | { error: unknown };

export function outcomeTitle(end: ScriptEnd): string {
  if ('code' in end)
    return end.code === 0 ? 'The script ran, with result code 0.' : `The script failed, with result code ${end.code}.`;
  const error = toFileMakerError(end.error);
  return mayHaveRun(error) ? 'It is unknown whether the script ran.' : error.message;
}

export function ScriptOutcome({ end }: { end: ScriptEnd }): ReactNode {
  if ('error' in end) {
    const error = toFileMakerError(end.error);
    if (!mayHaveRun(error)) return <ErrorNotice error={error} />;
    return (
      <Notice tone="warn" title={outcomeTitle(end)} quote={quoteError(error.code, error.detail)}>
        {error.message} The script may have run, or be running still. It was not tried again: check its effects before
        you run it once more.
      </Notice>
    );
  }
  return (
    <>
      <Notice tone={end.code === 0 ? 'ok' : 'danger'} title={outcomeTitle(end)}>
        {end.code !== 0 && 'It may have done some of its work. '}
        {end.result ? 'Its result is below.' : 'It gave no result.'}
      </Notice>
      {end.result && <CodeBlock label="Result" text={end.result} wrap />}
    </>
  );
}
