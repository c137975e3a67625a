import assert from 'node:assert/strict';
import { test } from 'node:test';
import { toQuads } from '../servers/rdf.js';
import { assertSameAnswer } from '../support/compare.js';
import { answerOver, fromSparqlJson } from '../support/oracle.js';
import {
  ALL_TRIPLES,
  cells,
  download,
  embed,
  eventually,
  overDocument,
  run,
  stallingSource,
  tag,
} from './support.js';

const DATA = `@prefix ex: <http://example.org/> .
ex:a ex:p "chat"@fr, 7, "plain, \\"quoted\\"", <http://xmlns.com/foaf/0.1/Agent>, <http://other.example/x> .`;
const PREFIX = 'PREFIX ex: <http://example.org/>\n';

const sortBy = (widget, name) => widget.getByRole('columnheader', { name, exact: true }).click();
const firstColumn = async (widget) => (await cells(widget)).map(([cell]) => cell);

test('IRIs are shortened links, and languages and datatypes show', async (t) => {
  const { widget } = await overDocument(
    t,
    `${DATA} ex:a ex:p [] .`,
    `${PREFIX} SELECT ?o ?s ?none { ?s ex:p ?o }`,
  );
  const shown = (await firstColumn(widget)).map((text) => text.replace(/^_:.+/, '_:'));
  assert.deepEqual(shown.sort(), [
    '7xsd:integer',
    '_:',
    'chat@fr',
    'foaf:Agent',
    'http://other.example/x',
    'plain, "quoted"',
  ]);
  assert.deepEqual((await cells(widget))[0].slice(1), ['ex:a', '']);
  const link = widget.getByRole('link', { name: 'foaf:Agent' });
  assert.equal(await link.getAttribute('href'), 'http://xmlns.com/foaf/0.1/Agent');
});

test('a value too long for its cell can be read in full', async (t) => {
  const essay = 'word '.repeat(200);
  const { widget } = await overDocument(t, `<urn:s> <urn:p> "${essay}" .`);
  await widget.getByRole('gridcell').last().click();
  assert.equal(await widget.getByLabel('Selected value in full').textContent(), essay);
});

test('sorting goes by value: up, down, then back to the order of the answer', async (t) => {
  const data = `@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
    <urn:1> <urn:p> 10 . <urn:2> <urn:p> "Zebra" . <urn:3> <urn:p> -2.5 . <urn:4> <urn:p> "apple" .
    <urn:5> <urn:p> 9 . <urn:6> <urn:p> "2024-01-01T01:00:00Z"^^xsd:dateTime .
    <urn:7> <urn:p> "2024-01-01T03:00:00+05:00"^^xsd:dateTime . <urn:8> <urn:p> <urn:iri> .`;
  const { widget } = await overDocument(t, data, 'SELECT ?s ?o { ?s ?p ?o } ORDER BY ?s');
  const order = async () => (await firstColumn(widget)).map((iri) => iri.slice(4)).join('');
  for (const expected of ['83517642', '24671538', '12345678']) {
    await sortBy(widget, 'o');
    assert.equal(await order(), expected);
  }
});

test('the filter finds text, full IRIs and shortened ones, in any case', async (t) => {
  const { widget } = await overDocument(t, DATA, `${PREFIX} SELECT ?o { ?s ex:p ?o }`);
  for (const [filter, expected] of [
    ['CHAT', ['chat@fr']],
    ['xmlns.com', ['foaf:Agent']],
    ['foaf:a', ['foaf:Agent']],
    ['absent', []],
  ]) {
    await widget.getByLabel('Filter rows').fill(filter);
    assert.deepEqual(await firstColumn(widget), expected);
    assert.match(
      await widget.locator('.table-tools').textContent(),
      new RegExp(`^${expected.length} of 5`),
    );
  }
});

test('rows that arrive later take their place in a sorted, filtered table', async (t) => {
  const { server, release } = await stallingSource(t);
  const { widget } = await embed(t, tag([server.source], 'SELECT ?s { ?s ?p ?o }', 'autorun'));
  await widget.locator('.figures', { hasText: '200 rows' }).waitFor();
  await widget.getByLabel('Filter rows').fill('49');
  await sortBy(widget, 's');
  await sortBy(widget, 's');
  release();
  await eventually(async () =>
    assert.deepEqual(await firstColumn(widget), ['urn:s249', 'urn:s149', 'urn:s49']),
  );
});

test('100,000 rows can be scrolled, sorted and filtered with few of them in the DOM', async (t) => {
  const numbers = (predicate, count, step) =>
    Array.from({ length: count }, (_, n) => `<urn:s> <urn:${predicate}> ${n * step} .`).join('\n');
  const query = 'SELECT (STR(?a + ?b) AS ?text) (?a + ?b AS ?n) { ?s <urn:a> ?a ; <urn:b> ?b }';
  const { page, widget, status } = await overDocument(
    t,
    numbers('a', 400, 1) + numbers('b', 250, 400),
    query,
  );
  assert.equal(status, 'Complete');
  const grid = widget.getByRole('grid');
  assert.equal(await grid.getAttribute('aria-rowcount'), '100001');

  await sortBy(widget, 'n');
  assert.deepEqual((await firstColumn(widget)).slice(0, 3), ['0', '1', '2']);
  await grid.evaluate((node) => (node.scrollTop = node.scrollHeight / 2));
  await widget.getByRole('gridcell', { name: '50002', exact: true }).waitFor();
  assert.ok((await cells(widget)).length < 50);
  await page.keyboard.press('Control+End');
  assert.equal(await widget.locator('.cursor').textContent(), '99999xsd:integer');

  await sortBy(widget, 'n');
  await widget.getByLabel('Filter rows').fill('7777');
  const expected = Array.from({ length: 100_000 }, (_, n) => String(99_999 - n)).filter((n) =>
    n.includes('7777'),
  );
  assert.deepEqual(await firstColumn(widget), expected);
  assert.equal((await download(widget, 'CSV')).text.trimEnd().split('\r\n').length, 100_001);
});

test('the last row can be reached when the scroll height has to be scaled down', async (t) => {
  const data = Array.from({ length: 520 }, (_, n) => `<urn:s> <urn:p> <urn:${n}> .`).join('\n');
  const { widget } = await overDocument(t, data, 'SELECT ?a { ?s ?p ?a, ?b }');
  const grid = widget.getByRole('grid');
  await grid.evaluate((node) => (node.scrollTop = node.scrollHeight));
  const last = await widget.getByRole('rowheader', { name: '270,400' }).boundingBox();
  const box = await grid.boundingBox();
  assert.ok(last.y > box.y && last.y + last.height <= box.y + box.height + 1);
});

test('a SELECT is downloaded in each of the four formats', async (t) => {
  const query = `${PREFIX} SELECT ?o { ?s ex:p ?o }`;
  const { page, widget } = await overDocument(t, DATA, query);
  const lines = async (format) =>
    (await download(widget, format)).text.trimEnd().split(/\r?\n/).sort();

  const json = await download(widget, 'JSON');
  assert.equal(json.name, 'results.json');
  assertSameAnswer(fromSparqlJson(JSON.parse(json.text)), answerOver([DATA], query));
  assert.deepEqual(await lines('CSV'), [
    '"plain, ""quoted"""',
    '7',
    'chat',
    'http://other.example/x',
    'http://xmlns.com/foaf/0.1/Agent',
    'o',
  ]);
  assert.deepEqual(await lines('TSV'), [
    '"chat"@fr',
    '"plain, \\"quoted\\""',
    '7',
    '<http://other.example/x>',
    '<http://xmlns.com/foaf/0.1/Agent>',
    '?o',
  ]);
  const literals = await page.evaluate(
    (xml) => {
      const parsed = new DOMParser().parseFromString(xml, 'text/xml');
      return [...parsed.querySelectorAll('result literal')].map((node) => node.textContent);
    },
    (await download(widget, 'XML')).text,
  );
  assert.deepEqual(literals.sort(), ['7', 'chat', 'plain, "quoted"']);
});

test('a CONSTRUCT shows triples, as a table and as Turtle, and downloads as RDF', async (t) => {
  const { widget } = await overDocument(t, DATA, 'CONSTRUCT WHERE { ?s ?p ?o }');
  assert.deepEqual(await widget.getByRole('columnheader').allTextContents(), [
    'Row',
    'subject',
    'predicate',
    'object',
  ]);
  assert.match(await widget.locator('.figures').textContent(), /^5 triples/);
  for (const format of ['Turtle', 'N-Triples']) {
    assertSameAnswer(toQuads((await download(widget, format)).text), toQuads(DATA));
  }
  await widget.getByRole('tab', { name: 'Turtle' }).click();
  assertSameAnswer(toQuads(await widget.locator('pre').textContent()), toQuads(DATA));
});

test('an ASK says Yes or No, and an empty answer says that it is empty', async (t) => {
  const { widget } = await overDocument(t, DATA, 'ASK { ?s ?p 7 }');
  assert.equal(await widget.locator('.verdict strong').textContent(), 'Yes');
  assert.equal(JSON.parse((await download(widget, 'JSON')).text).boolean, true);

  await widget.evaluate((element) => (element.query = 'ASK { ?s ?p 8 }'));
  await run(widget);
  assert.equal(await widget.locator('.verdict strong').textContent(), 'No');
  assert.match((await download(widget, 'XML')).text, /<boolean>false<\/boolean>/);

  await widget.evaluate((element, query) => (element.query = `${query} LIMIT 0`), ALL_TRIPLES);
  assert.equal(await run(widget), 'Complete');
  assert.equal(await widget.getByRole('tabpanel').textContent(), 'Nothing matches.');
});
