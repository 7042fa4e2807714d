import { digest } from '../../webhooks/definition/digest.ts';
import { editProgressSchema, type ProgressStore } from '../../webhooks/edit/sent-rows.ts';
import { stored } from '../ui/storage.ts';
import { sessionStore } from './session.ts';

/** Keeps the progress of unfinished edits in the browser, so that Finish goes on from there after a reload. */
export const savedEdits: ProgressStore = (name) =>
  stored('localStorage', `edit.${digest(`${sessionStore.get()?.login.server}${name}`)}`, editProgressSchema);
