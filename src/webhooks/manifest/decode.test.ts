import { describe, expect, test } from 'vitest';
import { decodeFile } from './decode.ts';
import { decodeAs, parseEncoding, sampleIn } from './encodings.ts';

const fileWith = (name: string) => `{"table": "${name}", "url": "https://a"}`;

const singles = Array.from({ length: 256 }, (_, byte) => [byte]);
const pairs = singles.slice(0x81, 0xa0).flatMap(([lead]) => singles.map(([trail]) => [lead, trail]));
const tables = new Map<string, Map<string | undefined, number[]>>();

/** JavaScript has only decoders, so this looks each character up among all byte sequences. */
function encode(name: string, encoding: string) {
  if (!tables.has(encoding)) {
    const sequences = encoding === 'shift_jis' ? [...pairs, ...singles] : singles;
    tables.set(encoding, new Map(sequences.map((bytes) => [decodeAs(Uint8Array.from(bytes), encoding), bytes])));
  }
  return Uint8Array.from(Array.from(fileWith(name)).flatMap((character) => tables.get(encoding)!.get(character)!));
}

const clearlyWestern = [
  'Größe',
  'Café',
  'Owner’s name',
  'Mise à jour',
  'Dirección',
  'Año',
  'Informações',
  'Försäljning',
  'Città',
  'Numéro de pièce',
  'Modèles après règlement',
  'Tâches et coûts',
  'Requête',
  'Boîte',
  'Referência do mês',
  'Caffè più lunedì',
  'Kundeønsker og beløb',
  'Categorieën',
];
const western = [
  ...clearlyWestern,
  'García',
  'País',
  'Título',
  'Straße',
  'Über',
  'Änderung',
  'Hôtel',
  'Número',
  'Økonomi',
  'År',
  'A – B',
  '“VIP”',
  'Más…',
  'l’été',
  'Prix €',
];

describe.each<[string, string[]]>([
  ['windows-1252', western],
  ['macintosh', western],
  ['windows-1251', ['Заказы', 'Имя клиента', 'ИД', 'Код ID', 'Orders и Items', 'Ціна']],
  ['shift_jis', ['注文', '顧客テーブル', '表', '予定表', 'ID番号', 'ソート']],
  ['windows-1250', ['Počet', 'Částka', 'Łódź', 'Dzień', 'Příjmení', 'Ügyfél idő']],
  ['windows-1250', ['Značka', 'Ročník', 'Země', 'Daň', 'Dokladů', 'Řada', 'Imię', 'Ręka', 'Kuća', 'Petrović']],
  ['windows-1250', ['Comandă', 'Művelet', 'Ključ', 'Pobočky', 'Zaměstnanci', 'Księgowy', 'Plăţi']],
  ['windows-1257', ['Prekė', 'Pasūtījumi', 'Vārds', 'Sąskaita', 'Įmonė', 'Klientų', 'Rēķins', 'Pārdevējs']],
  ['windows-1253', ['Πελάτες']],
])('%s', (encoding, names) => {
  test.each(names)('%s is read rightly or refused for its encoding, and the choice settles it', (name) => {
    const bytes = encode(name, encoding);
    let outcome: string;
    try {
      outcome = decodeFile(bytes).text;
    } catch (error: any) {
      outcome = error.message.split('.')[0];
    }
    expect([fileWith(name), 'The file’s encoding is not UTF-8']).toContain(outcome);
    expect(decodeFile(bytes, encoding)).toEqual({ text: fileWith(name), notes: [] });
    expect(sampleIn(bytes, encoding)).toBe(name);
  });
});

test.each(clearlyWestern)('%s in Windows-1252 needs no choice', (name) => {
  expect(decodeFile(encode(name, 'windows-1252')).text).toBe(fileWith(name));
});

test.each([
  ['Größe', 'macintosh', 'Mac Roman'],
  ['Заказы', 'windows-1251', 'Windows-1251'],
  ['予定表', 'shift_jis', 'Shift_JIS'],
])('the refusal of %s names %s', (name, encoding, label) => {
  expect(() => decodeFile(encode(name, encoding))).toThrow(new RegExp(`It may be [\\w ]+\\(${label}\\)\\.$`));
});

test('a choice that the bytes contradict garbles nothing', () => {
  expect(decodeFile(Buffer.from(fileWith('Café')), 'macintosh')).toEqual({
    text: fileWith('Café'),
    notes: ['The file is UTF-8, so it was not read as macintosh.'],
  });
  expect(() => decodeFile(encode('Café', 'windows-1252'), 'shift_jis')).toThrow('encoding is not Japanese');
});

test('a sample never shows a header or a URL', () => {
  expect(sampleIn(Buffer.from('{"url": "https://é", "headers": {"Key": "é"}}', 'latin1'), 'macintosh')).toBeUndefined();
});

test('encodings go by their common names', () => {
  expect(['Mac Roman', 'CP1251', 'Shift-JIS', 'latin1', 'utf8'].map(parseEncoding)).toEqual([
    'macintosh',
    'windows-1251',
    'shift_jis',
    'windows-1252',
    'utf-8',
  ]);
  expect(() => parseEncoding('klingon')).toThrow('not known');
});
