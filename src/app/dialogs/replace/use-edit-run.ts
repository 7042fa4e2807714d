import { useMutation, type UseMutationResult } from '@tanstack/react-query';
import { useRef, useState } from 'react';
import { FileMakerError } from '../../../filemaker/errors.ts';
import type { EditOptions, EditResult, EditStep } from '../../../webhooks/edit/replace.ts';
import { useDatabase } from '../../data/open-database.ts';
import { refreshWebhooks } from '../../data/queries.ts';
import { savedEdits } from '../../data/saved-edit.ts';
import type { Sending } from './edit-progress.tsx';
import type { Answer, Question } from './edit-questions.tsx';

interface EditRun {
  edit: UseMutationResult<EditResult, Error, void>;
  step: EditStep;
  sending: Sending | undefined;
  /** The question that the edit is waiting on. */
  asked: { question: Question; answer: Answer } | undefined;
  stop: () => void;
}

/** Runs an edit, and turns its callbacks into state that a dialog can show. */
export function useEditRun(run: (options: EditOptions) => Promise<EditResult>): EditRun {
  const database = useDatabase();
  const [step, setStep] = useState<EditStep>('verify');
  const [sending, setSending] = useState<Sending>();
  const [asked, setAsked] = useState<EditRun['asked']>();
  const stop = useRef<AbortController>(undefined);
  const ask = (question: Question): Promise<boolean | undefined> =>
    new Promise<boolean | undefined>((answer) => setAsked({ question, answer })).finally(() => setAsked(undefined));
  const edit = useMutation({
    mutationFn: () => {
      stop.current = new AbortController();
      setSending(undefined);
      return run({
        signal: stop.current.signal,
        progressStore: savedEdits,
        onStep: setStep,
        onProgress: ({ sent, total, batch }) =>
          setSending({ sent, total, batch: { rows: batch, startedAt: Date.now() } }),
        confirmDrop: async (leftovers) => (await ask({ kind: 'unsendable', leftovers })) ?? false,
        confirmDropUndelivered: async (leftovers, failure) =>
          (await ask({ kind: 'undelivered', leftovers, failure })) ?? false,
        askSameTable: async (table) => {
          const answer = await ask({ kind: 'same-table', table });
          if (answer === undefined) throw new FileMakerError('cancelled');
          return answer;
        },
      });
    },
    onSettled: () => refreshWebhooks(database),
  });
  return { edit, step, sending, asked, stop: () => stop.current?.abort() };
}
