// What a plan is applied with, and what comes of each step.
import type { FileMakerError } from '../../filemaker/errors.ts';
import type { CarryOverOptions, SendProgress } from '../edit/carry-over.ts';
import type { Leftover } from '../edit/leftovers.ts';
import type { RelayClient } from '../relayed/client.ts';
import type { Step } from './step.ts';

export interface ApplyOptions {
  /** Deletes the webhooks that are only on the server or its relay. */
  prune?: boolean;
  /** Allows throwing away queued changes that can never be sent again. It does not cover a send that failed. */
  dropQueued?: boolean;
  /** The rows that may be thrown away if sending them fails. */
  dropUndelivered?: readonly number[];
  /** The answer to every one of the plan's `tableQuestions`. */
  sameTable?: boolean;
}

export interface RunOptions extends ApplyOptions, Pick<CarryOverOptions, 'progressStore'> {
  /** The one that the plan was made with. */
  relay?: RelayClient;
  onResult?: (result: Result) => void;
  onProgress?: (progress: SendProgress, step: Step) => void;
}

export interface Result {
  step: Step;
  outcome: 'done' | 'unfinished' | 'failed' | 'skipped';
  /** Safe to show or print, as is `error`. */
  message: string;
  error?: FileMakerError;
  /** Dropped if the outcome is `done`; still in the old queue if it is `unfinished`. */
  leftovers: Leftover[];
}

export type Outcome = Pick<Result, 'outcome' | 'message' | 'leftovers'>;
