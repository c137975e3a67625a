import { Emitter } from './emitter.js';

/** Where a stream's items come from. `pull` gives nothing at the end. */
export interface Producer<Item> {
  pull(): Promise<Item[] | undefined>;
  cancel(): void;
}

/**
 * A stream that can be read by events, by `read()`, by `for await` or by `toArray()`.
 * It pulls a batch only when the last one has been read, so reading drives the requests.
 */
export class Stream<Item> extends Emitter implements AsyncIterable<Item> {
  readonly #producer: Producer<Item>;
  #items: Item[] = [];
  #position = 0;
  #pulling = false;
  #paused = false;
  #end: { error?: unknown } | undefined;
  /** Iterators that wait for a change. They receive an error in place of the listeners. */
  #waiting: (() => void)[] = [];
  #iterated = false;
  /** The stream has failed, and no `error` listener has been told. */
  #unheard = false;

  /** @internal */
  constructor(producer: Producer<Item>) {
    super();
    this.#producer = producer;
  }

  /** The next item, or null if none is there yet; `readable` then says when to try again. */
  read(): Item | null {
    if (this.#position < this.#items.length) return this.#items[this.#position++];
    this.#pull();
    return null;
  }

  pause(): this {
    this.#paused = true;
    return this;
  }

  resume(): this {
    this.#paused = false;
    queueMicrotask(() => this.#flow());
    return this;
  }

  /** Stops the stream and its requests. No `end` follows, and `error` only if one is given. */
  destroy(error?: Error): void {
    if (this.#end) return;
    this.#producer.cancel();
    this.#finish({ error });
  }

  async toArray({ limit = Infinity }: { limit?: number } = {}): Promise<Item[]> {
    const all: Item[] = [];
    while (all.length < limit && (await this.#ready())) {
      while (all.length < limit && this.#position < this.#items.length) {
        all.push(this.#items[this.#position++]);
      }
    }
    this.destroy();
    return all;
  }

  [Symbol.asyncIterator](): AsyncIterator<Item> {
    const done = { done: true, value: undefined } as const;
    const next = async (): Promise<IteratorResult<Item>> => {
      while (this.#position >= this.#items.length) if (!(await this.#ready())) return done;
      return { done: false, value: this.#items[this.#position++] };
    };
    this.#iterated = true;
    return { next, return: () => (this.destroy(), Promise.resolve(done)) };
  }

  protected override listened(event: string | symbol): void {
    if (event === 'error' && this.#unheard) queueMicrotask(() => this.#tell());
    if (event === 'data') queueMicrotask(() => this.#flow());
    if (event === 'readable') queueMicrotask(() => this.#announce());
  }

  /** Waits for an item, and says whether there is one. */
  async #ready(): Promise<boolean> {
    this.#iterated = true;
    while (!this.#end && this.#position >= this.#items.length) {
      this.#pull();
      await new Promise<void>((resolve) => this.#waiting.push(resolve));
    }
    if (this.#end?.error) throw this.#end.error;
    return !this.#end;
  }

  #flow(): void {
    while (!this.#paused && this.listenerCount('data') > 0) {
      const item = this.read();
      if (item === null) return;
      this.emit('data', item);
    }
  }

  #announce(): void {
    if (this.#position < this.#items.length) this.emit('readable');
    else this.#pull();
  }

  #pull(): void {
    if (this.#pulling || this.#end) return;
    this.#pulling = true;
    this.#producer.pull().then(
      (items) => this.#receive(items),
      (error: unknown) => this.#end ?? this.#finish({ error }),
    );
  }

  #receive(items: Item[] | undefined): void {
    this.#pulling = false;
    if (this.#end) return;
    if (!items) {
      this.#finish({});
      this.emit('end');
      return;
    }
    this.#items = items;
    this.#position = 0;
    this.#wake();
    this.#announce();
    this.#flow();
  }

  #finish(end: { error?: unknown }): void {
    this.#end = end;
    this.#items = [];
    this.#wake();
    this.#unheard = Boolean(end.error);
    this.#tell();
    // A failure must not look like a result that is merely slow.
    const listening = this.listenerCount('data') + this.listenerCount('readable') > 0;
    if (this.#unheard && listening && !this.#iterated) throw end.error;
  }

  #tell(): void {
    if (this.#unheard) this.#unheard = !this.emit('error', this.#end?.error);
  }

  #wake(): void {
    for (const resolve of this.#waiting.splice(0)) resolve();
  }
}
