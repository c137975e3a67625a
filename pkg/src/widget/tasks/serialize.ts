import type * as RDF from '@rdfjs/types';
import { BindingsFactory, type QueryEngine } from '../../index.js';
import type { Answer, Row } from '../model/answer.js';
import type { Format } from '../model/formats.js';
import { withoutFormulas } from './spreadsheet.js';
import { factory, toRdf } from './terms.js';

/** Writes the rows that the page sends over `port` with the engine's own serialisers. */
export async function serialize(
  engine: QueryEngine,
  head: Omit<Answer, 'rows'>,
  format: Format,
  port: MessagePort,
): Promise<Blob> {
  const answer = { ...head, rows: await receiveRows(port) };
  const { data } = await engine.resultToString(toResult(answer, format), format.mediaType);
  return new Blob(await data.toArray(), { type: format.mediaType });
}

function receiveRows(port: MessagePort): Promise<Row[]> {
  const rows: Row[] = [];
  return new Promise((resolve) => {
    port.onmessage = ({ data }: MessageEvent<Row[]>) => {
      if (data.length === 0) resolve(rows);
      else rows.push(...data);
    };
  });
}

function toResult(answer: Answer, format: Format): Parameters<QueryEngine['resultToString']>[0] {
  const { resultType, rows } = answer;
  if (resultType === 'boolean') return { resultType, execute: async () => answer.boolean === true };
  if (resultType === 'quads') return { resultType, execute: async () => quads(rows) };
  const variables = answer.columns.map((name) => factory.variable(name));
  return {
    resultType,
    metadata: async () => ({ variables }),
    execute: async () => bindings(rows, variables, format),
  };
}

function* quads(rows: Row[]): Iterable<RDF.Quad> {
  for (const row of rows) {
    const [subject, predicate, object] = row.map((term) => term && toRdf(term));
    yield factory.quad(
      subject as RDF.Quad_Subject,
      predicate as RDF.Quad_Predicate,
      object as RDF.Quad_Object,
    );
  }
}

function* bindings(rows: Row[], variables: RDF.Variable[], format: Format): Iterable<RDF.Bindings> {
  const bindingsFactory = new BindingsFactory();
  for (const row of rows) {
    yield bindingsFactory.bindings(
      row.flatMap((term, index): [RDF.Variable, RDF.Term][] =>
        term ? [[variables[index], toRdf(format.spreadsheet ? withoutFormulas(term) : term)]] : [],
      ),
    );
  }
}
