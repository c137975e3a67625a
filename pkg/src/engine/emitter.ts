/* eslint-disable-next-line @typescript-eslint/no-explicit-any -- as in Node's EventEmitter */
export type Listener = (...values: any[]) => void;
type Name = string | symbol;

/** Node's `EventEmitter`, which RDF/JS streams must be, without needing Node. */
export class Emitter {
  readonly #entries = new Map<Name, readonly { listener: Listener; once: boolean }[]>();

  /** Called whenever a listener has been added. */
  protected listened?(event: Name): void;

  on(event: Name, listener: Listener): this {
    return this.#add(event, listener, false, false);
  }

  once(event: Name, listener: Listener): this {
    return this.#add(event, listener, true, false);
  }

  addListener(event: Name, listener: Listener): this {
    return this.on(event, listener);
  }

  prependListener(event: Name, listener: Listener): this {
    return this.#add(event, listener, false, true);
  }

  prependOnceListener(event: Name, listener: Listener): this {
    return this.#add(event, listener, true, true);
  }

  off(event: Name, listener: Listener): this {
    const entries = this.#entries.get(event) ?? [];
    const last = entries.findLast((entry) => entry.listener === listener);
    this.#entries.set(
      event,
      entries.filter((entry) => entry !== last),
    );
    return this;
  }

  removeListener(event: Name, listener: Listener): this {
    return this.off(event, listener);
  }

  removeAllListeners(event?: Name): this {
    if (event === undefined) this.#entries.clear();
    else this.#entries.delete(event);
    return this;
  }

  emit(event: Name, ...values: unknown[]): boolean {
    const entries = this.#entries.get(event) ?? [];
    for (const { listener, once } of entries) {
      if (once) this.off(event, listener);
      listener.apply(this, values);
    }
    return entries.length > 0;
  }

  listeners(event: Name): Listener[] {
    return (this.#entries.get(event) ?? []).map(({ listener }) => listener);
  }

  rawListeners(event: Name): Listener[] {
    return this.listeners(event);
  }

  listenerCount(event: Name): number {
    return this.#entries.get(event)?.length ?? 0;
  }

  eventNames(): Name[] {
    return [...this.#entries.keys()].filter((event) => this.listenerCount(event) > 0);
  }

  getMaxListeners(): number {
    return Infinity;
  }

  /** There is no limit to set. */
  setMaxListeners(): this {
    return this;
  }

  #add(event: Name, listener: Listener, once: boolean, first: boolean): this {
    const entries = this.#entries.get(event) ?? [];
    const entry = { listener, once };
    this.#entries.set(event, first ? [entry, ...entries] : [...entries, entry]);
    this.listened?.(event);
    return this;
  }
}
