import type { ErrorDetails } from '../api/error.js';
import type { Progress, Warning } from '../api/report.js';

export type QueryStatus = 'idle' | 'running' | 'complete' | 'incomplete' | 'stopped' | 'failed';

/** An RDF term as the SPARQL JSON results format writes it. */
export interface Term {
  type: 'uri' | 'literal' | 'bnode';
  value: string;
  'xml:lang'?: string;
  datatype?: string;
}

/** The SPARQL JSON results format. Triples bind `subject`, `predicate` and `object`. */
export interface SparqlResults {
  head: { vars?: string[] };
  results?: { bindings: Record<string, Term>[] };
  boolean?: boolean;
}

export interface QueryOutcome {
  status: Exclude<QueryStatus, 'idle' | 'running'>;
  warnings: Warning[];
  /** Present when `status` is `failed`. */
  error?: ErrorDetails;
}

export interface LdfedQueryEventMap extends HTMLElementEventMap {
  'ldfed-change': CustomEvent<null>;
  'ldfed-start': CustomEvent<null>;
  'ldfed-progress': CustomEvent<Progress>;
  'ldfed-rows': CustomEvent<Record<string, Term>[]>;
  'ldfed-end': CustomEvent<QueryOutcome>;
}
