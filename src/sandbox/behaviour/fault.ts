/** An error as FileMaker reports it, in a reply or in a queue entry. */
export class Fault extends Error {
  readonly status: number;
  readonly code: number;

  constructor(status: number, code: number, message: string) {
    super(message);
    this.status = status;
    this.code = code;
  }
}

export const syntaxError = (at: string): Fault => new Fault(400, -1002, `Error: syntax error in URL at: '${at}'`);

export const parseFailure = (at: string): Fault => new Fault(400, -1002, `parse failure in URL at: '${at}'`);

export const badBody = (cause: string): Fault => new Fault(400, -1002, `Error: invalid request body: ${cause}`);

export const noSuchTable = (name: string): Fault => new Fault(404, -1020, `Table '${name}' not defined in database`);

export const noSuchRecord = (): Fault => new Fault(404, -1023, 'Specified record not found');

export const noSuchWebhook = (): Fault => new Fault(404, -1061, 'Specified WebHook not found');

export const noSuchField = (name: string): Fault =>
  new Fault(400, 8309, `The field named '${name}' does not exist in a specified table (9)`);

export const incompatibleTypes = (): Fault => new Fault(400, 8309, 'An expression contains incompatible data types');

export const unquotedName = (): Fault => new Fault(400, 8310, 'An internal data formatting error occurred');

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
