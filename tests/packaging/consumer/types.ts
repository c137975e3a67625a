import type * as RDF from '@rdfjs/types';
import { BindingsFactory, DataFactory, LdfedError, QueryEngine } from 'ldfed';
import type { ErrorCode, Explanation, QueryContext, Warning } from 'ldfed';
import 'ldfed/widget';

const engine = new QueryEngine({ concurrency: 2 });

export const queryable: RDF.StringSparqlQueryable<
  RDF.BindingsResultSupport & RDF.QuadsResultSupport & RDF.BooleanResultSupport
> = engine;
export const general: RDF.StringQueryable<unknown> = engine;
export const terms: RDF.DataFactory = new DataFactory();
export const bindings: RDF.BindingsFactory = new BindingsFactory();

const context: QueryContext = {
  sources: ['https://example.org/sparql', { type: 'brtpf', value: 'https://example.org/brtpf' }],
  signal: AbortSignal.timeout(1000),
};

const rows = await engine.queryBindings('', context);
export const stream: RDF.ResultStream<RDF.Bindings> = rows;
export const all: RDF.Bindings[] = await rows.toArray();
export const warnings: readonly Warning[] = rows.warnings;
export const quads: RDF.Quad[] = await (await engine.queryQuads('', context)).toArray();
export const truth: boolean = await engine.queryBoolean('', context);
export const plan: Explanation = (await engine.explain('', context, 'physical-json')).data;

for await (const row of rows) {
  // @ts-expect-error A variable may be unbound.
  console.log(row.get('name').value);
}

// @ts-expect-error There is no such type of source.
await engine.queryBindings('', { sources: [{ type: 'sql', value: '' }] });

export const codeOf = (error: unknown): ErrorCode | undefined =>
  error instanceof LdfedError ? error.code : undefined;

export const query: string = document.createElement('ldfed-query').query;
