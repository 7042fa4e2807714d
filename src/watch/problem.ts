import * as z from 'zod';

export const problemSchema = z.object({
  /** The same for as long as it is the same problem, across rounds and restarts. It is stored, so it holds no secret. */
  id: z.string(),
  /** Null for a problem of the whole server or process. */
  database: z.string().nullable(),
  webhook: z.object({ name: z.string().nullable(), key: z.string().nullable() }).nullable(),
  cause: z.string(),
  nextStep: z.string().nullable(),
  /** A further line, such as the server's own words. */
  detail: z.string().optional(),
  /** A change of kind is worth a new alert, unlike a change of cause. */
  kind: z.string().optional(),
  /** It may be a passing hiccup, so it is reported only if the next round finds it too. */
  needsSecondLook: z.boolean().optional(),
  /** It may be what someone meant to do, so after this time it no longer counts as open. Its end is still told. */
  countsUntil: z.number().optional(),
});
export type Problem = z.infer<typeof problemSchema>;

/** What a look at the server, or at another source, found out. */
export interface Findings {
  problems: Problem[];
  /**
   * What became of an earlier problem that is not among `problems`. `ended` needs evidence. `dropped` is for one that is
   * no longer watched, and so ends without an alert.
   */
  outcomeOf: (problem: Problem) => 'ended' | 'unknown' | 'dropped';
}
