// For each value of a finding, what it means to someone who runs webhooks.
import type { Webhook } from '../../filemaker/webhook.ts';
import type { Findings } from '../probes/findings.ts';

export type Wording = [level: 'risk' | 'fact', text: string];

interface Topic<Name extends keyof Findings> {
  topic: string;
  wordings: Record<`${Findings[Name]}`, Wording>;
  appliesTo?: (webhook: Webhook) => boolean;
}

const every = (): boolean => true;
const RETRIED = 'is kept and sent again, and holds up the changes behind it';

export const EXPLAINED = [
  'receiverErrors',
  'afterMaxAttempts',
  'deletePayload',
  'invoke',
  'invokeAppliesFilter',
  'invokeUnknownRows',
  'patchRevives',
] as const;

export const TOPICS: { [Name in (typeof EXPLAINED)[number]]: Topic<Name> } = {
  receiverErrors: {
    topic: 'A receiver’s error',
    appliesTo: every,
    wordings: {
      delivered: [
        'risk',
        'This server drops a change when your receiver answers 500, and the queue still looks healthy. Have the receiver store each delivery before it does anything that can fail.',
      ],
      'http-status': [
        'fact',
        `A change that your receiver answers with 500 ${RETRIED}. The queue shows the status as its error.`,
      ],
      'url-error': [
        'fact',
        `A change that your receiver answers with 500 ${RETRIED}. The queue shows a connection error, so look in the receiver’s log as well as at the network.`,
      ],
    },
  },
  afterMaxAttempts: {
    topic: 'The last attempt',
    appliesTo: ({ maxFailedAttempts = 0 }) => maxFailedAttempts > 0,
    wordings: {
      dropped: [
        'risk',
        'Once a webhook with a limit on attempts reaches it, this server drops the change, and the queue keeps no trace of it. Set no limit where every change matters.',
      ],
      kept: [
        'fact',
        'Once a webhook with a limit on attempts reaches it, the change stays in the queue and is not tried again. You have to send it yourself.',
      ],
    },
  },
  deletePayload: {
    topic: 'Deletions',
    appliesTo: every,
    wordings: {
      'last-values': [
        'risk',
        'A deletion arrives with the record’s last values, like any change. A receiver that stores what it gets keeps the deleted record, unless it asks FileMaker whether the record still exists.',
      ],
      'row-id': [
        'fact',
        'A deletion arrives with only the ROWID. Select ROWID and have the receiver store it, or it cannot tell which record went.',
      ],
      empty: [
        'risk',
        'A deletion arrives as an empty list, so your receiver cannot tell which record went. It has to compare its copy with the table.',
      ],
      'not-sent': [
        'risk',
        'This server sends nothing when a record is deleted. Your receiver has to compare its copy with the table.',
      ],
    },
  },
  invoke: {
    topic: 'Sending by hand',
    wordings: {
      'at-once': [
        'fact',
        'Invoke delivers at once and reports a failure itself. Do not count on the queue to try it again.',
      ],
      queued: [
        'fact',
        'Invoke only queues the records. Its success does not mean that they arrived: look at the queue.',
      ],
    },
  },
  invokeAppliesFilter: {
    topic: 'Invoke and the filter',
    appliesTo: ({ filter }) => filter.trim() !== '',
    wordings: {
      true: ['fact', 'Invoke leaves out records that do not match the webhook’s filter, with no error.'],
      false: [
        'risk',
        'Invoke ignores the webhook’s filter, so it can send your receiver records that it should never get.',
      ],
    },
  },
  invokeUnknownRows: {
    topic: 'Invoke and deleted records',
    wordings: {
      skipped: ['fact', 'Invoke skips a row id that no record has, with no error, and sends the others.'],
      refused: [
        'fact',
        'One row id that no record has makes Invoke refuse the whole call, so none of the others is sent.',
      ],
    },
  },
  patchRevives: {
    topic: 'Writing back',
    wordings: {
      true: [
        'risk',
        'A PATCH of a deleted record creates it anew. A receiver that writes back to FileMaker can bring back what a user has just deleted.',
      ],
      false: [
        'fact',
        'A PATCH of a deleted record creates nothing, so a receiver that writes back cannot bring one back.',
      ],
    },
  },
};
