import { h, render } from 'preact';
import type { Source, SourceOptions } from '../api/options.js';
import { markupParsed, queryInside } from './markup.js';
import { toBinding, toSparqlResults } from './model/answer.js';
import { parseSource, resolveSource, toOptions } from './model/sources.js';
import { EngineWorker } from './run/engine-worker.js';
import { withRun, type PruningTrial } from './run/pruning-trial.js';
import { Run } from './run/run.js';
import { styleSheet } from './styles/index.js';
import type { Job, Update } from './tasks/protocol.js';
import type { LdfedQueryEventMap, QueryOutcome, QueryStatus, SparqlResults } from './types.js';
import type { Actions } from './views/actions.js';
import { Widget } from './views/widget.js';

const DEFAULT_MAX_ROWS = 1_000_000;

const SETTABLE = [
  'query',
  'sources',
  'autorun',
  'readOnly',
  'resultsOnly',
  'pruning',
  'lenient',
  'maxRows',
  'theme',
] as const;

// Server-side rendering imports this module where there is no DOM.
const ElementBase = globalThis.HTMLElement ?? (class {} as typeof HTMLElement);

/** `<ldfed-query>`: a query editor, its sources, and the streaming answer with its plan. */
export class LdfedQueryElement extends ElementBase {
  static readonly observedAttributes = [
    'query',
    'sources',
    'readonly',
    'results-only',
    'pruning',
    'lenient',
  ];

  readonly #root = this.attachShadow({ mode: 'open' });
  readonly #worker = new EngineWorker();
  #query?: string;
  #sources: readonly SourceOptions[] = [];
  #run?: Run;
  #trial?: PruningTrial;
  #drawPending = false;
  #wasConnected = false;

  get query(): string {
    return this.#query ?? queryInside(this);
  }
  set query(query: string) {
    this.#query = query;
    this.#redraw();
  }

  /** A copy: assign to change them. A string is read like the attribute. */
  get sources(): SourceOptions[] {
    return this.#sources.map((source) => ({ ...source }));
  }
  set sources(sources: readonly Source[] | string) {
    const list = typeof sources === 'string' ? sources.match(/\S+/g)?.map(parseSource) : sources;
    this.#sources = (list ?? []).map((source) => resolveSource(toOptions(source), this.baseURI));
    this.#redraw();
  }

  get autorun(): boolean {
    return this.hasAttribute('autorun');
  }
  set autorun(on: boolean) {
    this.toggleAttribute('autorun', Boolean(on));
  }

  get readOnly(): boolean {
    return this.hasAttribute('readonly');
  }
  set readOnly(on: boolean) {
    this.toggleAttribute('readonly', Boolean(on));
  }

  get resultsOnly(): boolean {
    return this.hasAttribute('results-only');
  }
  set resultsOnly(on: boolean) {
    this.toggleAttribute('results-only', Boolean(on));
  }

  get pruning(): boolean {
    return this.hasAttribute('pruning');
  }
  set pruning(on: boolean) {
    this.toggleAttribute('pruning', Boolean(on));
  }

  get lenient(): boolean {
    return this.hasAttribute('lenient');
  }
  set lenient(on: boolean) {
    this.toggleAttribute('lenient', Boolean(on));
  }

  get maxRows(): number {
    const rows = Math.floor(Number(this.getAttribute('max-rows')));
    return rows > 0 ? rows : DEFAULT_MAX_ROWS;
  }
  set maxRows(rows: number) {
    this.setAttribute('max-rows', String(rows));
  }

  get theme(): 'auto' | 'light' | 'dark' {
    const theme = this.getAttribute('theme');
    return theme === 'light' || theme === 'dark' ? theme : 'auto';
  }
  set theme(theme: 'auto' | 'light' | 'dark') {
    this.setAttribute('theme', theme);
  }

  get status(): QueryStatus {
    return this.#run?.status ?? 'idle';
  }

  /** The answer so far. It is built on each reading. */
  get results(): SparqlResults | undefined {
    return this.#run?.answer && toSparqlResults(this.#run.answer);
  }

  /** Runs the query, stopping any run before it. It never rejects: see the outcome's `status`. */
  run(): Promise<QueryOutcome> {
    this.stop();
    // A listener for the end of that run may already have started the next.
    if (this.#run?.status === 'running') return this.#run.outcome;
    const run: Run = new Run(this.#worker, this.#job(), {
      update: (update) => this.#onUpdate(run, update),
      end: (outcome) => {
        this.#trial = withRun(this.#trial, run);
        this.#announce('ldfed-end', outcome);
      },
    });
    this.#run = run;
    this.#trial = withRun(this.#trial, run);
    this.#announce('ldfed-start', null);
    return run.outcome;
  }

  /** Ends the run and its requests. The rows so far stay. */
  stop(): void {
    this.#run?.stop();
  }

  /** Stops, and forgets the last run. */
  clear(): void {
    this.stop();
    this.#run = this.#trial = undefined;
    this.#redraw();
  }

  connectedCallback(): void {
    // A property set before the element was defined hides the accessor of the same name.
    for (const name of SETTABLE) {
      if (!Object.hasOwn(this, name)) continue;
      const value = this[name];
      Reflect.deleteProperty(this, name);
      Reflect.set(this, name, value);
    }
    this.#root.adoptedStyleSheets = [...new Set([styleSheet(), ...this.#root.adoptedStyleSheets])];
    void markupParsed().then(() => {
      if (!this.isConnected) return;
      this.#draw();
      if (this.autorun && !this.#wasConnected && !this.#run) void this.run();
      this.#wasConnected = true;
    });
  }

  disconnectedCallback(): void {
    // An element that is only being moved is connected again by then.
    queueMicrotask(() => {
      if (this.isConnected) return;
      this.stop();
      this.#worker.terminate();
      render(null, this.#root);
    });
  }

  attributeChangedCallback(name: string, _old: string | null, value: string | null): void {
    if (name === 'query') this.#query = value ?? undefined;
    if (name === 'sources') this.sources = value ?? '';
    this.#redraw();
  }

  override addEventListener<Type extends keyof LdfedQueryEventMap>(
    type: Type,
    listener: (this: LdfedQueryElement, event: LdfedQueryEventMap[Type]) => void,
    options?: boolean | AddEventListenerOptions,
  ): void;
  override addEventListener(...args: Parameters<EventTarget['addEventListener']>): void;
  override addEventListener(...args: Parameters<EventTarget['addEventListener']>): void {
    EventTarget.prototype.addEventListener.apply(this, args);
  }

  readonly #actions: Actions = {
    run: () => void this.run(),
    stop: () => this.stop(),
    edit: (changes) => {
      Object.assign(this, changes);
      this.#announce('ldfed-change', null);
    },
    check: async (query) => {
      const job = { ...this.#job(), query };
      return (await this.#worker.start({ type: 'check', job }).settled).error;
    },
  };

  #job(): Job {
    const { query, pruning, lenient, maxRows } = this;
    return { query, sources: this.#sources, pruning, lenient, maxRows };
  }

  #onUpdate({ answer }: Run, update: Update): void {
    if (update.type === 'snapshot') {
      const { timeline, ...progress } = update.snapshot.report;
      this.#announce('ldfed-progress', progress);
    } else if (update.type === 'rows' && answer) {
      const bindings = update.rows.map((row) => toBinding(answer.columns, row));
      this.#announce('ldfed-rows', bindings);
    } else {
      this.#redraw();
    }
  }

  #announce<Type extends keyof LdfedQueryEventMap & `ldfed-${string}`>(
    type: Type,
    detail: LdfedQueryEventMap[Type]['detail'],
  ): void {
    // The many updates within a run share a frame. For the rest, a listener sees the new state.
    if (type === 'ldfed-rows' || type === 'ldfed-progress') this.#redraw();
    else this.#draw();
    this.dispatchEvent(new CustomEvent(type, { detail, bubbles: true, composed: true }));
  }

  #redraw(): void {
    if (this.#drawPending) return;
    this.#drawPending = true;
    requestAnimationFrame(() => {
      this.#drawPending = false;
      this.#draw();
    });
  }

  #draw(): void {
    if (!this.isConnected) return;
    const { readOnly, resultsOnly } = this;
    const state = { job: this.#job(), run: this.#run, trial: this.#trial, readOnly, resultsOnly };
    render(h(Widget, { ...state, actions: this.#actions }), this.#root);
  }
}
