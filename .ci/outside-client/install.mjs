// One test drives the sandbox with ProofKit's OData client. That library declares that it needs Node 22, although the
// test passes on 20. Installed apart, it gives `npm install` no engine warning, and `npm start` need not download it.
import { fileURLToPath } from 'node:url';
import { installFromLock } from '../commands.mjs';
import { isInstalled } from '../requirements.mjs';

/** @returns {void} */
export function installOutsideClient() {
  const folder = fileURLToPath(new URL('.', import.meta.url));
  if (!isInstalled(folder)) installFromLock(folder, '--no-engine-strict', '--loglevel=error');
}
