import type * as RDF from '@rdfjs/types';

/** The first of each kind is the default. */
export const MEDIA_TYPES = {
  solutions: [
    'application/sparql-results+json',
    'application/sparql-results+xml',
    'text/csv',
    'text/tab-separated-values',
  ],
  graphs: ['text/turtle', 'application/n-triples'],
};

type Awaitable<T> = T | Promise<T>;
type Items<T> = Awaitable<Iterable<T> | AsyncIterable<T>>;

/** What `query` gives, or rows of your own in the same shape. */
export type Writable =
  | {
      resultType: 'bindings';
      execute(): Items<RDF.Bindings>;
      metadata(): Awaitable<{ variables: RDF.Variable[] }>;
    }
  | { resultType: 'quads'; execute(): Items<RDF.Quad> }
  | { resultType: 'boolean'; execute(): Awaitable<boolean> };
