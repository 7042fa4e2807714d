import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { satisfies } from 'semver';
import { expect, onTestFinished, test } from 'vitest';
import { root } from '../../.ci/commands.mjs';
import { isInstalled, nodeVersionProblem } from '../../.ci/requirements.mjs';
import manifest from '../../package.json' with { type: 'json' };
import { startProcess } from './process.ts';

const lock: Record<string, any> = JSON.parse(readFileSync(join(root, 'package-lock.json'), 'utf8')).packages;

function folderWith(files: Record<string, string>) {
  const folder = mkdtempSync(join(tmpdir(), 'fmwebhooks-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

test.each(['18.20.4', '20.18.3', '20.19.0', '21.7.3', '22.0.0', '22.11.0', '22.12.0', '23.0.0', '24.1.0'])(
  'our check, our engines and Vite agree on Node %s',
  (version) => {
    const isEnough = satisfies(version, lock['node_modules/vite'].engines.node);
    expect([nodeVersionProblem(version) === undefined, satisfies(version, manifest.engines.node)]).toEqual([
      isEnough,
      isEnough,
    ]);
  },
);

test('on Node 21, the start stops with a message', async () => {
  const pretend = `data:text/javascript,Object.defineProperty(process.versions,'node',{value:'21.7.3'})`;
  expect(await startProcess(process.execPath, ['--import', pretend, '.ci/install.mjs']).finished).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^Node 21.7.3 cannot run this project.*22.12 or later/),
  });
});

test.each(['20.19.0', '22.12.0', '24.0.0'])('no library gives an engine warning on Node %s', (version) => {
  const warning = Object.entries(lock).filter(
    ([, { optional, engines }]) => !optional && !satisfies(version, engines?.node ?? '*'),
  );
  expect(warning.map(([path]) => path)).toEqual([]);
});

test('the lock file has Windows and macOS builds of every native library', () => {
  const builds = (names: string[], os: string) =>
    names.filter((name) => lock[`node_modules/${name}`]?.os?.includes(os));
  const natives = Object.values(lock)
    .map(({ optionalDependencies = {} }) => Object.keys(optionalDependencies))
    .filter((names) => builds(names, 'linux').length > 0);
  expect(natives.length).toBeGreaterThan(0);
  expect(natives.filter((names) => ['win32', 'darwin'].some((os) => builds(names, os).length === 0))).toEqual([]);
});

test('a node_modules from another platform, or with a package removed, is not up to date', () => {
  const native = (os: string, libc?: string[]) => ({ version: '1.0.0', optional: true, os: [os], cpu: ['x64'], libc });
  const present = { 'node_modules/tool': { version: '1.0.0' }, 'node_modules/linux': native('linux', ['glibc']) };
  const others = { 'node_modules/windows': native('win32'), 'node_modules/musl': native('linux', ['musl']) };
  const folder = folderWith({
    'package-lock.json': JSON.stringify({ packages: { '': {}, ...present, ...others } }),
    'node_modules/.package-lock.json': JSON.stringify({ packages: present }),
    'node_modules/tool/package.json': '{}',
    'node_modules/linux/package.json': '{}',
  });
  const linux = { os: 'linux', cpu: 'x64', libc: 'glibc' };
  expect(isInstalled(folder, linux)).toBe(true);
  expect(isInstalled(folder, { ...linux, os: 'win32' })).toBe(false);
  expect(isInstalled(folder, { ...linux, libc: 'musl' })).toBe(false);
  rmSync(join(folder, 'node_modules/linux'), { recursive: true });
  expect(isInstalled(folder, linux)).toBe(false);
});

test('a checkout with core.autocrlf=true keeps LF', () => {
  const folder = folderWith({ 'a.ts': 'one\ntwo\n' });
  cpSync(join(root, '.gitattributes'), join(folder, '.gitattributes'));
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('GIT_')));
  const git = (...words: string[]) =>
    execFileSync('git', ['-c', 'core.autocrlf=true', ...words], { cwd: folder, env, stdio: 'pipe' });
  git('init');
  git('add', '.');
  git('checkout-index', '--all', '--prefix=copy/');
  expect(readFileSync(join(folder, 'copy/a.ts'), 'utf8')).toBe('one\ntwo\n');
});
