import assert from 'node:assert/strict';
import { test } from 'node:test';
import { cells, embed, ending, eventually, run, serve, tag } from './support.js';

/** A widget whose editor has the focus, with the cursor at the end of `query`. */
async function editing(t, query, sources = []) {
  const { page, widget } = await embed(t, tag(sources, query));
  await widget.locator('.cm-content').click();
  await page.keyboard.press('Control+End');
  return { page, widget, text: () => widget.evaluate(({ query }) => query) };
}

/** The editor ignores a key that comes too soon after the list opens, so the option is clicked. */
const complete = (widget, name) =>
  widget.getByRole('listbox').getByRole('option', { name }).first().click();

test('keywords, variables, IRIs, literals and comments each have their own colour', async (t) => {
  const { widget } = await editing(t, 'SELECT ?who { [] <urn:p> "text" } # note');
  const colours = [];
  for (const token of ['SELECT', '?who', '<urn:p>', '"text"', '# note']) {
    const span = widget.locator('.cm-line').getByText(token, { exact: true });
    colours.push(await span.evaluate((node) => getComputedStyle(node).color));
  }
  assert.equal(new Set(colours).size, 5);
});

test('an error is marked in place while typing, without a request, until it is mended', async (t) => {
  const server = await serve(t, 'tpf', { data: '' });
  const { page, widget } = await editing(t, 'SELECT * {\n  ?s ?p "🐦🐦🐦🐦🐦🐦" } LIMIT', [
    server.source,
  ]);
  await page.keyboard.type(' many');
  const marks = widget.locator('.cm-line:nth-child(2) .cm-lintRange-error');
  await eventually(async () => assert.equal((await marks.allTextContents()).join(''), 'many'));
  assert.match(await widget.locator('.query-problem').textContent(), /line 2/);

  await page.keyboard.press('Control+Backspace');
  await page.keyboard.type('5');
  await marks.waitFor({ state: 'detached' });
  assert.equal(server.requests.length, 0);
});

test('running a faulty query marks the place and explains', async (t) => {
  const { widget } = await editing(t, 'SELECT * {\n  ?s ?p ?o .\n  ?s nope:name ?name\n}');
  assert.equal(await run(widget), 'Failed');
  assert.match(await widget.locator('.notice').textContent(), /SYNTAX.*nope/);
  await widget.locator('.cm-line:nth-child(3) .cm-lintRange-error').first().waitFor();
});

test("the query's variables and prefixes are completed", async (t) => {
  const start = 'PREFIX birds: <urn:birds:>\nSELECT ?wingspan {';
  const { page, widget, text } = await editing(t, start);
  await page.keyboard.type(' [] bir');
  await complete(widget, 'birds:');
  await page.keyboard.type('span ?wi');
  await complete(widget, '?wingspan');
  assert.equal(await text(), `${start} [] birds:span ?wingspan`);
});

test('completing a well-known prefix declares it', async (t) => {
  const { page, widget, text } = await editing(t, 'ASK { ?s');
  await page.keyboard.type(' foa');
  await complete(widget, 'foaf:');
  await page.keyboard.type('name');
  await page.keyboard.press('Control+Home');
  await page.keyboard.press('Enter');
  await page.keyboard.press('ArrowUp');
  await page.keyboard.type('PREFIX sko');
  await complete(widget, 'skos:');
  assert.equal(
    await text(),
    `PREFIX skos: <http://www.w3.org/2004/02/skos/core#>
PREFIX foaf: <http://xmlns.com/foaf/0.1/>
ASK { ?s foaf:name`,
  );
});

for (const key of ['Control+Enter', 'Meta+Enter']) {
  test(`${key} runs what was just typed, and adds no line`, async (t) => {
    const { source } = await serve(t, 'file', { data: '<urn:s> <urn:p> "a", "b" .' });
    const query = 'SELECT ?o { ?s ?p ?o } ORDER BY ?o';
    const { page, widget, text } = await editing(t, query, [source]);
    await page.keyboard.type(' LIMIT 1');
    await page.keyboard.press(key);
    assert.equal(await ending(widget), 'Complete');
    assert.deepEqual(await cells(widget), [['a']]);
    assert.equal(await text(), `${query} LIMIT 1`);
  });
}

test("ldfed-change tells of the user's edits, not of a script's", async (t) => {
  const { page, widget } = await editing(t, 'ASK {}');
  await widget.evaluate((element) => {
    window.changes = [];
    element.addEventListener('ldfed-change', () => window.changes.push(element.query));
    element.query = 'ASK {} #';
  });
  await widget.locator('.cm-line', { hasText: '#' }).waitFor();
  await page.keyboard.press('Control+End');
  await page.keyboard.type('1');
  assert.deepEqual(await page.evaluate(() => window.changes), ['ASK {} #1']);
});
