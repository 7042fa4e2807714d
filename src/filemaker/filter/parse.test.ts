import { readFileSync } from 'node:fs';
import { buildParserFile } from '@lezer/generator';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseFilter } from './parse.ts';

function show(node) {
  switch (node.kind) {
    case 'literal':
      return `${node.type}:${node.value}`;
    case 'field':
      return `<${[node.table, node.name, node.repetition, node.cast].filter(Boolean).join('|')}>`;
    case 'type':
      return node.name;
    case 'binary':
      return `(${show(node.left)} ${node.operator} ${show(node.right)})`;
    case 'in':
      return `(${show(node.operand)} in ${node.items.map(show).join(' ')})`;
    case 'call':
      return `${node.name}[${node.args.map(show).join(' ')}]`;
    default:
      return `(${node.kind} ${show(node.operand)})`;
  }
}

function read(text) {
  const result = parseFilter(text);
  return result.ok ? show(result.expression) : result.error.message;
}

test('the committed parser is the one that `npm run grammar` writes', () => {
  const file = (name) => readFileSync(new URL(name, import.meta.url), 'utf8');
  const built = buildParserFile(file('filter.grammar'), { typeScript: true });
  expect(file('parser.generated.ts')).toBe(built.parser);
  expect(file('parser.generated.terms.ts')).toBe(built.terms);
});

describe('parseFilter', () => {
  test.each([
    [`"First Name" EQ 'O''Brien'`, `(<First Name> eq text:O'Brien)`],
    [`"a""b" eq ''`, '(<a"b> eq text:)'],
    [
      'id eq 1 or Größe gt -2.5 AND 名前 ne null',
      '((<id> eq number:1) or ((<Größe> gt number:-2.5) and (<名前> ne null:null)))',
    ],
    ['(a eq 1 or b eq 2) and c eq true', '(((<a> eq number:1) or (<b> eq number:2)) and (<c> eq boolean:true))'],
    ['not a eq 1 and not(b eq 2)', '((not (<a> eq number:1)) and (not (<b> eq number:2)))'],
    ['a sub b sub c mul -d lt 1e3', '(((<a> sub <b>) sub (<c> mul (negate <d>))) lt number:1e3)'],
    ['Mod mod 2 eq Sub', '((<Mod> mod number:2) eq <Sub>)'],
    ['date eq 2026-02-14', '(<date> eq date:2026-02-14)'],
    ['Time ge 14:30:00', '(<Time> ge time:14:30:00)'],
    ['a gt 2026-02-14T14:30:00.5+01:00', '(<a> gt timestamp:2026-02-14T14:30:00.5+01:00)'],
    ['a gt 2026-02-14T14:30:00', '(<a> gt timestamp:2026-02-14T14:30:00)'],
    [`Orders/"id"[2]/Edm.String in ('a', 'b')`, '(<Orders|id|2|Edm.String> in text:a text:b)'],
    ['FMFID:42 eq ROWID', '(<FMFID:42> eq <ROWID>)'],
    [`StartsWith(cast(a,Edm.String),'1')`, 'startswith[cast[<a> Edm.String] text:1]'],
    ['a lt now()', '(<a> lt now[])'],
  ])('reads %s', (text, tree) => expect(read(text)).toBe(tree));

  test.each([
    ['a = 1', '='],
    ['First Name eq 1', 'Name'],
    ['T::a eq 1', '::a'],
    ['a.b eq 1', 'eq'],
    ['a eq 12/31/2026', '/'],
    ['a eq 2026-13-01', '2026-13-01'],
    ['a eq 25:00:00', '25:00:00'],
    ['a eq ‘x’', '‘'],
    [`a eq 'x`, `'`],
    ['a eq 1)', ')'],
    ['a in ()', ')'],
    ['a eq', ''],
    ['', ''],
  ])('refuses %s at %s', (text, place) => {
    const result = parseFilter(text);
    expect(result.ok ? 'accepted' : text.slice(result.error.from, result.error.to)).toBe(place);
  });

  test('takes 8,000 characters and 50 levels, and no more', () => {
    const nested = (levels) => `${'('.repeat(levels)}a eq 1${')'.repeat(levels)}`;
    expect(parseFilter(`${'a eq 1 or '.repeat(799)}abcde eq 1`).ok).toBe(true);
    expect(read(`${'a eq 1 or '.repeat(799)}abcdef eq 1`)).toMatch(/8,001 characters/);
    expect(parseFilter(nested(50)).ok).toBe(true);
    for (const text of [nested(51), nested(3900), `${'not '.repeat(1900)}a`, `${'-'.repeat(7000)}a`]) {
      expect(read(text)).toMatch(/50 levels/);
    }
  });

  test('answers any text, with errors inside it', () => {
    fc.assert(
      fc.property(
        fc.string({
          unit: fc.oneof(
            fc.constantFrom(...`()'"/,-1 a`.split(''), ' eq ', 'not '),
            fc.string({ unit: 'binary', maxLength: 1 }),
          ),
        }),
        (text) => {
          const result = parseFilter(text);
          const { from, to } = result.ok ? result.expression : result.error;
          expect(from >= 0 && from <= to && to <= text.length).toBe(true);
        },
      ),
    );
  });
});
