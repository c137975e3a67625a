import type * as RDF from '@rdfjs/types';
import type { Warning } from './report.js';

/** `qpf` is an alias of `tpf`. `file` is a document by URL, `serialized` one given as text. */
export type SourceType = 'sparql' | 'tpf' | 'qpf' | 'brtpf' | 'file' | 'serialized';

export interface SourceOptions {
  /** Detected when absent. A brTPF server looks like a TPF server, so it must be declared. */
  type?: SourceType;
  /** The URL or, for `serialized`, the document. */
  value: string;
  /** A document's format. By default it is taken from the response, the URL or the text. */
  mediaType?: string;
  /** The base of a document's relative IRIs. */
  baseIRI?: string;
  /** Sent to this source's origin only. Most headers cause a CORS preflight. */
  headers?: Record<string, string>;
  credentials?: 'omit' | 'same-origin' | 'include';
  /** The graphs that make up an endpoint's default graph. */
  defaultGraph?: string | string[];
  /** The most bindings in one request. */
  blockSize?: number;
  /** Rows in one response. An endpoint with a page size is asked for no more at a time. */
  pageSize?: number;
  /** The most requests at a time to this source's host. */
  concurrency?: number;
}

export type Source = string | SourceOptions;

/** `adaptive` is the default. The others are Heling and Acosta's four configurations. */
export type PlannerPreset =
  'adaptive' | 'baseline' | 'decomposer' | 'decomposer+pruning' | 'decomposer+pruning+pbj';

export interface PlannerSwitches {
  /** Sends exclusive groups to their endpoint as one subexpression. Default: true. */
  decomposer?: boolean;
  /** Sends bindings in blocks to the interfaces that take them. Default: true. */
  polymorphicBindJoin?: boolean;
  /** Everything beyond the paper: run-time choices, stars, pushdown. Default: true. */
  adaptive?: boolean;
  /** Heuristic source pruning. It can lose answers. Default: false. */
  pruning?: boolean;
  /** Lusail's locality-aware grouping. It can lose answers. Default: false. */
  localityGrouping?: boolean;
}

export interface Limits {
  /** Default: 1 MiB. */
  queryBytes?: number;
  /** Default: 1,024. */
  sources?: number;
  /** Of one response. Default: 1 GiB. */
  responseBytes?: number;
  /** Of the WebAssembly heap in use, which all engines in a thread share. Default: 1 GiB. */
  memoryBytes?: number;
}

export interface QueryContext {
  /** May be left out when the query names its sources with SERVICE. */
  sources?: readonly Source[];
  baseIRI?: string;
  /** Replaces the global `fetch`. It is called with a URL string and an init object. */
  fetch?: typeof fetch;
  /** Goes on without a source that fails, and marks the result incomplete. */
  lenient?: boolean;
  signal?: AbortSignal;
  /** An alias of `signal`. */
  httpAbortSignal?: AbortSignal;
  /** Milliseconds that a server may stay silent. Default: 60,000. */
  httpTimeout?: number;
  /** Retries of one request. Default: 4. */
  httpRetryCount?: number;
  /** Milliseconds before the first retry; each further one waits twice as long. Default: 200. */
  httpRetryDelay?: number;
  initialBindings?: RDF.Bindings;
  /** The value of `NOW()`. */
  queryTimestamp?: Date;
  planner?: PlannerPreset | PlannerSwitches;
  /** The origins that SERVICE may call. By default, any. */
  serviceOrigins?: readonly string[];
  limits?: Limits;
  /** Called with each reason why the answer may be incomplete. */
  onWarning?: (warning: Warning) => void;
}

export interface EngineOptions {
  /** Where the WebAssembly module is, if not beside the script. */
  wasm?: string | URL | BufferSource | WebAssembly.Module;
  /** The most requests at a time to one host, over all the engine's queries. Default: 5. */
  concurrency?: number;
  /** Milliseconds for which controls, probes and documents are kept. Default: 60,000. */
  cacheTtl?: number;
  /** The most rows that the cache holds. Default: 100,000. */
  cacheSize?: number;
}
