/** Why an answer may differ from the answer over the merge of the sources. */
export type WarningCode =
  | 'PRUNED'
  | 'LOCALITY_ASSUMED'
  | 'SOURCE_FAILED'
  | 'SERVICE_FAILED'
  | 'TRUNCATED'
  | 'PARTIAL_RESULT'
  | 'BLANK_NODES';

export interface Warning {
  code: WarningCode;
  message: string;
  /** The source's URL. */
  source?: string;
  /** Of the decomposition, with `PRUNED` and `LOCALITY_ASSUMED`. */
  density?: number;
}

export type InterfaceName = 'sparql' | 'tpf' | 'brtpf' | 'document';

export interface SourceReport {
  /** Without credentials. A document given as text is `serialized:` and its place in `sources`. */
  url: string;
  /** Absent until the source has been opened. */
  interface?: InterfaceName;
  requests: number;
  /** Requests that are open now. */
  active: number;
  /** Of response bodies, after decompression. */
  bytes: number;
  rows: number;
  /** Milliseconds, summed over its requests. */
  time: number;
  /** Requests that failed, whether or not a retry made up for them. */
  failures: number;
  /** The message of the last failure. */
  lastFailure?: string;
}

export type RequestPurpose = 'discovery' | 'probe' | 'scan' | 'bind' | 'query' | 'check';

export interface RequestReport {
  /** An index into `Report.sources`. */
  source: number;
  purpose: RequestPurpose;
  /** Milliseconds since the query began. */
  start: number;
  /** Absent while the request is open. */
  end?: number;
  /** Absent if no response came. */
  status?: number;
  bytes: number;
}

export interface Progress {
  phase: 'planning' | 'running' | 'done' | 'failed' | 'cancelled';
  /** Milliseconds since the query began. */
  elapsed: number;
  /** Rows or triples produced so far. */
  rows: number;
  requests: number;
  bytes: number;
  /** True once the query is done with no warning. */
  complete: boolean;
  warnings: Warning[];
  sources: SourceReport[];
}

export interface Report extends Progress {
  /** The first 10,000 requests. */
  timeline: RequestReport[];
}
