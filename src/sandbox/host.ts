import { HostedFile } from './data/hosted-file.ts';
import type { FileData, FileSeed } from './data/model.ts';
import { saveState, type State } from './data/store.ts';
import { messageOf } from './behaviour/fault.ts';
import type { Quirks } from './behaviour/quirks.ts';
import { Processor } from './delivery/processor.ts';

const SAVE_DELAY_MS = 200;

interface Options {
  quirks: Quirks;
  retryMs: number;
  deliveryMs: number;
  allowRemote: boolean;
  dataDir?: string;
  receivers: State['receivers'];
}

/** The hosted files together: after any change, it wakes the processor and saves. */
export class Host {
  readonly files: HostedFile[] = [];
  readonly processor: Processor;
  readonly #options: Options;
  #odataEnabled = true;
  #closed = false;
  #waking?: NodeJS.Immediate;
  #saving?: NodeJS.Timeout;

  constructor(options: Options) {
    this.#options = options;
    this.processor = new Processor({
      retryMs: options.retryMs,
      deliveryMs: options.deliveryMs,
      allowRemote: options.allowRemote,
      isEnabled: () => this.#odataEnabled && options.quirks.webhooks,
      changed: () => this.#saveSoon(),
    });
  }

  get odataEnabled(): boolean {
    return this.#odataEnabled;
  }

  set odataEnabled(enabled: boolean) {
    this.#odataEnabled = enabled;
    this.#changed();
  }

  /** A stored file wins over the seed of the same name. */
  open(stored: FileData[], seeds: FileSeed[]): void {
    const { quirks } = this.#options;
    const changed = (): void => this.#changed();
    for (const data of stored) this.files.push(new HostedFile(data, quirks, changed));
    for (const seed of seeds) {
      if (stored.some(({ name }) => name === seed.name)) continue;
      if (this.files.some(({ name }) => name === seed.name)) throw new Error(`Two files are named "${seed.name}".`);
      this.files.push(HostedFile.fromSeed(seed, quirks, changed));
    }
    changed();
    this.flush();
  }

  file(name: string): HostedFile {
    const file = this.files.find((each) => name === each.name || name === `${each.name}.fmp12`);
    if (file) return file;
    throw new Error(`The sandbox has no file "${name}". It has: ${this.files.map((each) => each.name).join(', ')}.`);
  }

  /** Saves now, if anything is waiting to be saved. */
  flush(): void {
    if (this.#saving) this.save();
  }

  save(): void {
    const { dataDir, receivers } = this.#options;
    clearTimeout(this.#saving);
    this.#saving = undefined;
    if (dataDir !== undefined) saveState(dataDir, { receivers, files: this.files.map((file) => file.data) });
  }

  stop(): void {
    this.#closed = true;
    this.processor.stop();
    clearImmediate(this.#waking);
    clearTimeout(this.#saving);
  }

  #changed(): void {
    if (this.#closed) return;
    this.#saveSoon();
    this.#waking ??= setImmediate(() => {
      this.#waking = undefined;
      for (const file of this.files) this.processor.wake(file);
    });
  }

  #saveSoon(): void {
    if (this.#closed || this.#options.dataDir === undefined) return;
    this.#saving ??= setTimeout(() => {
      try {
        this.save();
      } catch (error) {
        // No caller can catch this error. The save is tried again at the next change, and on closing.
        process.emitWarning(messageOf(error));
      }
    }, SAVE_DELAY_MS);
  }
}
