import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from '@playwright/test';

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
  const folders = (process.env.PATH ?? '').split(delimiter);
  const onPath = names.flatMap((name) => folders.map((folder) => join(folder, name)));
  return chosen || [...onPath, ...places].find(isProgram);
}

/** @returns {string | undefined} */
export function findChromium() {
  const windowsFolders = [process.env.PROGRAMFILES, process.env['PROGRAMFILES(X86)'], process.env.LOCALAPPDATA];
  return find(
    'CHROME_PATH',
    ['chromium', 'google-chrome', 'google-chrome-stable', 'chromium-browser'],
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
