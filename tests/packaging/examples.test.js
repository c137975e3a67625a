import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { after, before, test } from 'node:test';
import { startFederation } from '../../examples/demo/federation.js';
import { startStatic } from '../servers/index.js';
import { launchBrowser } from '../support/browser.js';
import { assertSameAnswer } from '../support/compare.js';
import { fromSparqlJson } from '../support/oracle.js';
import { openPage, viteBuild, viteDevServer } from './hosts.js';
import { demoAnswer } from './job.js';
import { checkout, createProject } from './project.js';

const FIRST_DEMO_PORT = 8081;

let project, browser, federation;

before(async () => {
  [project, browser, federation] = await Promise.all([
    createProject(),
    launchBrowser(),
    startFederation(),
  ]);
});

after(() => Promise.all([project?.remove(), browser?.close(), federation?.close()]));

/** An example's file, with the demo's usual ports replaced by those of this run. */
async function example(path) {
  const text = await readFile(join(checkout, 'examples', path), 'utf8');
  const originAt = (_, port) => federation.servers[port - FIRST_DEMO_PORT].origin;
  return text.replace(/http:\/\/127\.0\.0\.1:(\d+)/g, originAt);
}

const queryIn = (script) => /const query = `(.*?)`/s.exec(script)[1];

async function visit(t, host, path = '') {
  const context = await browser.newContext();
  t.after(() => context.close().then(() => host.close()));
  return openPage(context, host.url + path);
}

test('examples/node prints the count of each bird', async () => {
  const script = await example('node/index.js');
  const printed = await project.run('node', [await project.write('node/index.js', script)]);
  const expected = demoAnswer(queryIn(script)).map(
    ({ bird, sightings }) => `${bird.value}: ${sightings.value}\n`,
  );
  assert.equal(printed, expected.join(''));
});

test('examples/embed runs its query on load', async (t) => {
  const html = await example('embed/index.html');
  const files = { '/examples/embed/index.html': html };
  const host = await startStatic({ root: project.path('node_modules/ldfed'), files });
  const { page, problems } = await visit(t, host, 'examples/embed/');

  await page.waitForFunction(() => document.querySelector('ldfed-query').status === 'complete');
  const results = await page.locator('ldfed-query').evaluate((widget) => widget.results);
  const expected = demoAnswer(/sparql-query">(.*?)<\/script>/s.exec(html)[1]);
  assertSameAnswer(fromSparqlJson(results), expected, { ordered: true });
  await page.getByRole('gridcell', { name: expected[0].bird.value }).first().waitFor();
  assert.deepEqual(problems, []);
});

for (const start of [viteDevServer, viteBuild]) {
  test(`examples/vite finds the sites of a bird (${start.name})`, async (t) => {
    const script = await example('vite/main.js');
    await project.write('main.js', script);
    await project.write('index.html', await example('vite/index.html'));
    const { page, problems } = await visit(t, await start(project.root));

    await page.getByRole('button', { name: 'Search' }).click();
    await page.waitForFunction(() => /^(?!Searching)./.test(document.querySelector('p').innerText));
    const expected = demoAnswer(queryIn(script).replace('?name', '"Atlantic puffin"@en'));
    assert.equal(await page.getByRole('status').innerText(), `${expected.length} sites`);
    assert.deepEqual(
      (await page.getByRole('listitem').allInnerTexts()).sort(),
      expected.map(({ site }) => site.value).sort(),
    );
    assert.deepEqual(problems, []);
  });
}
