import type { SparqlResults, Term } from '../types.js';

/** One term, or none, for each column. */
export type Row = (Term | undefined)[];

export type ResultType = 'bindings' | 'quads' | 'boolean';

/** What a run has delivered so far. */
export interface Answer {
  resultType: ResultType;
  columns: string[];
  rows: Row[];
  boolean?: boolean;
}

export const TRIPLE_COLUMNS = ['subject', 'predicate', 'object'];

export function toBinding(columns: string[], row: Row): Record<string, Term> {
  return Object.fromEntries(row.flatMap((term, index) => (term ? [[columns[index], term]] : [])));
}

export function toSparqlResults({ resultType, columns, rows, boolean }: Answer): SparqlResults {
  if (resultType === 'boolean') return { head: {}, boolean };
  return {
    head: { vars: [...columns] },
    results: { bindings: rows.map((row) => toBinding(columns, row)) },
  };
}
