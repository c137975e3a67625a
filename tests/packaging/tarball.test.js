import assert from 'node:assert/strict';
import { readFile, readdir } from 'node:fs/promises';
import { after, before, describe, test } from 'node:test';
import { startStatic } from '../servers/index.js';
import { launchBrowser } from '../support/browser.js';
import { openPage, viteBuild, viteDevServer, webpackBuild } from './hosts.js';
import { askInNode, copyConsumer, startJob } from './job.js';
import { createProject, tool } from './project.js';

const DIST = 'node_modules/ldfed/pkg/dist';

let project, browser, job, check, close;

before(async () => {
  [project, browser, { job, check, close }] = await Promise.all([
    createProject(),
    launchBrowser(),
    startJob(),
  ]);
  await copyConsumer(project.root);
});

after(() => Promise.all([project?.remove(), browser?.close(), close?.()]));

/** Static files only. The consumer names the package's files by their paths. */
async function plainPage(root) {
  const source = (name) => readFile(project.path(name), 'utf8');
  const files = {
    '/ask.js': (await source('ask.js')).replace("'ldfed'", `'/${DIST}/index.js'`),
    '/main.js': (await source('main.js')).replace("'ldfed/widget'", `'/${DIST}/widget.js'`),
  };
  return startStatic({ root, files });
}

const HOSTS = {
  'a plain page': plainPage,
  "Vite's dev server": viteDevServer,
  'a Vite build': viteBuild,
  "Vite 7's dev server": (root) => viteDevServer(root, 'vite-7'),
  'a Vite 7 build': (root) => viteBuild(root, 'vite-7'),
  'a webpack build': webpackBuild,
};

for (const [name, start] of Object.entries(HOSTS)) {
  test(`from ${name}`, async (t) => {
    const host = await start(project.root);
    const context = await browser.newContext();
    t.after(() => context.close().then(() => host.close()));
    const { page, problems } = await openPage(context, host.url);

    for (const place of ['page', 'worker', 'widget']) {
      await t.test(`a federated query runs in a ${place}`, async () => {
        check(await page.evaluate(([place, job]) => window.askIn[place](job), [place, job]));
      });
    }
    await t.test("the widget's editor loads", () => page.locator('.cm-editor').waitFor());
    assert.deepEqual(problems, []);
  });
}

describe('in Node', () => {
  test('a federated query runs', async () => check(await askInNode(project, job)));

  const LOCATIONS = {
    'a path': `'${DIST}/ldfed.wasm'`,
    'a URL': "import.meta.resolve('ldfed/ldfed.wasm')",
    bytes: 'bytes',
    'a compiled module': 'await WebAssembly.compile(bytes)',
  };
  for (const [name, location] of Object.entries(LOCATIONS)) {
    test(`the module can be given as ${name}`, async () => {
      const preamble = `
        const bytes = (await import('node:fs')).readFileSync('${DIST}/ldfed.wasm');
        job.engineOptions = { wasm: ${location} };`;
      check(await askInNode(project, job, preamble));
    });
  }

  test('a module that fails to load is named, and the next engine tries again', async () => {
    const preamble = `
      const { rejects } = await import('node:assert');
      await rejects(ask({ ...job, engineOptions: { wasm: 'absent.wasm' } }), /absent\\.wasm/);`;
    check(await askInNode(project, job, preamble));
  });

  test('require gives the same engine as import', async () => {
    const script =
      "import('ldfed').then((m) => m.QueryEngine === require('ldfed').QueryEngine).then(console.log)";
    const file = await project.write('script.cjs', `require('ldfed/widget'); ${script}`);
    assert.equal(await project.run('node', [file], { env: { NO_COLOR: '1' } }), 'true\n');
  });

  test('the command is installed', async () => {
    const sources = job.sources.map(({ type, value }) => `${type}@${value}`);
    const args = ['--no', '--', 'ldfed', ...sources, '--format', 'json', '--query', job.query];
    check(JSON.parse(await project.run('npx', args)));
  });
});

describe('server-side rendering', () => {
  const PAGE = `
    import { QueryEngine } from 'ldfed';
    import 'ldfed/widget';
    export const html = \`<p>\${typeof new QueryEngine().queryBindings}</p>\`;`;

  test('both entries import without a DOM, and load nothing', async () => {
    await project.write('page.js', PAGE);
    const script = `
      WebAssembly.instantiate = WebAssembly.instantiateStreaming = () => process.exit(1);
      console.log((await import('./page.js')).html);`;
    const printed = await project.run('node', [await project.write('render.js', script)]);
    assert.equal(printed, '<p>function</p>\n');
  });

  test('also when they are bundled for the server', async () => {
    const { build } = await import('vite');
    await build({
      root: project.root,
      logLevel: 'error',
      ssr: { noExternal: true },
      build: { ssr: await project.write('page.js', PAGE), outDir: 'server' },
    });
    const { html } = await import(project.path('server/page.js'));
    assert.equal(html, '<p>function</p>');
  });
});

describe('the package', () => {
  test('holds the build and the licences, and no sources', async () => {
    const list = async (folder) => (await readdir(project.path(folder))).sort();
    const expected = ['LICENSE-APACHE', 'LICENSE-MIT', 'README.md', 'package.json', 'pkg'];
    assert.deepEqual(await list('node_modules/ldfed'), expected);
    assert.deepEqual(await list('node_modules/ldfed/pkg'), ['dist']);
  });

  test('gives the engine in two files, with no widget code', async (t) => {
    const [host, context] = await Promise.all([plainPage(project.root), browser.newContext()]);
    t.after(() => context.close().then(() => host.close()));
    const { page } = await openPage(context, `${host.url}package.json`);
    check(await page.evaluate(async (job) => (await import('/ask.js')).ask(job), job));

    const paths = host.requests.map(({ url }) => new URL(url).pathname);
    assert.deepEqual(
      paths.filter((path) => path.includes(DIST)),
      [`/${DIST}/index.js`, `/${DIST}/ldfed.wasm`],
    );
    const script = await readFile(project.path(DIST, 'index.js'), 'utf8');
    assert.doesNotMatch(script, /customElements|ldfed-query/);
  });

  for (const [module, resolution, ...others] of [
    ['node16', 'node16', 'required.cts'],
    ['esnext', 'bundler'],
  ]) {
    test(`has types that fit RDF/JS under tsc --strict (${resolution})`, async () => {
      const modules = ['--module', module, '--moduleResolution', resolution];
      const strict = ['--strict', '--noEmit', '--target', 'es2022', '--skipDefaultLibCheck'];
      const files = ['types.ts', ...others];
      assert.equal(await project.run(tool('tsc'), [...strict, ...modules, ...files]), '');
    });
  }

  test('satisfies publint', async () => {
    assert.match(await project.run(tool('publint'), ['--strict', project.tarball]), /All good/);
  });

  test('satisfies Are the Types Wrong', async () => {
    const report = await project.run(tool('attw'), [project.tarball, '--no-definitely-typed']);
    assert.match(report, /No problems found/);
  });
});
