import assert from 'node:assert/strict';
import { cp } from 'node:fs/promises';
import { datasets, queries, startFederation } from '../../examples/demo/federation.js';
import { assertSameAnswer } from '../support/compare.js';
import { answerOver, fromSparqlJson } from '../support/oracle.js';

/** Oxigraph's answer over the merge of the demo federation. It must have rows. */
export function demoAnswer(query) {
  const answer = answerOver(
    datasets.map(({ data }) => data),
    query,
  );
  assert.notEqual(answer.length, 0);
  return answer;
}

/** Starts the demo federation, and gives a query over all of it with a check of its answer. */
export async function startJob() {
  const { sources, close } = await startFederation();
  const { query } = queries.find(({ name }) => name === 'puffins');
  const expected = demoAnswer(query);
  const check = (json) => assertSameAnswer(fromSparqlJson(json), expected);
  return { job: { query, sources }, check, close };
}

export const copyConsumer = (folder) =>
  cp(new URL('consumer', import.meta.url), folder, { recursive: true });

/** Runs the job in Node, after `preamble`, in a project that holds the consumer. */
export async function askInNode(project, job, preamble = '') {
  const script = `
    import { ask } from './ask.js';
    const job = ${JSON.stringify(job)};
    ${preamble}
    console.log(JSON.stringify(await ask(job)));`;
  return JSON.parse(await project.run('node', [await project.write('script.js', script)]));
}
