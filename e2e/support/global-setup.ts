import { join } from 'node:path';
import { npm, root } from '../../.ci/commands.mjs';
import { bundleCommand } from '../../src/testing/bundle-command.ts';

export default function build() {
  // `npm test` has just built the app.
  const isBuilt = process.env.APP_IS_BUILT === 'true';
  if (!isBuilt && !npm(['exec', '--', 'vite', 'build', '--logLevel', 'warn']))
    throw new Error('The app does not build.');
  return bundleCommand(join(root, 'dist', 'web'));
}
