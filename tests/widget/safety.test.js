import assert from 'node:assert/strict';
import { test } from 'node:test';
import { text } from '../servers/service.js';
import { ALL_TRIPLES, cells, download, embed, overDocument, run, serve, tag } from './support.js';

const MARKUP = '<img src=/probe><u>under</u>';
const interpreted = (widget) => widget.locator('img, u').count();
const turtle = (values) =>
  `<urn:s> <urn:p> ${values.map((value) => JSON.stringify(value)).join(', ')} .`;

test('markup in a literal stays text, in the table, the full value and the plan', async (t) => {
  const data = `<urn:s> <urn:p> "${MARKUP}"^^<http://www.w3.org/1999/02/22-rdf-syntax-ns#HTML>, "${MARKUP}" .`;
  const { widget } = await overDocument(t, data, `SELECT ?o { ?s ?p ?o, "${MARKUP}" }`);
  assert.deepEqual((await cells(widget)).flat().sort(), [MARKUP, `${MARKUP}rdf:HTML`]);
  await widget.getByRole('gridcell').first().click();
  await widget.getByRole('tab', { name: 'Plan' }).click();
  await widget.locator('.subexpressions', { hasText: MARKUP }).waitFor();
  assert.equal(await interpreted(widget), 0);
});

test('only http and https IRIs become links, and markup in an IRI stays text', async (t) => {
  const linked = ['http://example.org/a', 'HTTPS://example.org/b', "http://example.org/'&lt;u&gt;"];
  const plain = [
    'javascript:void(0)',
    'data:text/html,x',
    'file:///a',
    'mailto:a@example.org',
    'blob:http://example.org/a',
  ];
  const iris = [...linked, ...plain];
  const data = `<urn:s> <urn:p> ${iris.map((iri) => `<${iri}>`).join(', ')}, "http://example.org/literal" .`;
  const { widget } = await overDocument(t, data, 'SELECT ?o { ?s ?p ?o }');
  assert.deepEqual(
    (await cells(widget)).flat().sort(),
    [...iris, 'http://example.org/literal'].sort(),
  );
  const links = await widget
    .locator('a')
    .evaluateAll((all) => all.map((link) => link.getAttribute('href')));
  assert.deepEqual(links.sort(), linked.sort());
  assert.equal(await widget.locator('a:not([rel~=noopener])').count(), 0);
  assert.equal(await interpreted(widget), 0);
});

test("markup in a server's error stays text", async (t) => {
  const server = await serve(t, 'sparql', { intercept: () => text(400, `Refused: ${MARKUP}`) });
  const { widget } = await embed(t, tag([server.source], ALL_TRIPLES));
  assert.equal(await run(widget), 'Failed');
  for (const place of ['.notice', '.source-failure']) {
    assert.ok((await widget.locator(place).textContent()).includes(MARKUP), place);
  }
  assert.equal(await interpreted(widget), 0);
});

test('a password in a source URL is not shown', async (t) => {
  const { url } = await serve(t, 'file', { data: '<urn:s> <urn:p> 1 .' });
  const { widget } = await embed(
    t,
    tag([{ value: url.replace('//', '//user:secret@') }], ALL_TRIPLES),
  );
  await run(widget);
  await widget.getByRole('tab', { name: 'Plan' }).click();
  assert.equal(await widget.locator('.source').count(), 1);
  assert.doesNotMatch(await widget.evaluate(({ shadowRoot }) => shadowRoot.innerHTML), /secret/);
});

test('no cell of a spreadsheet download starts a formula, and JSON stays exact', async (t) => {
  const formulas = [
    '=1+1',
    '+1+1',
    '-1+1',
    '@SUM(1)',
    ' =1+1',
    '\t=1+1',
    '\r=1+1',
    'a;=1+1',
    'a\n=1+1',
    '"=1+1',
  ];
  const harmless = ['-5', '+1.5e3', 'a=b', 'a-b'];
  const { widget } = await overDocument(
    t,
    turtle([...formulas, ...harmless]),
    'SELECT ?o { ?s ?p ?o }',
  );

  for (const format of ['CSV', 'TSV']) {
    // Split at everything that some spreadsheet takes for a separator, quoted or not.
    const pieces = (await download(widget, format)).text
      .split(/[,;\t\r\n]/)
      .map((piece) => piece.replace(/^[\s"]+|"$/g, ''));
    assert.deepEqual(
      pieces.filter((piece) => /^[=+\-@]/.test(piece)).sort(),
      ['+1.5e3', '-5'],
      format,
    );
    for (const kept of [...harmless, "'=1+1", "'@SUM(1)"])
      assert.ok(pieces.includes(kept), `${format}: ${kept}`);
  }
  const { bindings } = JSON.parse((await download(widget, 'JSON')).text).results;
  assert.deepEqual(bindings.map(({ o }) => o.value).sort(), [...formulas, ...harmless].sort());
});
