import { crc32, deflateSync } from 'node:zlib';
import type { Container } from '../data/model.ts';

const container = (name: string, type: string, content: Buffer | string): Container => ({
  name,
  type,
  base64: Buffer.from(content).toString('base64'),
});

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

function pngChunk(type: string, data: Buffer): Buffer {
  const body = Buffer.concat([Buffer.from(type), data]);
  return Buffer.concat([uint32(data.length), body, uint32(crc32(body))]);
}

/** A coloured disc on cream, as a two-colour PNG. */
export function photo(name: string, colour: number[]): Container {
  const size = 96;
  const pixels = Buffer.alloc((size + 1) * size);
  for (let y = 0; y < size; y += 1) {
    // Each line starts with a filter byte, left at 0.
    for (let x = 0; x < size; x += 1) pixels[y * (size + 1) + x + 1] = Number(Math.hypot(x - 48, y - 48) < 34);
  }
  const png = Buffer.concat([
    Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'),
    pngChunk('IHDR', Buffer.concat([uint32(size), uint32(size), Buffer.from([8, 3, 0, 0, 0])])),
    pngChunk('PLTE', Buffer.from([250, 245, 235, ...colour])),
    pngChunk('IDAT', deflateSync(pixels)),
    pngChunk('IEND', Buffer.alloc(0)),
  ]);
  return container(name, 'image/png', png);
}

/** A one-page PDF. The title must be plain ASCII without parentheses. */
export function pdf(name: string, title: string): Container {
  const text = `BT /F1 18 Tf 40 100 Td (${title}) Tj ET`;
  const font = '<</Font<</F1<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>';
  const objects = [
    '<</Type/Catalog/Pages 2 0 R>>',
    '<</Type/Pages/Kids[3 0 R]/Count 1>>',
    `<</Type/Page/Parent 2 0 R/MediaBox[0 0 420 200]/Contents 4 0 R/Resources${font}>>`,
    `<</Length ${text.length}>>\nstream\n${text}\nendstream`,
  ];
  let body = '%PDF-1.4\n';
  let index = 'xref\n0 5\n0000000000 65535 f \n';
  for (const [position, object] of objects.entries()) {
    index += `${String(body.length).padStart(10, '0')} 00000 n \n`;
    body += `${position + 1} 0 obj\n${object}\nendobj\n`;
  }
  const trailer = `trailer\n<</Size 5/Root 1 0 R>>\nstartxref\n${body.length}\n%%EOF\n`;
  return container(name, 'application/pdf', body + index + trailer);
}

// These two hold a harmless script, so that a test can tell whether a client ever runs a container as a page.
const SCRIPT = '<script>document.title = "container script ran"</script>';

export const htmlPage = container('brewing-guide.html', 'text/html', `<!doctype html><h1>Brewing guide</h1>${SCRIPT}`);

export const svgImage = container(
  'label.svg',
  'image/svg+xml',
  `<svg xmlns="http://www.w3.org/2000/svg" width="96" height="96"><circle cx="48" cy="48" r="34" fill="teal"/>${SCRIPT}</svg>`,
);
