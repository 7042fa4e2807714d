import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startProcess } from './process.ts';

function check(files: Record<string, string>) {
  const folder = mkdtempSync(join(tmpdir(), 'fmwebhooks-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [path, source] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), source);
  }
  return startProcess(process.execPath, ['.ci/folders.mjs', folder]).finished;
}

test('imports that run one way pass', async () => {
  expect(await check({ 'a/one.ts': "import '../b/two.ts';", 'b/two.ts': '' })).toMatchObject({ code: 0 });
});

test.for<[string, Record<string, string>, string]>([
  [
    'deep down, through three folders and every kind of import',
    {
      'x/y/a/one.ts': "import type { T } from '../b/deeper/two.ts';",
      'x/y/b/other.ts': "export { c } from '../c/three.ts';",
      'x/y/c/other.tsx': "const é = () => import('../a/more.ts');",
    },
    'import each other: x/y/a, x/y/b, x/y/c',
  ],
  [
    'between a folder and one inside it',
    { 'a/one.ts': "import './b/two.ts';", 'a/b/other.ts': "import '../more.ts';" },
    'import each other: a/*, a/b',
  ],
  ['from the page into Node', { 'app/ui/one.ts': "import '../../relay/two.ts';" }, 'app may not use relay'],
  ['into the page', { 'cli/one.ts': "import '../app/two.ts';" }, 'cli may not use app'],
  ['up the floors of the app', { 'app/ui/one.ts': "import '../pages/two.ts';" }, 'app/ui may not use app/pages'],
])('a planted import fails the check: %s', async ([, files, message]) => {
  expect(await check(files)).toMatchObject({ code: 1, stderr: expect.stringContaining(message) });
});
