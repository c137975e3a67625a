// Runs the code in README.md and docs/ against the installed tarball. See docs/development.md.
import assert from 'node:assert/strict';
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { after, before, test } from 'node:test';
import { QueryEngine } from '../../pkg/dist/index.js';
import { openPage } from '../packaging/hosts.js';
import { checkout, createProject } from '../packaging/project.js';
import { startStatic } from '../servers/index.js';
import { launchBrowser } from '../support/browser.js';
import { fetchExample } from './example-org.js';

const CDN = /^https:\/\/cdn\.jsdelivr\.net\/npm\/ldfed(@[^/]+)?\//;
const WIDGET = '/node_modules/ldfed/pkg/dist/widget.js';
const env = { NODE_OPTIONS: `--import=${new URL('preload.js', import.meta.url)}` };

const pages = readdirSync(join(checkout, 'docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`)
  .concat('README.md')
  .map((path) => ({ path, text: readFileSync(join(checkout, path), 'utf8') }));

const FENCE = /^( *)```(\w*)\n(.*?)^\1```$/gms;

const samples = pages.flatMap(({ path, text }) =>
  [...text.matchAll(FENCE)].map(({ 2: language, 3: code, index }) => {
    const place = `${path}:${text.slice(0, index).split('\n').length}`;
    return { place, language, code };
  }),
);

let project, browser;

before(async () => {
  [project, browser] = await Promise.all([createProject(), launchBrowser()]);
});

after(() => Promise.all([project?.remove(), browser?.close()]));

async function runModule(code) {
  await project.run('node', [await project.write('sample.js', code)], { env });
}

async function runCommands(code) {
  const printed = await project.run('bash', ['-e', '-o', 'pipefail', '-c', code], { env });
  assert.notEqual(printed, '');
}

async function parseQuery(code) {
  const { resultType } = await new QueryEngine().query(code, {
    sources: ['https://example.org/sparql'],
    fetch: fetchExample,
  });
  assert.ok(resultType);
}

/** Answers the browser's requests for the CDN from the package, and for sources from our own. */
async function answer(route, host) {
  const request = route.request();
  const init = { method: request.method(), headers: request.headers(), body: request.postData() };
  const response = await (
    CDN.test(request.url())
      ? fetch(request.url().replace(CDN, `${host.url}node_modules/ldfed/`))
      : fetchExample(request.url(), init)
  ).catch(() => undefined);
  if (!response) return route.abort();
  const body = Buffer.from(await response.arrayBuffer());
  const headers = Object.fromEntries(response.headers);
  return route.fulfill({ status: response.status, headers, body });
}

async function showPage(code, t) {
  // A sample about attributes or styles may take the script for granted.
  const script = /widget\.js/.test(code) ? '' : `<script type="module" src="${WIDGET}"></script>`;
  const html = `<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,">${script}${code}`;
  const host = await startStatic({ root: project.root, files: { '/index.html': html } });
  const context = await browser.newContext();
  t.after(() => context.close().then(() => host.close()));
  await context.route(/^https:/, (route) => answer(route, host));

  const { page, problems } = await openPage(context, host.url);
  for (const widget of await page.locator('ldfed-query').all()) {
    const status = await widget.evaluate(async (element) => {
      await element.run();
      return element.status;
    });
    assert.match(status, /^(in)?complete$/, problems.join('\n'));
  }
  assert.deepEqual(problems, []);
}

const RUNNERS = { js: runModule, html: showPage, sparql: parseQuery, sh: runCommands };

// Other shell samples install, build or test the project.
const runnable = samples.filter(({ language, code }) =>
  language === 'sh' ? /^npx ldfed|\| npx ldfed/m.test(code) : language in RUNNERS,
);

for (const { place, language, code } of runnable) {
  // Lines such as `npm install` in the same block would replace the package under test.
  const kept = language === 'sh' ? code.replace(/^(npm|git|cd) .*$/gm, '') : code;
  test(`the ${language} sample at ${place} runs`, (t) => RUNNERS[language](kept, t));
}

test('the README shows both the import and the embed', () => {
  const shown = runnable.filter(({ place }) => place.startsWith('README.md'));
  for (const language of ['js', 'html']) assert.ok(shown.some((s) => s.language === language));
});

test('links between the pages lead somewhere', () => {
  const broken = pages.flatMap(({ path, text }) =>
    [...text.replace(FENCE, '').matchAll(/\]\((?![a-z]+:|#)([^)#]+)/g)]
      .filter(([, target]) => !existsSync(join(checkout, dirname(path), target)))
      .map(([, target]) => `${path}: ${target}`),
  );
  assert.deepEqual(broken, []);
});
