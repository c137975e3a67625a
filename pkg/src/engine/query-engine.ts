import { JsEngine, memoryInUse, onPanic } from '../../generated/ldfed.js';
import { LdfedError } from '../api/error.js';
import type { Explained, ExplainMode, Explanation } from '../api/explanation.js';
import type { EngineOptions, QueryContext } from '../api/options.js';
import { Literal, XSD_STRING } from '../rdf/terms.js';
import { encode } from './batch.js';
import { Execution, failAll } from './execution.js';
import { attempt } from './failure.js';
import { MEDIA_TYPES, type Writable } from './formats.js';
import { loadWasm } from './load-wasm.js';
import { resultOf, type BindingsStream, type QuadStream, type QueryResult } from './result.js';
import { serialize } from './serialize.js';
import { engineSettings, querySettings } from './settings.js';
import type { Stream } from './stream.js';
import { transport } from './transport.js';

/** SPARQL, as text or as the bytes of a file: UTF-8, or UTF-16 with a byte-order mark. */
type QueryText = string | Uint8Array;

const FORMS = {
  bindings: 'SELECT; use queryBindings',
  quads: 'CONSTRUCT or DESCRIBE; use queryQuads',
  boolean: 'ASK; use queryBoolean',
};

/** Answers SPARQL queries over the merge of several sources. Its queries share a cache. */
export class QueryEngine {
  readonly #wasm: EngineOptions['wasm'];
  readonly #settings: object;
  #engine: JsEngine | undefined;

  /** The WebAssembly module loads on first use. */
  constructor(options: EngineOptions = {}) {
    this.#settings = engineSettings(options);
    this.#wasm = options.wasm;
  }

  /** Answers SELECT. Resolves once the query is planned; reading the stream drives the rest. */
  async queryBindings(query: QueryText, context: QueryContext = {}): Promise<BindingsStream> {
    return (await this.#expect('bindings', query, context)).execute();
  }

  /** Answers CONSTRUCT and DESCRIBE. */
  async queryQuads(query: QueryText, context: QueryContext = {}): Promise<QuadStream> {
    return (await this.#expect('quads', query, context)).execute();
  }

  /** Answers ASK. Without `onWarning`, an answer that may be wrong rejects with `INCOMPLETE`. */
  async queryBoolean(query: QueryText, context: QueryContext = {}): Promise<boolean> {
    return (await this.#expect('boolean', query, context)).execute();
  }

  /** Parses a query of any form. Nothing is sent before the result's `execute()`. */
  async query(query: QueryText, context: QueryContext = {}): Promise<QueryResult> {
    return resultOf(await this.#parse(query, context), context);
  }

  /** Probes the sources and plans the query, without running it. */
  async explain<Mode extends ExplainMode = 'physical'>(
    query: QueryText,
    context: QueryContext = {},
    mode: Mode = 'physical' as Mode,
  ): Promise<Explained<Mode>> {
    if (mode !== 'physical' && mode !== 'physical-json') {
      const message = 'The explain mode must be physical or physical-json';
      throw new LdfedError({ code: 'INVALID_OPTION', message });
    }
    const execution = await this.#parse(query, context);
    await execution.plan();
    execution.end();
    const explanation = execution.explain() as Explanation;
    const data = mode === 'physical' ? explanation.text : explanation;
    return { explain: true, type: mode, data: data as Explained<Mode>['data'] };
  }

  /** Runs a result, and writes it as SPARQL JSON or Turtle, or in another media type. */
  async resultToString(result: Writable, mediaType?: string): Promise<{ data: Stream<string> }> {
    await this.#load();
    return { data: serialize(result, mediaType) };
  }

  /** The media types of `resultToString`, each with its priority. */
  getResultMediaTypes(): Promise<Record<string, number>> {
    const ranked = Object.values(MEDIA_TYPES).flatMap((types) =>
      types.map((type, rank) => [type, (10 - rank) / 10] as const),
    );
    return Promise.resolve(Object.fromEntries(ranked));
  }

  /** Forgets what is cached about one source, or about all. */
  invalidateHttpCache(url?: string): Promise<void> {
    this.#engine?.invalidate(url === undefined ? undefined : String(url));
    return Promise.resolve();
  }

  /** Bytes of WebAssembly memory, which all engines in a thread share. */
  async memoryUsage(): Promise<{ used: number; reserved: number }> {
    const { memory } = await this.#load();
    return { used: memoryInUse(), reserved: memory.buffer.byteLength };
  }

  async #load(): Promise<{ engine: JsEngine; memory: WebAssembly.Memory }> {
    const memory = await loadWasm(this.#wasm).catch((cause: unknown) => {
      const message = `The WebAssembly module could not be loaded (${String(cause)}). The engine's wasm option says where it is.`;
      throw new LdfedError({ code: 'INTERNAL', message }, { cause });
    });
    if (!this.#engine) onPanic(failAll);
    return { engine: (this.#engine ??= new JsEngine(this.#settings)), memory };
  }

  async #parse(query: QueryText, context: QueryContext): Promise<Execution> {
    const bytes = typeof query === 'string' ? new TextEncoder().encode(query) : query;
    if (!(bytes instanceof Uint8Array)) {
      throw new LdfedError({ code: 'INVALID_OPTION', message: 'The query must be a string' });
    }
    const settings = querySettings(context);
    const { fetch, id } = transport(context.fetch);
    const initial = [...(context.initialBindings ?? [])];
    const [, text, headers] = encode(
      initial.map(([variable, term]) => [new Literal(variable.value, '', XSD_STRING), term]),
    );
    const { engine } = await this.#load();
    const live = attempt(() =>
      engine.query(bytes, { ...settings, transportId: id }, text, headers, fetch),
    );
    return new Execution(live, context);
  }

  async #expect<Type extends QueryResult['resultType']>(
    type: Type,
    query: QueryText,
    context: QueryContext,
  ): Promise<Extract<QueryResult, { resultType: Type }>> {
    const execution = await this.#parse(query, context);
    if (execution.resultType !== type) {
      execution.end();
      const message = `The query is ${FORMS[execution.resultType]}`;
      throw new LdfedError({ code: 'WRONG_QUERY_FORM', message });
    }
    return resultOf(execution, context) as Extract<QueryResult, { resultType: Type }>;
  }
}
