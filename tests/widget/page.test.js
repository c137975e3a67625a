import assert from 'node:assert/strict';
import { test } from 'node:test';
import { queries } from '../../examples/demo/federation.js';
import { assertSameAnswer } from '../support/compare.js';
import { fromSparqlJson } from '../support/oracle.js';
import {
  answerOf,
  button,
  demo,
  demoAnswer,
  ending,
  eventually,
  holdBack,
  openDemoPage,
  run,
  serve,
  visit,
} from './support.js';

/** Made by the first release. It must open the same form for ever: never edit it. */
const VERSION_1_LINK =
  '#v=1&source=brtpf%40https%3A%2F%2Fa.example%2Fdata%3Fx%3D1%26y%3D2' +
  '&source=https%3A%2F%2Fb.example%2Fsparql&pruning=1&lenient=1' +
  '&query=SELECT+*+%7B%0A++%3Fs+%3Fp+%22caf%C3%A9+%2B+100%25+%26+%23%22%0A%7D';

const formOf = (widget) =>
  widget.evaluate(({ query, sources, pruning, lenient, status }) => ({
    query,
    sources,
    pruning,
    lenient,
    status,
  }));

/** Notes each request to a host other than loopback, and keeps it from being sent. */
function watchOutside() {
  const outside = [];
  const prepare = (page) =>
    page.context().route(
      (url) => url.hostname !== '127.0.0.1',
      (route) => {
        outside.push(route.request().url());
        return route.fulfill({ status: 403, headers: { 'access-control-allow-origin': '*' } });
      },
    );
  return { outside, prepare };
}

/** Rows reach the page before the reports that follow them, so this lets it catch up. */
function progressReports(widget, count) {
  return widget.evaluate(
    (element, left) =>
      new Promise((resolve) => {
        element.addEventListener('ldfed-progress', () => --left || resolve());
        element.addEventListener('ldfed-end', () => resolve());
      }),
    count,
  );
}

test('a join across all three interfaces shows rows before its last request is answered', async (t) => {
  const { widget, servers } = await openDemoPage(t);
  assert.deepEqual(await widget.locator('.source .badge').allTextContents(), [
    'SPARQL',
    'TPF',
    'brTPF',
  ]);
  assert.equal(new Set(servers.map(({ origin }) => origin)).size, 3);

  // The servers answer in rounds, and only while the page has no row to show.
  const holdAll = () => servers.map((server) => holdBack(server));
  const heldBy = (round) => round.flatMap(({ held }) => held);
  let round = holdAll();
  await button(widget, 'Run').click();
  for (;;) {
    await eventually(() =>
      assert.ok(heldBy(round).length > 0, 'all was answered before any row showed'),
    );
    await progressReports(widget, 3);
    if (await widget.getByRole('gridcell').first().isVisible()) break;
    const answered = round;
    round = holdAll();
    for (const { release } of answered) release();
  }
  assert.ok(heldBy(round).some(({ end }) => end === undefined));
  assert.equal(await widget.locator('.status').textContent(), 'Running');

  for (const { release } of round) release();
  assert.equal(await ending(widget), 'Complete');
  assertSameAnswer(await answerOf(widget), demoAnswer(demo['three-interfaces']));
});

test("each of the demo's examples gives Oxigraph's answer over the merge", async (t) => {
  const { page, widget } = await openDemoPage(t);
  for (const { title, query } of queries) {
    await button(page, title).click();
    assert.equal(await run(widget), 'Complete', title);
    const expected = demoAnswer(query);
    assert.ok(expected === true || expected.length > 0, title);
    const results = JSON.parse(await widget.evaluate(({ results }) => JSON.stringify(results)));
    assertSameAnswer(fromSparqlJson(results), expected, { message: title });
  }
});

test('the static files work from any folder, and no preset is contacted before Run', async (t) => {
  const { outside, prepare } = watchOutside();
  const host = await serve(t, 'static', { root: new URL('../../www', import.meta.url) });
  const page = await visit(t, `${host.url}dist/`, { prepare });
  const widget = page.locator('ldfed-query');
  await widget.locator('.source').first().waitFor();

  const examples = await page.locator('nav [aria-current]').all();
  const presets = await page.locator('nav [aria-pressed]').all();
  assert.ok(examples.length > 0 && presets.length > 0);
  for (const example of examples) await example.click();
  for (const preset of presets) {
    if ((await preset.getAttribute('aria-pressed')) === 'false') await preset.click();
  }
  assert.equal((await formOf(widget)).sources.length, presets.length);
  // An edit starts the engine, to check the syntax.
  await widget.locator('.cm-content').click();
  await page.keyboard.type(' )');
  await widget.locator('.query-problem').waitFor();
  assert.deepEqual(outside, []);

  await examples[0].click();
  await run(widget);
  assert.deepEqual([...new Set(outside.map((url) => new URL(url).host))], ['query.wikidata.org']);

  // Each example is well-formed: it gets as far as the refusal that stands in for its source.
  for (const example of examples) {
    await example.click();
    await run(widget);
    assert.equal(await widget.locator('.notice code').textContent(), 'HTTP_STATUS');
  }
});

test('a version 1 link fills in the form and waits for Run', async (t) => {
  const { outside, prepare } = watchOutside();
  const { widget } = await openDemoPage(t, { fragment: VERSION_1_LINK, prepare });
  await widget.locator('.cm-line', { hasText: 'café' }).waitFor();
  assert.deepEqual(await formOf(widget), {
    query: 'SELECT * {\n  ?s ?p "café + 100% & #"\n}',
    sources: [
      { type: 'brtpf', value: 'https://a.example/data?x=1&y=2' },
      { value: 'https://b.example/sparql' },
    ],
    pruning: true,
    lenient: true,
    status: 'idle',
  });
  assert.ok(await widget.getByText('Pruning on').isVisible());
  assert.deepEqual(outside, []);
});

test('a share link is copied, and brings back the form without its secrets', async (t) => {
  const { page, widget, servers, sources } = await openDemoPage(t, {
    permissions: ['clipboard-read', 'clipboard-write'],
  });
  await button(page, 'Where are the puffins?').click();
  await widget.evaluate((element) => {
    const [first, ...rest] = element.sources;
    const value = first.value.replace('//', '//user:secret@');
    element.sources = [{ ...first, value, headers: { authorization: 'secret' } }, ...rest];
  });
  await button(page, 'Share link').click();
  await page.getByText('Copied').waitFor();
  const link = await page.evaluate(() => navigator.clipboard.readText());
  assert.match(link, /#v=1&/);
  assert.doesNotMatch(link, /secret/);

  const opened = (await visit(t, link)).locator('ldfed-query');
  await opened.locator('.cm-content').waitFor();
  assert.deepEqual(await formOf(opened), {
    query: demo.puffins,
    sources,
    pruning: false,
    lenient: false,
    status: 'idle',
  });
  assert.deepEqual(
    servers.flatMap(({ requests }) => requests),
    [],
  );
  assert.equal(await run(opened), 'Complete');
});

test('a link of an unknown version is refused, not guessed at', async (t) => {
  const { page, widget } = await openDemoPage(t, { fragment: '#v=99&query=ASK+%7B%7D' });
  assert.match(await page.locator('#description').textContent(), /version 99/);
  assert.equal((await formOf(widget)).query, '');
});

test('the theme choice applies to the page and the widget', async (t) => {
  const { page, widget } = await openDemoPage(t, { colorScheme: 'light' });
  await page.getByLabel('Colour theme').selectOption('dark');
  for (const part of [page.locator('html'), widget.locator('.widget')]) {
    assert.equal(await part.evaluate((node) => getComputedStyle(node).colorScheme), 'dark');
  }
});
