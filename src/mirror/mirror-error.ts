/** Its message may be shown to anyone: it holds no path, URL or password. */
export class MirrorError extends Error {
  /** `row`: other rows may well be written. `refused`: a person has to change something. */
  readonly kind: 'row' | 'database' | 'refused';

  constructor(message: string, kind: MirrorError['kind'] = 'database') {
    super(message);
    this.kind = kind;
  }
}
