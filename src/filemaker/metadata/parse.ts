import { Parser } from 'saxen';
import { FileMakerError } from '../errors.ts';
import type { Field, Schema, Table } from '../schema.ts';
import { fieldAnnotations, fieldType, tableAnnotations } from './annotations.ts';
import { decodeEntities } from '../xml-entities.ts';

type Attributes = Partial<Record<string, string>>;

const PERMISSIONS = 'Org.OData.Core.V1.Permissions';
const READ_ONLY = /Permission\/Read\s*$/;
/** Matches the start of a field's XML: name, type and id. What follows is the same for many fields. */
const FIELD_HEAD =
  /<Property Name="([^"]*)"( Type="[^"]*"[^<>/]*)>(?:\s*<Annotation Term="com\.filemaker\.odata\.FieldID" String="([^"&]+)"\s*\/>)?/g;
const FIELD_END = '</Property>';

/** Builds a schema from `$metadata` as its text arrives. */
export class MetadataReader {
  readonly #parser = new Parser();
  readonly #types = new Map<string, Table>();
  readonly #sets: { name: string; type: string }[] = [];
  readonly #scripts: string[] = [];
  /**
   * One parsed field for each type and set of annotations, to copy. Undefined after a comment or CDATA, which could
   * mislead FIELD_HEAD.
   */
  #templates: Map<string, Field> | undefined = new Map();
  #version: string | undefined;
  #rest = '';
  #namespace = '';
  #table: Table | undefined;
  #keys = new Set<string>();
  #field: Field | undefined;
  #inPermissions = false;
  #complete = false;
  #fault: string | undefined;

  constructor() {
    this.#parser
      .on('openTag', (name, attributes) => this.#open(name, attributes))
      .on('closeTag', (name) => this.#close(name))
      .on('text', (text) => {
        if (this.#inPermissions && this.#field && READ_ONLY.test(text)) this.#field.readOnly = true;
      })
      .on('error', (error) => (this.#fault ??= error.message));
  }

  write(text: string): void {
    if (this.#fault !== undefined) return;
    // saxen misreads a tag that is split after a `>` in an attribute, so it is handed whole tags only.
    const [first, last] = [text.indexOf('<'), text.lastIndexOf('<')];
    if (first < 0) {
      this.#rest += text;
      return;
    }
    // In two steps, because joining the rest to the text would copy every chunk.
    this.#read(this.#rest + text.slice(0, first));
    this.#read(text.slice(first, last));
    this.#rest = text.slice(last);
  }

  end(): Schema {
    this.#parser.write(this.#rest);
    this.#parser.end();
    if (this.#fault !== undefined || !this.#complete) {
      throw new FileMakerError('bad-reply', {
        message: 'The file’s schema arrived cut off or damaged.',
        detail: this.#fault ?? 'The document ends early.',
      });
    }
    const named = this.#sets.map(({ name, type }) => {
      const table = this.#types.get(type) ?? this.#types.get(`${this.#namespace}.${name}_`);
      return { fields: [], relations: [], ...table, name };
    });
    // The document of a single table may come without its entity set.
    return {
      version: this.#version,
      tables: named.length > 0 ? named : [...this.#types.values()],
      scripts: this.#scripts,
    };
  }

  /**
   * Most of a document is fields that differ only in name and id. Parsing one of each kind and copying it for the rest
   * is several times faster than reading every attribute.
   */
  #read(text: string): void {
    if (text.includes('<!')) this.#templates = undefined;
    let done = 0;
    for (const { 0: head, 1: name = '', 2: type, 3: id, index } of text.matchAll(FIELD_HEAD)) {
      const end = text.indexOf(FIELD_END, index + head.length);
      if (!this.#templates || end < 0 || index < done) break;
      if (index > done) this.#parser.write(text.slice(done, index));
      done = end + FIELD_END.length;
      const kind = type + text.slice(index + head.length, end);
      const template = this.#templates.get(kind);
      if (template && (template.id === undefined) === (id === undefined)) {
        const field = { ...template };
        field.name = decodeEntities(name);
        if (id) field.id = id;
        this.#table?.fields.push(field);
      } else {
        this.#parser.write(text.slice(index, done));
        const field = this.#table?.fields.at(-1);
        if (field && field.id === id) this.#templates.set(kind, { ...field });
      }
    }
    this.#parser.write(text.slice(done));
  }

  #open(element: string, read: () => Attributes | false): void {
    if (element === 'EnumMember') return;
    const attributes = read() || {};
    if (element === 'Annotation') return this.#annotate(attributes);
    const name = decodeEntities(attributes.Name ?? '');
    switch (element) {
      case 'Property': {
        const edmType = attributes.Type ?? '';
        this.#field = { name, type: fieldType(edmType), edmType };
        if (attributes.DefaultValue !== undefined) this.#field.defaultValue = decodeEntities(attributes.DefaultValue);
        this.#table?.fields.push(this.#field);
        return;
      }
      case 'EntityType':
        this.#table = { name: name.replace(/_$/, ''), fields: [], relations: [] };
        this.#keys = new Set();
        this.#types.set(`${this.#namespace}.${name}`, this.#table);
        return;
      case 'PropertyRef':
        this.#keys.add(name);
        return;
      case 'NavigationProperty':
        this.#table?.relations.push(name);
        return;
      case 'EntitySet':
        this.#sets.push({ name, type: decodeEntities(attributes.EntityType ?? '') });
        return;
      case 'Schema':
        this.#namespace = decodeEntities(attributes.Namespace ?? '');
        return;
      case 'Action':
        if (name.startsWith('Script.')) this.#scripts.push(name.slice('Script.'.length));
        return;
      case 'm:error':
        this.#fault ??= 'The server broke off with an error.';
    }
  }

  #annotate(attributes: Attributes): void {
    const term = attributes.Term ?? '';
    const value = decodeEntities(attributes.String ?? attributes.Bool ?? attributes.Int ?? '');
    if (this.#field) {
      this.#inPermissions = term === PERMISSIONS;
      if (!this.#inPermissions) fieldAnnotations.get(term)?.(this.#field, value);
      else if (READ_ONLY.test(attributes.EnumMember ?? '')) this.#field.readOnly = true;
    } else if (this.#table) tableAnnotations.get(term)?.(this.#table, value);
    else if (term.endsWith('ServerVersion')) this.#version = /\d[\d.]*/.exec(value)?.[0];
  }

  #close(element: string): void {
    if (element === 'Annotation') this.#inPermissions = false;
    else if (element === 'Property') this.#field = undefined;
    else if (element === 'EntityType') {
      for (const field of this.#table?.fields ?? []) if (this.#keys.has(field.name)) field.key = true;
      this.#table = undefined;
    } else if (element.endsWith('Edmx')) this.#complete = true;
  }
}

export function parseMetadata(xml: string): Schema {
  const reader = new MetadataReader();
  reader.write(xml);
  return reader.end();
}

export async function parseMetadataStream(chunks: AsyncIterable<Uint8Array>): Promise<Schema> {
  const reader = new MetadataReader();
  const decoder = new TextDecoder();
  for await (const chunk of chunks) reader.write(decoder.decode(chunk, { stream: true }));
  return reader.end();
}
