import { accessSync, constants, existsSync, readdirSync, statSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { createRequire } from 'node:module';

/**
 * @param {string} file
 * @returns {boolean}
 */
function isProgram(file) {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

/** @returns {string[]} */
function foldersOnPath() {
  return (process.env.PATH ?? '').split(delimiter).filter(Boolean);
}

/**
 * Looks at a setting, then on the PATH, then in the usual places.
 * @param {string} setting
 * @param {string[]} names
 * @param {string[]} places
 * @returns {string | undefined}
 */
function find(setting, names, places) {
  const chosen = process.env[setting];
  if (chosen && !isProgram(chosen)) throw new Error(`${setting} is ${chosen}, which is not a program.`);
  const onPath = names.flatMap((name) => foldersOnPath().map((folder) => join(folder, name)));
  return chosen || [...onPath, ...places].find(isProgram);
}

/**
 * Prefers the headless shell, which opens a page much faster than the full browser does.
 * @returns {string | undefined}
 */
export function findChromium() {
  // Loaded here, because it is slow to load and the unit tests import this file too.
  /** @type {(name: '@playwright/test') => typeof import('@playwright/test')} */
  const load = createRequire(import.meta.url);
  const { chromium } = load('@playwright/test');
  const wantsWindow = process.env.PWDEBUG || process.argv.some((word) => /^--(headed|debug|ui)$/.test(word));
  const windowsFolders = [process.env.PROGRAMFILES, process.env['PROGRAMFILES(X86)'], process.env.LOCALAPPDATA];
  return find(
    'CHROME_PATH',
    [
      ...(wantsWindow ? [] : ['chromium-headless-shell']),
      'chromium',
      'google-chrome',
      'google-chrome-stable',
      'chromium-browser',
    ],
    [
      '/usr/bin/chromium',
      '/opt/google/chrome/chrome',
      '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
      '/Applications/Chromium.app/Contents/MacOS/Chromium',
      ...windowsFolders.flatMap((folder) => (folder ? join(folder, 'Google/Chrome/Application/chrome.exe') : [])),
      chromium.executablePath(),
    ],
  );
}

/** @returns {string | undefined} */
export function findNginx() {
  return find('NGINX_PATH', ['nginx'], ['/usr/sbin/nginx', '/usr/local/sbin/nginx', '/opt/homebrew/bin/nginx']);
}

/**
 * The `bin` folders of the versions that are installed side by side in a folder, newest first.
 * @param {string} parent
 * @param {RegExp} pattern
 * @returns {string[]}
 */
function versionedFolders(parent, pattern) {
  return (existsSync(parent) ? readdirSync(parent) : [])
    .filter((name) => pattern.test(name))
    .toSorted((one, other) => other.localeCompare(one, 'en', { numeric: true }))
    .map((name) => join(parent, name, 'bin'));
}

/**
 * @param {string} folder
 * @returns {boolean}
 */
function holdsPostgres(folder) {
  const suffix = process.platform === 'win32' ? '.exe' : '';
  return ['initdb', 'postgres'].every((name) => isProgram(join(folder, name + suffix)));
}

/** @returns {string | undefined} The folder that holds `initdb` and `postgres`. */
export function findPostgres() {
  const chosen = process.env.POSTGRES_BIN;
  if (chosen && !holdsPostgres(chosen)) throw new Error(`POSTGRES_BIN is ${chosen}, which lacks initdb or postgres.`);
  const usualPlaces = [
    ...versionedFolders('/usr/lib/postgresql', /^\d/),
    ...['/opt/homebrew/opt', '/usr/local/opt'].flatMap((homebrew) => versionedFolders(homebrew, /^postgresql(@|$)/)),
    ...(process.env.PROGRAMFILES ? versionedFolders(join(process.env.PROGRAMFILES, 'PostgreSQL'), /^\d/) : []),
  ];
  return chosen || [...foldersOnPath(), ...usualPlaces].find(holdsPostgres);
}
