/** Offsets into the filter's text. */
export interface Span {
  from: number;
  to: number;
}

export type LiteralType = 'text' | 'number' | 'date' | 'time' | 'timestamp' | 'boolean' | 'null';

export type ComparisonOperator = 'eq' | 'ne' | 'gt' | 'ge' | 'lt' | 'le';
export type BinaryOperator = ComparisonOperator | 'and' | 'or' | 'add' | 'sub' | 'mul' | 'div' | 'divby' | 'mod';

/** `value` is the text without its quotes, or else the literal as written: a timestamp may lack its zone. */
export interface Literal extends Span {
  kind: 'literal';
  type: LiteralType;
  value: string;
}

/**
 * `Table/"name"[2]/Edm.String`, of which only the name is required. An unquoted `id` parses here, though the server
 * refuses it.
 */
export interface FieldReference extends Span {
  kind: 'field';
  name: string;
  quoted: boolean;
  table?: string;
  repetition?: number;
  cast?: string;
}

/** Operators and function names are in lower case, however they were written. */
export type Expression =
  | Literal
  | FieldReference
  | (Span & { kind: 'type'; name: string })
  | (Span & { kind: 'not' | 'negate'; operand: Expression })
  | (Span & { kind: 'binary'; operator: BinaryOperator; left: Expression; right: Expression })
  | (Span & { kind: 'in'; operand: Expression; items: Expression[] })
  | (Span & { kind: 'call'; name: string; args: Expression[] });

export type ParseResult = { ok: true; expression: Expression } | { ok: false; error: Span & { message: string } };
