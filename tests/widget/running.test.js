import assert from 'node:assert/strict';
import { test } from 'node:test';
import { text } from '../servers/service.js';
import {
  ALL_TRIPLES,
  answerOf,
  button,
  cells,
  download,
  embed,
  ending,
  eventually,
  holdBack,
  overDocument,
  run,
  serve,
  stallingSource,
  tag,
} from './support.js';

const sourceItem = (widget, { url }) => widget.locator('.source', { hasText: new URL(url).host });
const broken = (t) => serve(t, 'tpf', { data: '', intercept: () => text(403, 'Members only') });

test('sources are added and removed, and each shows its interface and figures', async (t) => {
  const tpf = await serve(t, 'tpf', { data: '<urn:a> <urn:p> 1, 2 .' });
  const brtpf = await serve(t, 'brtpf', { data: '<urn:b> <urn:p> 3 .' });
  const { widget } = await embed(t, tag([], 'SELECT ?o { ?s <urn:p> ?o }'));
  const add = async (url, type) => {
    await widget.getByLabel('Source URL').fill(url);
    await widget.getByLabel('Interface').selectOption({ label: type });
    await button(widget, 'Add').click();
  };
  await add(`  ${tpf.url} `, 'Auto');
  await add(brtpf.url, 'TPF');
  await add(brtpf.url, 'brTPF');
  await add('example.org/sparql', 'Auto');
  assert.match(await widget.getByRole('alert').textContent(), /https:\/\//);
  assert.deepEqual(await widget.evaluate(({ sources }) => sources), [
    { value: tpf.url },
    brtpf.source,
  ]);
  assert.deepEqual(await widget.locator('.source .badge').allTextContents(), ['Auto', 'brTPF']);

  assert.equal(await run(widget), 'Complete');
  assert.deepEqual(await widget.locator('.source .badge').allTextContents(), ['TPF', 'brTPF']);
  for (const server of [tpf, brtpf]) {
    const figures = await sourceItem(widget, server).locator('.source-figures').textContent();
    assert.match(figures, new RegExp(`^${server.requests.length} requests? · [1-9] rows?$`));
  }

  await button(widget, `Remove ${tpf.url}`).click();
  await run(widget);
  assert.deepEqual(await cells(widget), [['3xsd:integer']]);
});

test('a source that only SERVICE names is listed too', async (t) => {
  const server = await serve(t, 'sparql', { data: '<urn:a> <urn:p> 1 .' });
  const { widget } = await embed(t, tag([], `SELECT * { SERVICE <${server.url}> { ?s ?p ?o } }`));
  assert.equal(await run(widget), 'Complete');
  assert.match(await sourceItem(widget, server).textContent(), /SPARQL.*request/);
});

test('a document given as text is listed once, with its figures', async (t) => {
  const { source } = await serve(t, 'file', { data: '<urn:a> <urn:p> 1 .' });
  const { widget } = await embed(t, tag([source], ALL_TRIPLES));
  await widget.evaluate((element) => {
    element.sources = [...element.sources, { type: 'serialized', value: '<urn:b> <urn:p> 2 .' }];
  });
  assert.equal(await run(widget), 'Complete');
  assert.equal(await widget.locator('.source').count(), 2);
  assert.equal(await widget.locator('.source-figures').count(), 2);
});

test('progress shows while planning and while rows arrive', async (t) => {
  const { server, held, release } = await stallingSource(t);
  const slow = await serve(t, 'sparql', { data: '' });
  const probe = holdBack(slow);
  const { widget } = await embed(
    t,
    tag([server.source, slow.source], 'SELECT * { ?s <urn:p> ?o }', 'autorun'),
  );
  await sourceItem(widget, slow).and(widget.locator('.busy')).waitFor();
  assert.match(await widget.getByRole('status').textContent(), /Planning|Running/);

  probe.release();
  await widget.locator('.figures', { hasText: '200 rows' }).waitFor();
  await sourceItem(widget, server).getByText('200 rows').waitFor();
  assert.equal(await widget.getByRole('status').textContent(), 'Running');
  assert.ok(held.length > 0);

  release();
  assert.equal(await ending(widget), 'Complete');
  const requests = server.requests.length + slow.requests.length;
  assert.match(
    await widget.locator('.figures').textContent(),
    new RegExp(`^250 rows · ${requests} requests`),
  );
});

test('Stop aborts the open requests, keeps the rows, and Run works again', async (t) => {
  const { server, held, release } = await stallingSource(t);
  const { page, widget } = await embed(t, tag([server.source], ALL_TRIPLES, 'autorun'));
  await widget.locator('.figures', { hasText: '200 rows' }).waitFor();
  await eventually(() => assert.ok(held.length > 0));
  await button(widget, 'Stop').click();

  assert.equal(await ending(widget), 'Stopped');
  assert.match(await widget.locator('.notice').textContent(), /incomplete.*stopped/);
  await eventually(() => assert.ok(held.every(({ aborted }) => aborted)));
  await eventually(() => assert.equal(page.workers().length, 0));
  assert.equal((await answerOf(widget)).length, 200);
  const partial = await download(widget, 'JSON');
  assert.equal(partial.name, 'results-incomplete.json');
  assert.equal(JSON.parse(partial.text).results.bindings.length, 200);

  release();
  assert.equal(await run(widget), 'Complete');
  assert.equal((await answerOf(widget)).length, 250);
});

test('the page stays usable during endless computing, and Stop ends it', async (t) => {
  const data = Array.from({ length: 300 }, (_, n) => `<urn:s> <urn:p> ${n} .`).join('\n');
  const server = await serve(t, 'file', { data });
  const endless = `SELECT * {
    ?s ?p ?a, ?b, ?c, ?d FILTER(SHA256(STR(?a + ?b + ?c + ?d)) = "")
  }`;
  const { page, widget } = await embed(
    t,
    `<input aria-label="Note">${tag([server.source], endless, 'autorun')}`,
  );
  await eventually(() => assert.ok(server.requests[0]?.end));
  await page.getByLabel('Note').pressSequentially('still here');
  assert.equal(await page.getByLabel('Note').inputValue(), 'still here');
  assert.equal(await widget.evaluate(({ status }) => status), 'running');
  assert.equal(page.workers().length, 1);

  await button(widget, 'Stop').click();
  assert.equal(await ending(widget), 'Stopped');
  await eventually(() => assert.equal(page.workers().length, 0));
});

test('Run during a run replaces it, and no old row gets into the new answer', async (t) => {
  const { server, held, release } = await stallingSource(t);
  const { widget } = await embed(t, tag([server.source], ALL_TRIPLES, 'autorun'));
  await eventually(() => assert.ok(held.length > 0));
  await widget.evaluate((element) => (element.query = 'SELECT ?o { <urn:s7> ?p ?o }'));
  await button(widget, 'Run').click();
  release();
  assert.equal(await ending(widget), 'Complete');
  assert.deepEqual(await cells(widget), [['7xsd:integer']]);
});

test('a failing source is named, and going on without it is marked incomplete', async (t) => {
  const good = await serve(t, 'tpf', { data: '<urn:a> <urn:p> 1 .' });
  const bad = await broken(t);
  const { widget } = await embed(t, tag([good.source, bad.source], ALL_TRIPLES));
  assert.equal(await run(widget), 'Failed');
  const error = await widget.locator('.notice.error').textContent();
  assert.ok(error.includes(bad.url) && error.includes('Members only'), error);
  assert.match(await sourceItem(widget, bad).textContent(), /1 error.*Members only/);
  assert.doesNotMatch(await sourceItem(widget, good).textContent(), /error/);

  await widget.getByLabel('Go on if a source fails').check();
  assert.equal(await run(widget), 'May be incomplete');
  const warning = await widget.locator('.notice.warning').textContent();
  assert.ok(warning.includes('SOURCE_FAILED') && warning.includes(bad.url), warning);
  assert.equal((await answerOf(widget)).length, 1);
});

test('an ASK that missed a source does not give a plain No', async (t) => {
  const sources = [(await serve(t, 'tpf', { data: '' })).source, (await broken(t)).source];
  const { widget } = await embed(t, tag(sources, 'ASK { ?s ?p ?o }', 'lenient'));
  assert.equal(await run(widget), 'May be incomplete');
  assert.match(await widget.locator('.verdict').textContent(), /^No.*in the data that was read/);
});

test('max-rows stops a longer answer and says so, but not one of just that length', async (t) => {
  const { widget, status } = await overDocument(
    t,
    '<urn:s> <urn:p> 1, 2, 3 .',
    ALL_TRIPLES,
    'max-rows="2"',
  );
  assert.equal(status, 'Stopped');
  assert.match(await widget.locator('.notice').textContent(), /incomplete.*2 rows/);
  assert.equal((await answerOf(widget)).length, 2);
  await widget.evaluate((element) => (element.maxRows = 3));
  assert.equal(await run(widget), 'Complete');
});

test('max-rows also ends the requests', async (t) => {
  const { server } = await stallingSource(t);
  const { widget } = await embed(t, tag([server.source], ALL_TRIPLES, 'max-rows="150"'));
  assert.equal(await run(widget), 'Stopped');
  await eventually(() => assert.ok(server.requests.every(({ end }) => end !== undefined)));
});
