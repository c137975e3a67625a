import assert from 'node:assert/strict';
import { test } from 'node:test';
import { ALL_TRIPLES, embed, ending, run, serve, stallingSource, tag } from './support.js';

// Two patterns at source 1 and the second also at source 2: three edges by rule I of Heling and
// Acosta and one by rule II. Pruning keeps source 1 alone, which leaves three of the four edges
// and one of the two answers.
const QUERY = 'SELECT * { ?a <urn:p> ?b . ?b <urn:q> ?c }';

async function planOfTwoSources(t) {
  const servers = [
    await serve(t, 'sparql', { data: '<urn:a> <urn:p> <urn:b> . <urn:b> <urn:q> 1 .' }),
    await serve(t, 'tpf', { data: '<urn:b> <urn:q> 2 .' }),
  ];
  const { widget } = await embed(
    t,
    tag(
      servers.map(({ source }) => source),
      QUERY,
    ),
  );
  assert.equal(await run(widget), 'Complete');
  await widget.getByRole('tab', { name: 'Plan' }).click();
  return { widget, servers };
}

const measures = (widget) => widget.locator('.measures dt + dd').allTextContents();
const rowOf = (widget, name) =>
  widget.getByRole('row', { name }).first().getByRole('cell').allTextContents();
const requestsTo = (servers) => servers.reduce((sum, { requests }) => sum + requests.length, 0);

test('the plan has the graph, the operators, the requests and the answers over time', async (t) => {
  const { widget, servers } = await planOfTwoSources(t);
  assert.deepEqual(await widget.locator('.vertex').allTextContents(), ['t1', 't2', '1', '2']);
  assert.equal(await widget.locator('.edge').count(), 4);
  assert.equal(await widget.locator('.edge.lost').count(), 0);
  assert.deepEqual(await measures(widget), ['1.00', '3']);

  const [estimatedRows, actualRows, ...requests] = await rowOf(widget, /Join/);
  assert.equal(actualRows, '2');
  for (const figure of [estimatedRows, ...requests]) assert.match(figure, /^\d+$/);

  const bars = await widget.locator('.lane svg').evaluateAll((lanes) =>
    lanes.map(
      (lane) =>
        [...lane.children]
          .map((path) => path.getAttribute('d'))
          .join('')
          .split('M').length - 1,
    ),
  );
  assert.deepEqual(
    bars,
    servers.map(({ requests }) => requests.length),
  );
  assert.match(await widget.locator('.answer-chart').textContent(), /^2 answers, the first after/);
  assert.ok((await widget.locator('.answer-chart .line').boundingBox()).height > 50);
});

test('the pruning switch shows what pruning saves and what it loses', async (t) => {
  const { widget, servers } = await planOfTwoSources(t);
  const exactRequests = requestsTo(servers);
  await widget.getByLabel('Heuristic pruning').check();
  assert.match(await widget.locator('.forecast').textContent(), /would skip 1 of 3 .* 0\.75/);
  assert.equal(requestsTo(servers), exactRequests);

  assert.equal(await run(widget), 'May be incomplete');
  assert.match(await widget.locator('.notice').textContent(), /PRUNED/);
  assert.deepEqual(await measures(widget), ['0.75', '1']);
  assert.equal(await widget.locator('.edge.lost').count(), 1);
  assert.deepEqual(await rowOf(widget, /^Answers/), ['2', '1', '−1']);
  const counted = [exactRequests, requestsTo(servers) - exactRequests].map(String);
  assert.deepEqual((await rowOf(widget, /^Requests/)).slice(0, 2), counted);

  await widget.evaluate((element) => (element.query += ' LIMIT 1'));
  await run(widget);
  assert.deepEqual(await rowOf(widget, /^Answers/), ['–', '1', '–']);
});

test('the plan is drawn while the query still runs', async (t) => {
  const { server, release } = await stallingSource(t);
  const { widget } = await embed(t, tag([server.source], ALL_TRIPLES, 'autorun'));
  await widget.getByRole('tab', { name: 'Plan' }).click();
  await widget.locator('.answer-chart', { hasText: '200 answers' }).waitFor();
  await widget.locator('.operators').getByRole('cell', { name: '200' }).first().waitFor();
  release();
  await ending(widget);
  assert.match(await widget.locator('.answer-chart').textContent(), /^250 answers/);
});
