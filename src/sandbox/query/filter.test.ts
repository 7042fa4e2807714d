import { describe, expect, it } from 'vitest';
import { outcome, rawSandbox } from '../../testing/raw-sandbox.ts';
import type { FileSeed } from '../data/model.ts';

const file: FileSeed = {
  name: 'F',
  tables: [
    {
      name: 'T',
      fields: [
        { name: 'id', type: 'number' },
        'Name',
        { name: 'Total due', type: 'number' },
        { name: 'Day', type: 'date' },
        { name: 'At', type: 'time' },
        { name: 'Stamp', type: 'timestamp' },
        { name: 'Tags', repetitions: 2 },
        'Größe',
        'a.b',
        'constructor',
      ],
      records: [
        { id: 7, Name: "O'Brien", 'Total due': 12.5, Day: '2026-02-14', At: '14:30:00', Stamp: '2026-02-14T14:30:00Z' },
        {
          id: 8,
          Name: ' Müller ',
          'Total due': -2.5,
          Day: '2025-12-31',
          Stamp: '2025-12-31T23:00:00-02:00',
          Tags: ['x', 'y'],
        },
        { id: 9, Name: '', Größe: 'XL', 'a.b': 'dot' },
      ],
    },
    { name: 'U', fields: ['ID'] },
  ],
};

async function filtering(quirks = {}) {
  const { get } = await rawSandbox({ files: [file], quirks });
  return { get, filter: (text) => get(`F/T?$select=ROWID&$filter=${text}`) };
}
const rowIds = (reply) => reply.json.value.map((record) => record.ROWID);

describe('$filter', () => {
  it.each([
    [`"id" eq 7`, [1]],
    [`T/"id" GE 8 And "id" le 8`, [2]],
    [`name eq 'O''Brien' or "Größe" eq 'XL'`, [1, 3]],
    [`Name eq 'o''brien'`, []],
    [`Name ne 'O''Brien'`, [2, 3]],
    [`Name eq null`, [3]],
    [`length(Name) eq 0`, [3]],
    [`"constructor" eq null`, [1, 2, 3]],
    [`"Total due" lt 0`, [2]],
    [`-"Total due" gt 0`, [2]],
    [`not ("Total due" gt 0)`, [2, 3]],
    [`"Total due" mul 2 add 1 eq 26`, [1]],
    [`"id" mod 2 eq 0 or "id" div 0 eq 1 or "id" sub 2 eq 7`, [2, 3]],
    [`round("Total due") eq -3 and floor("Total due") eq -3 and ceiling("Total due") eq -2`, [2]],
    [`"id" in (7,9)`, [1, 3]],
    [`ROWID gt 1 and ROWMODID eq 0`, [2, 3]],
    [`Day ge 2026-01-01`, [1]],
    [`Day eq '2026-02-14'`, []],
    [`Day ne '2026-02-14'`, []],
    [`At eq 14:30:00`, [1]],
    [`Stamp gt 2026-01-01T00:30:00Z`, [1, 2]],
    [`Stamp eq 2026-02-14T15:30:00%2B01:00`, [1]],
    [`year(Day) eq 2026 and month(Day) eq 2 and day(Stamp) eq 14`, [1]],
    [`hour(At) eq 14 and minute(Stamp) eq 30 and second(At) eq 0 and totalseconds(At) eq 52200`, [1]],
    [`date(Stamp) eq Day and time(Stamp) eq At and Day ne null`, [1]],
    [`Stamp gt mindatetime() and now() lt maxdatetime()`, [1, 2]],
    [`contains(tolower(Name),'brien') and startswith(Name,'O') and endswith(toupper(Name),'EN')`, [1]],
    [`concat(trim(Name),'!') eq 'Müller!' and indexof(Name,'l') eq 3 and substring(Name,1,2) eq 'Mü'`, [2]],
    [`substring(Name,2) eq 'Brien'`, [1]],
    [`matchesPattern(Name,'n$')`, [1]],
    [`"id"/Edm.String eq '8'`, [2]],
    [`cast(Day,Edm.String) eq '2026-02-14'`, [1]],
    [`Tags eq 'x' and "Tags"[2] eq 'y' and "Tags[2]" eq 'y'`, [2]],
  ])('%s matches %j', async (text, expected) => {
    expect(rowIds(await (await filtering()).filter(text))).toEqual(expected);
  });

  it.each([
    [`id eq 7`, '-1002'],
    [`Total due gt 0`, '-1002'],
    [`a.b eq 'dot'`, '-1002'],
    [`Größe eq 'XL'`, '8310'],
    [`Name eq ''`, '-1002'],
    [`Name = 'x'`, '-1002'],
    [`Name`, '-1002'],
    [`Stamp gt 2026-02-14T14:30:00`, '-1002'],
    [`Day eq 2026-02-30`, '-1002'],
    [`fractionalseconds(Stamp) eq 0`, '-1002'],
    [`isof(Name,Edm.String)`, '-1002'],
    [`contains(Name)`, '-1002'],
    [`Missing eq 1`, '8309'],
    [`"ROWID" eq 1`, '8309'],
    [`Other/"id" eq 1`, '8309'],
    [`Tags[3] eq 'x'`, '8309'],
    [`Name eq 5`, '8309'],
    [`"id" eq '7'`, '8309'],
    [`"id" eq true`, '8309'],
    [`year(Name) eq 2026`, '8309'],
  ])('%s is refused with %s', async (text, code) => {
    expect(outcome(await (await filtering()).filter(text))).toEqual([400, code]);
  });

  it('names a bare id as FileMaker does', async () => {
    const { get, filter } = await filtering();
    const message = "Error: syntax error in URL at: 'id'";
    expect((await filter('id eq 7')).json.error.message).toBe(message);
    expect((await get('F/T?$select=Name,id')).json.error.message).toBe(message);
  });

  it.each([
    ['rowIdFilter', 'T?$filter=ROWID eq 1'],
    ['rowIdOrder', 'T?$orderby=ROWID'],
    ['inOperator', 'T?$filter="id" in (7)'],
    ['arithmetic', 'T?$filter="id" add 1 eq 8'],
    ['casts', `T?$filter="id"/Edm.String eq '8'`],
    ['casts', `T?$filter=cast("id",Edm.String) eq '8'`],
    ['matchesPattern', `T?$filter=matchesPattern(Name,'n')`],
    ['bareUppercaseId', `U?$filter=ID eq 'x'`],
    ['encodedColon', 'T?$filter=At eq 14%3A30%3A00'],
    ['inlineCount', 'T?$count=true&$top=1'],
    ['countPath', 'T/$count'],
    ['casts', 'T?$select=Name/Edm.String'],
    ['topZero', 'T?$top=0'],
    ['tableMetadata', '$metadata%23T'],
  ])('without %s, refuses %s', async (quirk, path) => {
    expect((await (await filtering()).get(`F/${path}`)).status).toBe(200);
    expect(outcome(await (await filtering({ [quirk]: false })).get(`F/${path}`))).toEqual([400, '-1002']);
  });

  it('finds a dotted name that is both selected and filtered, even with the retired quirk set', async () => {
    const { get } = await filtering({ dottedNamesMatch: false });
    expect(rowIds(await get(`F/T?$select=ROWID,"a.b"&$filter="a.b" eq 'dot'`))).toEqual([3]);
  });
});
