import fc from 'fast-check';
import { expect, test } from 'vitest';
import { htmlPage, pdf, photo, svgImage } from '../../../sandbox/demo/containers.ts';
import { sniff } from './sniff.ts';

const bytes = (text: string) => Buffer.from(text, 'latin1');
const content = ({ base64 }) => Buffer.from(base64, 'base64');

test.each([
  ['png', 'image/png', content(photo('a.png', [1, 2, 3]))],
  ['jpg', 'image/jpeg', bytes('\xff\xd8\xff\xe0')],
  ['gif', 'image/gif', bytes('GIF89a')],
  ['webp', 'image/webp', bytes('RIFF\n\0\0\0WEBP')],
  ['pdf', undefined, content(pdf('a.pdf', 'Title'))],
  ['html', undefined, content(htmlPage)],
  ['svg', undefined, content(svgImage)],
  ['svg', undefined, bytes('<?xml version="1.0"?>\n<svg>')],
  ['docx', undefined, bytes(`PK\x03\x04${'\0'.repeat(20_000)}word/document.xml`)],
  ['txt', undefined, bytes('BMW parts list')],
  ['bin', undefined, bytes('\0\x01\x02')],
])('knows a .%s by its bytes', (extension, imageType, sample) => {
  const found = sniff(sample);
  expect([found.extension, found.imageType]).toEqual([extension, imageType]);
});

test('never offers markup for display', () => {
  const start = fc.constantFrom('<svg ', '<html', '<?xml ', '<!doctype html');
  fc.assert(
    fc.property(start, fc.string(), (head, rest) => sniff(bytes(head + rest)).imageType === undefined),
    { seed: 1 },
  );
});
