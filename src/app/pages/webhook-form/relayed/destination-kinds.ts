import type { ComponentType } from 'react';
import type { RelayedDefinition, RelayedDefinitionInput } from '../../../../webhooks/relayed/definition.ts';
import { mirrorKind } from './mirror-destination.tsx';
import { scriptKind } from './script-destination.tsx';
import { urlKind } from './url-destination.tsx';
import type { FormValues } from '../fields/form-values.ts';

/** What the editor knows of one kind of destination. */
export interface DestinationKind {
  /** The property that only this kind has in `to`. */
  id: string;
  label: string;
  /** One sentence under the label, where the kind is chosen. */
  description: string;
  /** Reads and writes the form through `useFormContext`. Its own text fields go under `to.`. */
  Fields: ComponentType;
  /** Shown in place of a payload. `isEdit`: the webhook has this destination already. */
  preview?: { title: string; Content: ComponentType<{ definition: RelayedDefinitionInput; isEdit: boolean }> };
  /** How many records go in parallel if the user gives no number. */
  defaultParallel: number;
  /** Whether it can take FileMaker's payload in place of the relay's events. */
  takesShape: boolean;
  /** Whether it always gets the records that exist, and gathers them by itself, which leaves the user no such choices. */
  alwaysFills?: boolean;
  toValues: (to: RelayedDefinition['to']) => Partial<FormValues>;
  fromValues: (values: FormValues) => RelayedDefinitionInput['to'];
}

export const destinationKinds: DestinationKind[] = [urlKind, scriptKind, mirrorKind];

export function kindOf(id: string): DestinationKind {
  return destinationKinds.find((kind) => kind.id === id) ?? urlKind;
}
