import axe from 'axe-core';
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { button, cells, demo, embed, ending, openDemoPage, run, serve, tag } from './support.js';

async function assertAccessible(page, state) {
  await page.evaluate(`window.axe || (() => { ${axe.source} })(), null`);
  const { violations, passes } = await page.evaluate(() => window.axe.run());
  const found = violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
  assert.deepEqual(found, [], state);
  assert.ok(
    passes.some(({ nodes }) => nodes.some(({ target }) => Array.isArray(target[0]))),
    'axe saw into the widget',
  );
  const overflow = await page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
  assert.ok(overflow <= 0, `${state}: the page is ${overflow} pixels too wide`);
  const clipped = await page
    .locator('.widget')
    .evaluateAll((frames) =>
      frames.flatMap((frame) =>
        [...frame.querySelectorAll('button, input, select, .card')]
          .filter(
            (node) => node.getBoundingClientRect().right > frame.getBoundingClientRect().right,
          )
          .map((node) => node.outerHTML),
      ),
    );
  assert.deepEqual(clipped, [], state);
}

for (const [name, options] of Object.entries({
  light: { colorScheme: 'light' },
  'dark, at phone width': { colorScheme: 'dark', viewport: { width: 320, height: 640 } },
})) {
  test(`axe-core finds nothing, and nothing overflows: ${name}`, async (t) => {
    const { page, widget } = await openDemoPage(t, options);
    const runQuery = async (query) => {
      await widget.evaluate((element, query) => (element.query = query), query);
      return run(widget);
    };
    await widget.locator('.cm-content').waitFor();
    await button(page, 'Share link').click();
    await assertAccessible(page, 'before a run');

    await runQuery(demo.pruning);
    await widget
      .getByRole('gridcell')
      .first()
      .click({ position: { x: 2, y: 2 } });
    await assertAccessible(page, 'the table');

    await widget.getByRole('tab', { name: 'Plan' }).click();
    await widget.getByLabel('Heuristic pruning').check();
    assert.equal(await run(widget), 'May be incomplete');
    await assertAccessible(page, 'the plan');

    await runQuery(demo.checklist);
    await widget.getByRole('tab', { name: 'Turtle' }).click();
    await widget.locator('pre').waitFor();
    await assertAccessible(page, 'Turtle');

    assert.equal(await runQuery('SELECT nothing'), 'Failed');
    await button(widget, 'Add').click();
    await assertAccessible(page, 'errors');
  });
}

test('axe-core finds nothing on a page with several kinds of widget', async (t) => {
  const { source } = await serve(t, 'file', { data: '<urn:s> <urn:p> 1 .' });
  const { page } = await embed(
    t,
    tag([source], 'ASK { ?s ?p ?o }', 'autorun readonly') +
      tag([source], 'SELECT * { ?s ?p ?o }', 'autorun results-only theme="dark"'),
  );
  for (const widget of await page.locator('ldfed-query').all()) await ending(widget);
  await assertAccessible(page, 'two widgets');
});

test('everything can be done by keyboard, and Tab is never trapped', async (t) => {
  const target = await serve(t, 'static', { files: { '/b.html': 'B' } });
  const data = `<urn:1> <urn:p> <${target.url}a.html> . <urn:2> <urn:p> <${target.url}b.html> .`;
  const server = await serve(t, 'file', { data });
  const { page, widget } = await embed(t, `${tag([], '')}<button>After</button>`);
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  const tabTo = async (locator) => {
    for (let presses = 0; presses < 10; presses++) {
      await press('Tab');
      if (await locator.evaluate((node) => node.matches(':focus'))) return;
    }
    assert.fail(`Tab does not reach ${locator}`);
  };

  await tabTo(widget.locator('.cm-content'));
  await page.keyboard.insertText('SELECT ?s ?o { ?s ?p ?o } ORDER BY ?s ');
  await tabTo(widget.getByLabel('Source URL'));
  await page.keyboard.insertText(server.url);
  await press('Enter');
  await tabTo(button(widget, 'Run'));
  await press('Enter');
  assert.equal(await ending(widget), 'Complete');

  await tabTo(widget.getByRole('tab', { name: 'Results' }));
  await press('ArrowRight');
  await widget.locator('.operators').waitFor();
  await press('ArrowLeft');
  await tabTo(button(widget, 'Download CSV'));
  await tabTo(widget.getByRole('grid'));
  await press('Enter', 'Enter');
  assert.deepEqual(
    (await cells(widget)).map(([s]) => s),
    ['urn:2', 'urn:1'],
  );

  await press('ArrowDown', 'ArrowRight');
  const [opened] = await Promise.all([page.context().waitForEvent('page'), press('Enter')]);
  await opened.waitForURL(`${target.url}b.html`);
  await opened.close();
  await tabTo(button(page, 'After'));
});
