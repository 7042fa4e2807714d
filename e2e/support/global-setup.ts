import { npm } from '../../.ci/commands.mjs';

export default function buildApp() {
  if (!npm(['exec', '--', 'vite', 'build', '--logLevel', 'warn'])) throw new Error('The app does not build.');
}
