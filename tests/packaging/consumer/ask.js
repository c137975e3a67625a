import { QueryEngine } from 'ldfed';

/** A query's answer as SPARQL JSON, which can leave a page, a worker or a process. */
export async function ask({ query, sources, engineOptions }) {
  const engine = new QueryEngine(engineOptions);
  const result = await engine.query(query, { sources });
  const { data } = await engine.resultToString(result, 'application/sparql-results+json');
  return JSON.parse((await data.toArray()).join(''));
}
