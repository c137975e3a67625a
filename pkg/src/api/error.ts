export type ErrorCode =
  | 'SYNTAX'
  | 'UPDATE_REFUSED'
  | 'UNSUPPORTED'
  | 'WRONG_QUERY_FORM'
  | 'INVALID_SOURCE'
  | 'INVALID_OPTION'
  | 'NETWORK'
  | 'CORS'
  | 'MIXED_CONTENT'
  | 'TIMEOUT'
  | 'HTTP_STATUS'
  | 'BAD_RESPONSE'
  | 'PAGING_LOOP'
  | 'URL_REFUSED'
  | 'INCOMPLETE'
  | 'ABORTED'
  | 'QUERY_TOO_LARGE'
  | 'QUERY_TOO_DEEP'
  | 'TOO_MANY_SOURCES'
  | 'RESPONSE_TOO_LARGE'
  | 'MEMORY_LIMIT'
  | 'INTERNAL';

export interface ErrorDetails {
  code: ErrorCode;
  message: string;
  source?: string;
  status?: number;
  line?: number;
  column?: number;
}

/** Every failure of the engine. `code` is stable; the message is for people. */
export class LdfedError extends Error {
  override readonly name = 'LdfedError';
  readonly code: ErrorCode;
  /** The URL of the source at fault. */
  readonly source?: string;
  /** The HTTP status, with `HTTP_STATUS`. */
  readonly status?: number;
  /** The place in the query, or in the document `source`. Both count from 1. */
  readonly line?: number;
  readonly column?: number;

  constructor(details: ErrorDetails, options?: { cause?: unknown }) {
    super(details.message, options);
    this.code = details.code;
    this.source = details.source;
    this.status = details.status;
    this.line = details.line;
    this.column = details.column;
  }
}
