import type { ResultType } from './answer.js';

export interface Format {
  name: string;
  mediaType: string;
  extension: string;
  /** Spreadsheets open it, so its cells must not start a formula. */
  spreadsheet?: boolean;
}

export const TURTLE: Format = { name: 'Turtle', mediaType: 'text/turtle', extension: 'ttl' };

const STRUCTURED: Format[] = [
  { name: 'JSON', mediaType: 'application/sparql-results+json', extension: 'json' },
  { name: 'XML', mediaType: 'application/sparql-results+xml', extension: 'xml' },
];

export const FORMATS: Record<ResultType, Format[]> = {
  bindings: [
    { name: 'CSV', mediaType: 'text/csv', extension: 'csv', spreadsheet: true },
    { name: 'TSV', mediaType: 'text/tab-separated-values', extension: 'tsv', spreadsheet: true },
    ...STRUCTURED,
  ],
  boolean: STRUCTURED,
  quads: [TURTLE, { name: 'N-Triples', mediaType: 'application/n-triples', extension: 'nt' }],
};
