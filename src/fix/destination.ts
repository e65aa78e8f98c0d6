/** The file that `fix` writes: whole or not at all, and never over the input. */
import { accessSync, constants, realpathSync, rmSync, statSync, type Stats } from 'node:fs';
import { open, rename, type FileHandle } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { DissectError, OutputError } from '../core/errors.js';
import { systemError } from '../formats/source.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export class Destination {
  /** Where the copy goes once links are followed. */
  private readonly path: string;
  private readonly mode: number;

  /** Refuses at once what could not be written at the end. */
  constructor(
    readonly name: string,
    input: Stats | undefined,
  ) {
    if (name === '-' || name === '') throw new DissectError('-o needs the name of a file.');
    const existing = this.trying(() => statSync(name, { throwIfNoEntry: false }));
    if (existing !== undefined && existing.dev === input?.dev && existing.ino === input.ino) {
      throw new DissectError(
        `${name} is the input itself, which fix never overwrites. Give -o another name.`,
      );
    }
    if (existing?.isFile() === false || /[/\\]$/.test(name)) {
      const kind = existing?.isDirectory() === false ? 'not a regular file' : 'a folder';
      throw new DissectError(`${name} is ${kind}. Give -o the name of a file.`);
    }
    this.path = existing === undefined ? name : this.trying(() => realpathSync(name));
    this.trying(() => accessSync(dirname(this.path), constants.W_OK));
    if (existing !== undefined) this.trying(() => accessSync(this.path, constants.W_OK));
    // The copy of a private capture stays private.
    this.mode = (((existing ?? input)?.mode ?? 0o666) & 0o666) | 0o600;
  }

  /**
   * Lets `fill` write a hidden file beside the destination and `inspect` read it back, and only
   * then gives it its name.
   */
  async write<T>(
    fill: (write: (bytes: Uint8Array) => Promise<void>) => Promise<void>,
    inspect: (fd: number, size: number) => Promise<T>,
  ): Promise<T> {
    const unique = `${process.pid}-${Math.random().toString(36).slice(2)}`;
    const partial = join(dirname(this.path), `.dissect-${unique}.partial`);
    const abort = (signal: NodeJS.Signals) => {
      rmSync(partial, { force: true });
      process.kill(process.pid, signal);
    };
    for (const signal of SIGNALS) process.once(signal, abort);
    let file: FileHandle | undefined;
    try {
      const opened = (file = await open(partial, 'wx+', this.mode).catch(this.failed));
      await fill((bytes) => opened.writeFile(bytes).catch(this.failed));
      const result = await inspect(file.fd, (await file.stat()).size);
      await file.sync().catch(this.failed);
      await file.close();
      await rename(partial, this.path).catch(this.failed);
      return result;
    } finally {
      await file?.close();
      rmSync(partial, { force: true });
      for (const signal of SIGNALS) process.off(signal, abort);
    }
  }

  private readonly failed = (error: unknown): never => {
    throw new OutputError(systemError(`cannot write ${this.name}`, error).message);
  };

  private trying<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      return this.failed(error);
    }
  }
}
