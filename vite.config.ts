import tailwindcss from '@tailwindcss/vite';
import react from '@vitejs/plugin-react';
import { defineConfig, type Plugin } from 'vite';
import { fileMakerBackend } from './src/server/vite-plugin.ts';

/** Every zod schema can describe itself as JSON Schema. The page never asks, so this lets the bundler drop that code. */
const zodWithoutJsonSchema: Plugin = {
  name: 'zod-without-json-schema',
  apply: 'build',
  transform: {
    filter: { id: /zod\/v4\/classic\/schemas\.js$/ },
    handler: (code) => ({
      code: code
        .replaceAll(/^ +inst\._zod\.processJSONSchema = .*;$/gm, '')
        .replaceAll(/create(?:Standard|To)JSONSchemaMethod\(this, [^)]*\)/g, 'undefined'),
      // Lines keep their numbers.
      map: null,
    }),
  },
};

export default defineConfig({
  base: './',
  // Routes are in the hash, so an unknown path is a 404, as it is under nginx and the command.
  appType: 'mpa',
  // Checkouts may share one node_modules, and would overwrite each other's cache there.
  cacheDir: '.cache/node_modules/.vite',
  plugins: [react(), tailwindcss(), fileMakerBackend(), zodWithoutJsonSchema],
  server: { port: 5173, strictPort: true, cors: false, headers: { 'X-Frame-Options': 'DENY' } },
  // A library that Vite meets late, in a worker, reloads the page and so signs the user out.
  optimizeDeps: { entries: ['index.html', 'src/**/*worker.ts'] },
  worker: { format: 'es' },
  // The Content-Security-Policy allows no data: URL.
  build: { outDir: 'dist/web', assetsInlineLimit: 0, chunkSizeWarningLimit: 650 },
});
