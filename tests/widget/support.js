import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { after, before } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { datasets, queries, startFederation } from '../../examples/demo/federation.js';
import { startSite } from '../../examples/demo/site.js';
import { startSource, startStatic } from '../servers/index.js';
import { launchBrowser } from '../support/browser.js';
import { answerOver, fromSparqlJson } from '../support/oracle.js';

export const DIST = new URL('../../pkg/dist', import.meta.url);
export const ALL_TRIPLES = 'SELECT ?s ?p ?o WHERE { ?s ?p ?o }';

/** The demo's queries by name. */
export const demo = Object.fromEntries(queries.map(({ name, query }) => [name, query]));

export const demoAnswer = (query) =>
  answerOver(
    datasets.map(({ data }) => data),
    query,
  );

let browser;
let federation;
before(async () => (browser = await launchBrowser()));
after(async () => {
  await browser.close();
  await (await federation)?.close();
});

/** The demo federation, shared by a file's tests, with empty logs and no interception. */
export async function demoFederation() {
  const shared = await (federation ??= startFederation());
  for (const server of shared.servers) {
    server.reset();
    server.intercept = undefined;
  }
  return shared;
}

/** A server that lasts as long as the test. */
export async function serve(t, type, options) {
  const server = await (type === 'static' ? startStatic(options) : startSource(type, options));
  t.after(() => server.close());
  return server;
}

/** Opens `url`. An uncaught error on the page fails the test. */
export async function visit(t, url, { prepare, ...options } = {}) {
  const context = await browser.newContext(options);
  const page = await context.newPage();
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.message));
  t.after(async () => {
    await context.close();
    assert.deepEqual(errors, []);
  });
  await prepare?.(page);
  await page.goto(url);
  return page;
}

export const html = (body, script = '/widget.js') => `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>Test</title><link rel="icon" href="/index.html">
<script type="module" src="${script}"></script>
<main><h1>Test</h1>${body}</main></html>`;

/** A `<ldfed-query>` as someone would write it. */
export function tag(sources, query, attributes = '') {
  const list = sources.map(({ type, value }) => (type ? `${type}@${value}` : value)).join(' ');
  return `<ldfed-query sources="${list}" ${attributes}>
    <script type="application/sparql-query">${query}</script>
  </ldfed-query>`;
}

/** Opens a page with `body`, served beside the package. `widget` is its first widget. */
export async function embed(t, body, { files, headers, ...options } = {}) {
  const host = await serve(t, 'static', {
    root: DIST,
    headers,
    files: { '/index.html': html(body), ...files },
  });
  const page = await visit(t, host.url, options);
  return { page, host, widget: page.locator('ldfed-query').first() };
}

/** Opens the page that `npm start` serves. */
export async function openDemoPage(t, { fragment = '', ...options } = {}) {
  const federation = await demoFederation();
  const site = await startSite(federation.sources);
  t.after(() => site.close());
  const page = await visit(t, site.url + fragment, options);
  await page.getByText('Public sources').waitFor();
  return { ...federation, site, page, widget: page.locator('ldfed-query') };
}

export const button = (scope, name) => scope.getByRole('button', { name, exact: true });

/** Waits until the widget shows that its run is over, and gives the words it shows. */
export async function ending(widget) {
  const status = widget.locator('.status', { hasText: /complete|stopped|failed/i });
  return status.textContent({ timeout: 120_000 });
}

export async function run(widget) {
  await button(widget, 'Run').click();
  return ending(widget);
}

/** The widget's answer, in the oracle's form. */
export async function answerOf(widget) {
  return fromSparqlJson(
    JSON.parse(await widget.evaluate(({ results }) => JSON.stringify(results))),
  );
}

/** The text of the cells that are drawn, row by row, once sorting and filtering have settled. */
export async function cells(widget) {
  await widget.locator('[role=grid]:not([aria-busy=true])').waitFor();
  return widget
    .locator('[role=rowgroup] [role=row]')
    .evaluateAll((rows) =>
      rows.map((row) => [...row.children].slice(1).map((cell) => cell.textContent)),
    );
}

export async function download(widget, format) {
  const [file] = await Promise.all([
    widget.page().waitForEvent('download'),
    button(widget, `Download ${format}`).click(),
  ]);
  return { name: file.suggestedFilename(), text: await readFile(await file.path(), 'utf8') };
}

/** Repeats `check` until it stops throwing. */
export async function eventually(check) {
  for (let attempt = 0; ; attempt++) {
    try {
      return await check();
    } catch (error) {
      if (attempt === 600) throw error;
      await sleep(50);
    }
  }
}

/** Holds back the server's replies to the requests that `matches` accepts, until `release`. */
export function holdBack(server, matches = () => true) {
  let release;
  const released = new Promise((resolve) => (release = resolve));
  const held = [];
  server.intercept = async (request) => {
    if (!matches(request)) return;
    held.push(request);
    await released;
  };
  return { held, release };
}

/** A TPF server with 250 triples, whose third page of 100 is held back. */
export async function stallingSource(t) {
  const data = Array.from({ length: 250 }, (_, n) => `<urn:s${n}> <urn:p> ${n} .`).join('\n');
  const server = await serve(t, 'tpf', { data, pageSize: 100 });
  return { server, ...holdBack(server, ({ params }) => Number(params.get('page')) >= 3) };
}

/** A widget that has run `query` over one Turtle document. */
export async function overDocument(t, data, query = ALL_TRIPLES, attributes = '') {
  const { source } = await serve(t, 'file', { data, mediaType: 'text/turtle' });
  const embedded = await embed(t, tag([source], query, `autorun ${attributes}`));
  return { ...embedded, status: await ending(embedded.widget) };
}
