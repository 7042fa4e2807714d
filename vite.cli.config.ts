import { defineConfig } from 'vite';

// An SSR build leaves libraries out of the bundle, so all that the command imports must be in `dependencies`.
export default defineConfig({
  publicDir: false,
  build: { ssr: 'src/cli/main.ts', outDir: 'dist/cli', target: 'node20' },
});
