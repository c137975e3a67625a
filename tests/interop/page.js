import assert from 'node:assert/strict';
import { launchBrowser, startEnginePage } from '../support/browser.js';
import { toQuads } from '../servers/rdf.js';
import { fromSparqlJson } from '../support/oracle.js';

/**
 * The built engine in headless Chromium, on an origin of its own. `answer(query, context)` runs a
 * query on a new engine and gives what the oracle would. It fails unless the answer is complete.
 */
export async function openEnginePage() {
  const browser = await launchBrowser();
  const site = await startEnginePage();
  const page = await browser.newPage();
  await page.goto(site.url);

  async function answer(query, context) {
    const { format, text, warnings } = await page.evaluate(runInPage, { query, context });
    assert.deepEqual(warnings, []);
    return format === 'application/n-triples' ? toQuads(text) : fromSparqlJson(JSON.parse(text));
  }

  return { answer, close: () => Promise.all([browser.close(), site.close()]) };
}

async function runInPage({ query, context }) {
  const { QueryEngine } = await import('/index.js');
  const engine = new QueryEngine();
  const warnings = [];
  const result = await engine.query(query, {
    ...context,
    onWarning: (each) => warnings.push(each),
  });
  const format =
    result.resultType === 'quads' ? 'application/n-triples' : 'application/sparql-results+json';
  const { data } = await engine.resultToString(result, format);
  return { format, text: (await data.toArray()).join(''), warnings };
}
