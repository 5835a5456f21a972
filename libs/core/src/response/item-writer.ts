import { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { ServerEvent } from '../result/server-event.js';
import type { ItemFormat } from './item-format.js';

type Step = Promise<IteratorResult<unknown>>;

const CHUNK_LENGTH = 16 * 1024;
const HEARTBEAT_MS = 15_000;
/** How long a stream that may stay silent gets to fail before its headers go out. */
const GRACE_MS = 100;

/** The body for a stream of items. It waits for the first, so that an early error is still answered as a problem. */
export async function bodyOfItems(items: AsyncIterator<unknown>, format: ItemFormat): Promise<Readable> {
  const first = items.next();
  let timer: NodeJS.Timeout | undefined;
  const silence = new Promise<void>(
    (resolve) => (timer = format.heartbeat ? setTimeout(resolve, GRACE_MS) : undefined),
  );
  const step = await Promise.race([first, silence]).finally(() => clearTimeout(timer));
  return new ItemWriter(items, first, format, (step && !step.done ? '' : format.heartbeat) ?? '');
}

/** Gathers items into chunks, never holds one back while the source waits, and takes none while the client lags. */
class ItemWriter extends Readable {
  private text: string;
  private isStarted = false;
  private isFull = false;
  private onRoom?: () => void;
  private lateFlush?: NodeJS.Immediate;
  private heartbeat?: NodeJS.Timeout;

  constructor(
    private readonly items: AsyncIterator<unknown>,
    private readonly first: Step,
    private readonly format: ItemFormat,
    greeting: string,
  ) {
    super();
    this.text = greeting + (format.opening ?? '');
  }

  override _read(): void {
    this.isFull = false;
    this.onRoom?.();
    if (this.isStarted) return;
    this.isStarted = true;
    const { heartbeat } = this.format;
    if (heartbeat) this.heartbeat = setInterval(() => this.isFull || this.append(heartbeat), HEARTBEAT_MS).unref();
    this.pump().catch((error: unknown) => this.fail(error));
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    clearInterval(this.heartbeat);
    this.onRoom?.();
    done(error);
  }

  private async pump(): Promise<void> {
    const { format, items } = this;
    let separator = '';
    this.append('');
    for (let step = await this.first; !step.done; step = await items.next()) {
      const item: unknown = step.value;
      this.append(
        separator + (item instanceof ServerEvent ? format.write(item.data, item.fields) : format.write(item)),
      );
      separator = format.separator ?? '';
      if (this.isFull || this.text.length >= CHUNK_LENGTH) await this.room();
      if (this.destroyed) return;
    }
    clearInterval(this.heartbeat);
    this.text += format.closing ?? '';
    this.flush();
    this.push(null);
  }

  private append(text: string): void {
    this.text += text;
    this.lateFlush ??= setImmediate(() => this.flush());
  }

  private flush(): void {
    clearImmediate(this.lateFlush);
    const { text } = this;
    this.lateFlush = undefined;
    this.text = '';
    if (text && !this.destroyed) this.isFull = !this.push(text);
  }

  private async room(): Promise<void> {
    this.flush();
    // A source that never waits would otherwise keep other requests from being served.
    await nextTurn();
    while (this.isFull && !this.destroyed) await new Promise<void>((resolve) => (this.onRoom = resolve));
  }

  /** The items before the error get a turn to go out. The closing never does. */
  private async fail(error: unknown): Promise<void> {
    this.flush();
    await nextTurn();
    this.destroy((error as Error | undefined) || new Error('A stream failed without a reason.'));
  }
}
