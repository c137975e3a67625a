import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { assertSameAnswer } from '../support/compare.js';
import {
  ALL_TRIPLES,
  answerOf,
  button,
  cells,
  demo,
  demoAnswer,
  demoFederation,
  DIST,
  download,
  embed,
  ending,
  eventually,
  html,
  overDocument,
  run,
  serve,
  stallingSource,
  tag,
  visit,
} from './support.js';

const ONE_TRIPLE = '<urn:s> <urn:p> "one" .';
const isEditor = ({ url }) => url.includes('editor');

/** The policies that the reference gives: for a script of the page's origin, and of another. */
const [OWN_POLICY, CDN_POLICY] = [
  ...readFileSync(new URL('../../docs/widget.md', import.meta.url), 'utf8').matchAll(
    /^Content-Security-Policy:([^`]+)/gm,
  ),
].map(([, policy]) => policy.replace(/\s+/g, ' ').trim());
const TRUSTED_TYPES = "; require-trusted-types-for 'script'; trusted-types ldfed";

/** Opens the demo's puffin query under a policy, and collects what the policy blocks. */
async function underPolicy(t, policy, { fromCdn }) {
  const { sources, servers } = await demoFederation();
  const cdn = fromCdn ? await serve(t, 'static', { root: DIST }) : undefined;
  const header = policy
    .replaceAll('https://cdn.example', cdn?.origin)
    .replace('https://data.example', servers.map(({ origin }) => origin).join(' '));
  const host = await serve(t, 'static', {
    root: fromCdn ? undefined : DIST,
    headers: { 'content-security-policy': header },
    files: {
      '/index.html': html(tag(sources, demo.puffins), `${cdn?.origin ?? ''}/widget.js`).replace(
        /<link.*>/,
        '',
      ),
    },
  });
  const violations = [];
  const prepare = async (page) => {
    await page.exposeFunction('violated', (text) => violations.push(text));
    await page.addInitScript(() =>
      addEventListener('securitypolicyviolation', (event) =>
        window.violated(`${event.effectiveDirective} ${event.blockedURI}`),
      ),
    );
  };
  const page = await visit(t, host.url, { prepare });
  return { page, widget: page.locator('ldfed-query'), violations };
}

for (const [name, policy, fromCdn] of [
  ["the page's origin", OWN_POLICY, false],
  ['another origin', CDN_POLICY, true],
]) {
  test(`a script from ${name} works in full under the documented policy and Trusted Types`, async (t) => {
    const { page, widget, violations } = await underPolicy(t, policy + TRUSTED_TYPES, { fromCdn });
    assert.equal(await run(widget), 'Complete');
    assertSameAnswer(await answerOf(widget), demoAnswer(demo.puffins));
    assert.match((await download(widget, 'CSV')).text, /^site,count,reserveSince\r\n/);
    await widget.getByRole('tab', { name: 'Plan' }).click();
    await widget.locator('.graph').first().waitFor();
    await widget.locator('.cm-content').click();
    await page.keyboard.type(' )');
    await widget.locator('.cm-lintRange-error').first().waitFor();

    const display = (selector) =>
      widget.locator(selector).evaluate((node) => getComputedStyle(node).display);
    assert.equal(await display('.run-bar'), 'flex');
    assert.equal(await display('.cm-scroller'), 'flex');
    assert.deepEqual(violations, []);
  });
}

test('a policy that forbids the worker is named as the likely cause', async (t) => {
  const policy = CDN_POLICY.replace('blob:', '');
  const { widget, violations } = await underPolicy(t, policy, { fromCdn: true });
  assert.equal(await run(widget), 'Failed');
  assert.match(await widget.locator('.notice').textContent(), /worker-src/);
  await eventually(() => assert.match(violations.join(), /worker-src blob/));
});

test('without autorun nothing is asked of a source, and the engine is not loaded', async (t) => {
  const server = await serve(t, 'file', { data: ONE_TRIPLE });
  const { widget, host } = await embed(t, tag([server.source], ALL_TRIPLES));
  await widget.locator('.cm-content').waitFor();
  assert.equal(await widget.evaluate(({ status }) => status), 'idle');
  assert.equal(server.requests.length, 0);
  assert.deepEqual(
    host.requests.filter(({ url }) => /wasm|worker/.test(url)),
    [],
  );
  assert.equal(await run(widget), 'Complete');
});

test('the query may be an attribute or text, and a source a relative URL', async (t) => {
  const { page } = await embed(
    t,
    `<ldfed-query sources="./a.ttl" query="SELECT ?o { ?s <urn:p> ?o }" autorun></ldfed-query>
     <ldfed-query sources="file@/a.ttl" autorun>
       SELECT ?s {
         ?s &lt;urn:p> ?o
       }
     </ldfed-query>`,
    { files: { '/a.ttl': ONE_TRIPLE } },
  );
  const [first, second] = await page.locator('ldfed-query').all();
  assert.deepEqual(await cells(first), [['one']]);
  assert.deepEqual(await cells(second), [['urn:s']]);
  assert.equal(await second.evaluate(({ query }) => query), 'SELECT ?s {\n  ?s <urn:p> ?o\n}');
});

test('readonly lets the query be run but nothing be changed', async (t) => {
  const { page, widget } = await overDocument(t, ONE_TRIPLE, ALL_TRIPLES, 'readonly');
  await widget.locator('.cm-content').click();
  await page.keyboard.type('x');
  assert.equal(await widget.evaluate(({ query }) => query), ALL_TRIPLES);
  assert.equal(await widget.getByRole('button', { name: /Add|Remove/ }).count(), 0);
  await widget.getByRole('tab', { name: 'Plan' }).click();
  assert.ok(await widget.getByLabel('Heuristic pruning').isDisabled());
  assert.equal(await run(widget), 'Complete');
});

test('results-only shows the answer and its status, and never loads the editor', async (t) => {
  const { widget, host, status } = await overDocument(t, ONE_TRIPLE, ALL_TRIPLES, 'results-only');
  assert.equal(status, 'Complete');
  assert.deepEqual(await cells(widget), [['urn:s', 'urn:p', 'one']]);
  assert.equal(await widget.locator('[part=editor], [part=sources], #tab-Plan').count(), 0);
  assert.equal(host.requests.filter(isEditor).length, 0);

  await widget.evaluate((element) => (element.resultsOnly = false));
  await widget.locator('.cm-content').waitFor();
  assert.equal(host.requests.filter(isEditor).length, 1);
});

test('the editor of a widget far down the page loads when it is scrolled to', async (t) => {
  const { widget, host } = await embed(
    t,
    `<div style="height: 300vh"></div>${tag([], 'ASK {}', 'autorun')}`,
  );
  await ending(widget);
  assert.equal(host.requests.filter(isEditor).length, 0);
  await widget.scrollIntoViewIfNeeded();
  await widget.locator('.cm-content').waitFor();
});

test('properties drive it, even if set before it is defined, and events report the run', async (t) => {
  const { page } = await embed(
    t,
    `<ldfed-query></ldfed-query><script>
      window.events = [];
      for (const type of ['start', 'progress', 'rows', 'end']) {
        addEventListener('ldfed-' + type, ({ detail }) => events.push([type, detail]));
      }
      Object.assign(document.querySelector('ldfed-query'), {
        query: 'SELECT ?o ?constructor { ?s ?p ?o }',
        sources: [{ type: 'serialized', value: '<urn:s> <urn:p> "un"@fr .', mediaType: 'text/turtle' }],
      });
    </script>`,
  );
  const { outcome, results, events } = await page
    .locator('ldfed-query')
    .evaluate(async (widget) => ({
      outcome: await widget.run(),
      results: widget.results,
      events: window.events,
    }));
  const bindings = [{ o: { type: 'literal', value: 'un', 'xml:lang': 'fr' } }];
  assert.deepEqual(outcome, { status: 'complete', warnings: [] });
  assert.deepEqual(results, { head: { vars: ['o', 'constructor'] }, results: { bindings } });
  assert.deepEqual(
    events.filter(([type]) => type !== 'progress'),
    [
      ['start', null],
      ['rows', bindings],
      ['end', outcome],
    ],
  );
  assert.equal(events.findLast(([type]) => type === 'progress')[1].rows, 1);
});

test("the page's styles stay out, and the theme properties come in", async (t) => {
  const { page, widget } = await embed(
    t,
    `<style>
      body { color: red; letter-spacing: 9px }
      button, .run-bar { display: none !important }
      ldfed-query { --ldfed-accent: rgb(1, 2, 3) }
    </style>${tag([], 'ASK {}')}<p class="notice error">Outside</p>`,
  );
  const style = (locator, name) =>
    locator.evaluate((node, name) => getComputedStyle(node)[name], name);
  assert.ok(await button(widget, 'Run').isVisible());
  assert.equal(await style(button(widget, 'Run'), 'backgroundColor'), 'rgb(1, 2, 3)');
  assert.equal(await style(widget.locator('.status'), 'letterSpacing'), 'normal');
  assert.equal(await style(page.getByText('Outside'), 'paddingLeft'), '0px');

  const isDark = async () =>
    Number(/\d+/.exec(await style(widget.locator('.widget'), 'backgroundColor'))) < 128;
  assert.equal(await isDark(), false);
  await page.emulateMedia({ colorScheme: 'dark' });
  assert.equal(await isDark(), true);
  await widget.evaluate((element) => (element.theme = 'light'));
  assert.equal(await isDark(), false);
  await page.emulateMedia({ colorScheme: 'light' });
  await widget.evaluate((element) => element.setAttribute('theme', 'dark'));
  assert.equal(await isDark(), true);
});

test('several widgets share a page, and stopping one leaves the other running', async (t) => {
  const [a, b] = [await stallingSource(t), await stallingSource(t)];
  const { page } = await embed(
    t,
    [a, b].map(({ server }) => tag([server.source], ALL_TRIPLES, 'autorun')).join(''),
  );
  const [first, second] = await page.locator('ldfed-query').all();
  await eventually(() => assert.ok(a.held.length > 0 && b.held.length > 0));
  await button(first, 'Stop').click();
  b.release();
  assert.equal(await ending(first), 'Stopped');
  assert.equal(await ending(second), 'Complete');
  assert.equal((await answerOf(second)).length, 250);
});

test('a widget that is moved keeps running, and one that is removed stops', async (t) => {
  const { server, held } = await stallingSource(t);
  const { page, widget } = await embed(t, tag([server.source], ALL_TRIPLES, 'autorun'));
  await eventually(() => assert.ok(held.length > 0));
  await widget.evaluate((element) => document.body.append(element));
  assert.equal(await widget.evaluate(({ status }) => status), 'running');
  await widget.evaluate((element) => (window.removed = element).remove());
  await eventually(() => assert.ok(held.every(({ aborted }) => aborted)));

  await page.evaluate(() => document.body.append(window.removed));
  assert.equal(await ending(widget), 'Stopped');
  await widget.locator('.cm-content').waitFor();
});

test('importing the widget where there is no DOM does not throw', async () => {
  const { LdfedQueryElement } = await import('../../pkg/dist/widget.js');
  assert.equal(typeof LdfedQueryElement, 'function');
});
