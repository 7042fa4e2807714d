import { statSync } from 'node:fs';
import { join } from 'node:path';
import { type Plugin, type ResolvedConfig, type ViteDevServer } from 'vite';
import { type Backend, maxHeaderSize, startBackend } from './backend.ts';
import { startDemoSandbox } from './demo-sandbox.ts';
import { readSettingsFile } from './settings-file.ts';
import { parseHost, parsePort, parseServer, readCertificates } from './settings.ts';

/** Reads the files that Vite would, later ones winning. Vite's own reader takes only UTF-8 without a byte-order mark. */
function readEnvFiles({ envDir, mode, logger }: ResolvedConfig): Record<string, string> {
  const settings: Record<string, string> = {};
  for (const name of ['.env', '.env.local', `.env.${mode}`, `.env.${mode}.local`]) {
    const file = envDir && join(envDir, name);
    if (!file || (statSync(file, { throwIfNoEntry: false })?.isDirectory() ?? true)) continue;
    const { values, problems } = readSettingsFile(file, { ...settings, ...process.env });
    for (const problem of problems) logger.warn(`${problem} It is ignored.`);
    Object.assign(settings, values);
  }
  return settings;
}

/** Outbound requests look for the proxy in the environment. Returns the undo, since the files may change before a restart. */
function exportProxySettings(settings: Record<string, string>): () => void {
  const names = Object.keys(settings).filter((name) => /^(?:https?|no)_proxy$/i.test(name) && !(name in process.env));
  for (const name of names) process.env[name] = settings[name];
  return () => names.forEach((name) => delete process.env[name]);
}

async function start({ config }: ViteDevServer): Promise<Backend> {
  const fromFiles = readEnvFiles(config);
  const env = { ...fromFiles, ...process.env };
  function setting<T>(name: string, parse: (text: string) => T): T | undefined {
    const text = env[name]?.trim();
    try {
      return text ? parse(text) : undefined;
    } catch (error) {
      throw new Error(`${name}: ${error instanceof Error ? error.message : String(error)}`);
    }
  }

  const { host } = config.server;
  const options = {
    host: host === true ? '::' : host || 'localhost',
    server: setting('FM_SERVER', parseServer),
    ca: setting('FM_CA', readCertificates),
    inbox: { host: setting('FM_INBOX_HOST', parseHost), port: setting('FM_INBOX_PORT', parsePort) },
  };
  const sandbox = options.server
    ? undefined
    : await startDemoSandbox(setting('FM_SANDBOX_DATA', String), setting('FM_SANDBOX_PROFILE', String));
  const backend = await startBackend({ ...options, sandbox }).catch(async (error: unknown) => {
    await sandbox?.close();
    throw error;
  });
  config.logger.info(sandbox ? `Sandbox: ${sandbox.url}` : `FileMaker Server: https://${options.server}`);
  const removeProxySettings = exportProxySettings(fromFiles);
  return {
    ...backend,
    async close() {
      removeProxySettings();
      await Promise.all([backend.close(), sandbox?.close()]);
    },
  };
}

/** Gives the development server the command's proxy, inbox and sandbox, set up from `FM_*` variables or `.env`. */
export function fileMakerBackend(): Plugin {
  let backend: Backend | undefined;
  return {
    name: 'filemaker-backend',
    configureServer(vite) {
      vite.middlewares.use((request, response, next) => (backend ? backend.handle(request, response, next) : next()));
      if (vite.httpServer) Object.assign(vite.httpServer, { maxHeaderSize });

      // On a restart Vite configures the new server before it closes the old one, which still holds the ports.
      const listen = vite.listen.bind(vite);
      vite.listen = async (...parameters) => {
        backend = await start(vite).catch((error: unknown) => {
          // Vite prints the stack, which would bury a message about a mistyped setting.
          if (error instanceof Error) error.stack = error.message;
          throw error;
        });
        return listen(...parameters);
      };
    },
    async closeServer() {
      const running = backend;
      backend = undefined;
      await running?.close();
    },
  };
}
