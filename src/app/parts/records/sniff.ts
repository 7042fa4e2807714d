export interface Content {
  /** Such as `PNG image`. */
  kind: string;
  extension: string;
  /** Set only for raster images, which cannot hold a script. Nothing else is ever given to the browser to show. */
  imageType?: string;
}

const image = (name: string, extension: string): Content => ({
  kind: `${name} image`,
  extension,
  imageType: `image/${name.toLowerCase()}`,
});

/** How each kind starts, with a character for each byte. */
/* oxlint-disable no-control-regex -- these are bytes, not text */
const SIGNATURES: [RegExp, Content][] = [
  [/^\x89PNG\r\n\x1a\n/, image('PNG', 'png')],
  [/^\xff\xd8\xff/, image('JPEG', 'jpg')],
  [/^GIF8[79]a/, image('GIF', 'gif')],
  [/^RIFF.{4}WEBP/s, image('WebP', 'webp')],
  [/^BM.{4}\x00{4}/s, image('BMP', 'bmp')],
  [/^.{4}ftypavif/s, image('AVIF', 'avif')],
  [/^.{4}ftyphei[cx]/s, { kind: 'HEIC image', extension: 'heic' }],
  [/^.{4}ftypqt/s, { kind: 'QuickTime film', extension: 'mov' }],
  [/^.{4}ftyp/s, { kind: 'MPEG-4 file', extension: 'mp4' }],
  [/^(?:II\*\x00|MM\x00\*)/, { kind: 'TIFF image', extension: 'tif' }],
  [/^%PDF-/, { kind: 'PDF document', extension: 'pdf' }],
  [/^PK\x03\x04.*word\/document/s, { kind: 'Word document', extension: 'docx' }],
  [/^PK\x03\x04.*xl\/workbook/s, { kind: 'Excel workbook', extension: 'xlsx' }],
  [/^PK\x03\x04/, { kind: 'ZIP archive', extension: 'zip' }],
  [/[\x00-\x08]/, { kind: 'File', extension: 'bin' }],
  [/^(?:\xef\xbb\xbf)?\s*<(?:!doctype html|html)/i, { kind: 'HTML page', extension: 'html' }],
  [/^(?:\xef\xbb\xbf)?\s*<(?:[?!].*<)?svg[\s>]/s, { kind: 'SVG image', extension: 'svg' }],
];
/* oxlint-enable no-control-regex */

const SAMPLE_BYTES = 4096;

/** Detects the type from the bytes alone, because the server's Content-Type is only a guess from the file's name. */
export function sniff(bytes: Uint8Array): Content {
  // A ZIP archive lists its files at the end.
  const sample = String.fromCharCode(
    ...bytes.subarray(0, SAMPLE_BYTES),
    ...bytes.subarray(SAMPLE_BYTES).subarray(-SAMPLE_BYTES),
  );
  return SIGNATURES.find(([signature]) => signature.test(sample))?.[1] ?? { kind: 'Text', extension: 'txt' };
}
