import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { checkout, createFolder, execute } from '../packaging/project.js';
import { startBrtpf, startEndpoint, startTpf } from '../servers/index.js';
import { toQuads } from '../servers/rdf.js';
import { assertSameAnswer } from '../support/compare.js';
import { fromSparqlJson } from '../support/oracle.js';

const CLI = join(checkout, 'pkg/dist/cli.js');

const KNOWS = '<urn:a> <urn:knows> <urn:b>, <urn:c> .';
const NAMES = '<urn:b> <urn:name> "Zoë, \\"Z\\"" .';
const MORE_NAMES = '<urn:c> <urn:name> "Cy"@en .';
const WHERE = '{ <urn:a> <urn:knows> ?friend . ?friend <urn:name> ?name }';
const SELECT = `SELECT ?friend ?name ${WHERE} ORDER BY ?friend`;
const TSV = '?friend\t?name\n<urn:b>\t"Zoë, \\"Z\\""\n<urn:c>\t"Cy"@en\n';

let folder, servers, sources, refusing;

before(async () => {
  folder = await createFolder();
  const refuse = () => ({ status: 403, body: 'Members \x1b[2J only' });
  servers = await Promise.all([
    startEndpoint({ data: KNOWS }),
    startTpf({ data: NAMES }),
    startBrtpf({ data: MORE_NAMES }),
    startEndpoint({ data: '', intercept: refuse }),
  ]);
  sources = [servers[0].url, servers[1].url, `brtpf@${servers[2].url}`];
  refusing = servers[3].url;
});

after(() => Promise.all([folder.remove(), ...servers.map((server) => server.close())]));

const ldfed = (args, input) =>
  execute(process.execPath, [CLI, ...args], { input, cwd: folder.root });

async function answer(args, input) {
  const { code, stdout, stderr } = await ldfed(args, input);
  assert.deepEqual({ code, stderr }, { code: 0, stderr: '' });
  return stdout;
}

const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');

describe('the query', () => {
  test('comes from an argument', async () => {
    assert.equal(await answer([...sources, '-q', SELECT]), TSV);
  });

  test('comes from a file, also as Windows saves it', async () => {
    await folder.write('query.rq', utf16(`# Friends\r\n${SELECT}\r\n`));
    assert.equal(await answer([...sources, '--file', 'query.rq']), TSV);
  });

  test('comes from standard input', async () => {
    assert.equal(await answer(sources, SELECT), TSV);
  });

  test('needs no source if it has SERVICE', async () => {
    const query = `SELECT ?name { SERVICE <${servers[1].url}> { ?s <urn:name> ?name } }`;
    assert.equal(await answer(['-q', query]), '?name\n"Zoë, \\"Z\\""\n');
  });

  test('resolves relative IRIs against --base', async () => {
    const args = [...sources, '--base', 'https://example.org/a/', '-q', 'SELECT (<b> AS ?x) {}'];
    assert.equal(await answer(args), '?x\n<https://example.org/a/b>\n');
  });
});

describe('local files', () => {
  test('join with servers, in UTF-8 and UTF-16', async () => {
    await folder.write('names.ttl', utf16(NAMES).swap16());
    await folder.write('more names.nt', `\ufeff${MORE_NAMES}\r\n`);
    assert.equal(await answer([sources[0], 'names.ttl', 'more names.nt', '-q', SELECT]), TSV);
  });

  test('may hold named graphs', async () => {
    await folder.write('a.nq', '<urn:s> <urn:p> <urn:o> <urn:g1> .\n');
    await folder.write('b.trig', '<urn:g2> { <urn:s> <urn:p> <urn:o> }\n');
    const query = 'SELECT ?g { GRAPH ?g { ?s ?p ?o } } ORDER BY ?g';
    assert.equal(await answer(['a.nq', 'b.trig', '-q', query]), '?g\n<urn:g1>\n<urn:g2>\n');
  });

  test('count once when named twice', async () => {
    await folder.write('blank.ttl', '[] <urn:p> 1 .');
    const query = 'SELECT (COUNT(*) AS ?n) { ?s ?p ?o }';
    assert.equal(await answer(['blank.ttl', './blank.ttl', '-q', query]), '?n\n1\n');
  });

  test('are named in their errors', async () => {
    await folder.write('broken.ttl', `${NAMES}\n<urn:a> <urn:b> .`);
    const { code, stderr } = await ldfed([sources[0], 'broken.ttl', '-q', SELECT]);
    assert.equal(code, 1);
    assert.match(stderr, /broken\.ttl/);
    assert.match(stderr, /line 2/);
  });
});

describe('--format', () => {
  const as = (format, query = SELECT) => answer([...sources, '--format', format, '-q', query]);

  test('csv', async () => {
    assert.equal(await as('csv'), 'friend,name\r\nurn:b,"Zoë, ""Z"""\r\nurn:c,Cy\r\n');
  });

  test('json', async () => {
    assertSameAnswer(fromSparqlJson(JSON.parse(await as('json'))), [
      { friend: '<urn:b>', name: '"Zoë, \\"Z\\""' },
      { friend: '<urn:c>', name: '"Cy"@en' },
    ]);
  });

  test('xml', async () => {
    assert.match(await as('xml'), /<binding name="name"><literal xml:lang="en">Cy<\/literal>/);
  });

  for (const format of ['turtle', 'ntriples']) {
    test(format, async () => {
      const triples = toQuads(await as(format, `CONSTRUCT WHERE ${WHERE}`));
      assertSameAnswer(triples, toQuads(KNOWS + NAMES + MORE_NAMES));
    });
  }

  test('by default, ASK prints a word, and false is no failure', async () => {
    assert.equal(await answer([...sources, '-q', `ASK ${WHERE}`]), 'true\n');
    assert.equal(await answer([...sources, '-q', 'ASK { ?s <urn:age> ?o }']), 'false\n');
  });
});

describe('--explain', () => {
  test('prints the plan in place of the answer', async () => {
    const plan = await answer([...sources, '--explain', '-q', SELECT]);
    for (const { url } of servers.slice(0, 3)) assert.ok(plan.includes(url), plan);
    assert.match(plan, /density/i);
    assert.doesNotMatch(plan, /Zoë/);
  });

  test('gives JSON on request', async () => {
    const plan = JSON.parse(await answer([...sources, '--explain', '-t', 'json', '-q', SELECT]));
    const interfaces = plan.sources.map((source) => source.interface);
    assert.deepEqual(interfaces, ['sparql', 'tpf', 'brtpf']);
  });
});

describe('exit code 1', () => {
  test('a syntax error gives its place', async () => {
    const { code, stdout, stderr } = await ldfed([...sources, '-q', 'SELECT *\n{ ?s ?p }']);
    assert.deepEqual({ code, stdout }, { code: 1, stdout: '' });
    assert.match(stderr, /^ldfed: SYNTAX: .*line 2/);
  });

  test('a failing source is named, and cannot control the terminal', async () => {
    const { code, stderr } = await ldfed([...sources, refusing, '-q', SELECT]);
    assert.equal(code, 1);
    assert.ok(stderr.includes(refusing), stderr);
    assert.match(stderr, /HTTP_STATUS.*Members/);
    assert.ok(!stderr.includes('\x1b'));
  });

  test('a silent source is given up after --timeout', async (t) => {
    const silent = await startEndpoint({ data: '', intercept: () => new Promise(() => {}) });
    t.after(() => silent.close());
    const { code, stderr } = await ldfed([`sparql@${silent.url}`, '--timeout=0.2', '-q', SELECT]);
    assert.equal(code, 1);
    assert.match(stderr, /TIMEOUT/);
  });
});

describe('exit code 2', () => {
  const MISTAKES = [
    ['an unknown option', ['--fromat', 'csv'], /--fromat.*--help/],
    ['an unknown format', ['-t', 'yaml', '-q', SELECT], /one of tsv, csv.*"yaml"/],
    ['a format of another query form', ['-t', 'turtle', '-q', SELECT], /one of tsv, .*"turtle"/],
    ['an unknown planner', ['--planner', 'best', '-q', SELECT], /one of adaptive.*"best"/],
    ['a time-out with a unit', ['--timeout', '5s', '-q', SELECT], /number of seconds/],
    ['no query', [], /Give a query/],
    ['two queries', ['-q', SELECT, '-f', 'query.rq'], /not both/],
    ['a query without --query', [SELECT], /Put --query before it/],
    ['a missing query file', ['-f', 'absent.rq'], /Cannot read absent\.rq/],
    ['a URL without a scheme', ['example.org/sparql', '-q', SELECT], /example\.org.*https:\/\//],
    ['a compressed file', ['data.nt.gz', '-q', SELECT], /data\.nt\.gz is compressed/],
    ['a file in a code page', ['latin1.ttl', '-q', SELECT], /latin1\.ttl is neither UTF-8/],
  ];

  before(async () => {
    await folder.write('data.nt.gz', gzipSync(NAMES));
    await folder.write('latin1.ttl', Buffer.from(NAMES, 'latin1'));
  });

  for (const [name, args, message] of MISTAKES) {
    test(name, async () => {
      const { code, stdout, stderr } = await ldfed([...sources, ...args]);
      assert.deepEqual({ code, stdout }, { code: 2, stdout: '' });
      assert.match(stderr, message);
    });
  }
});

describe('exit code 3', () => {
  const CASES = [
    ['rows', SELECT, TSV],
    ['a boolean', 'ASK { ?s <urn:age> ?o }', 'false\n'],
  ];
  for (const [name, query, expected] of CASES) {
    test(`--lenient gives ${name} and names the source that failed`, async () => {
      const { code, stdout, stderr } = await ldfed([
        ...sources,
        refusing,
        '--lenient',
        '-q',
        query,
      ]);
      assert.deepEqual({ code, stdout }, { code: 3, stdout: expected });
      assert.match(stderr, /incomplete.*SOURCE_FAILED/);
      assert.ok(stderr.includes(refusing), stderr);
    });
  }

  test('pruning that removes a source says so', async () => {
    const args = [...sources, '--planner', 'decomposer+pruning', '-q', SELECT];
    const { code, stderr } = await ldfed(args);
    assert.equal(code, 3);
    assert.match(stderr, /PRUNED/);
  });
});

describe('in a shell', () => {
  const env = () => ({ TERM: 'xterm', CLI, SELECT, SOURCES: sources.join(' ') });

  const skip = process.platform !== 'linux' && "needs util-linux's script";
  test(
    'progress shows on a terminal, is taken away, and stays out of a file',
    { skip },
    async () => {
      const inTerminal = async (options) => {
        const command = `node "$CLI" $SOURCES ${options} -q "$SELECT" > out.tsv`;
        const screen = await folder.run('script', ['-qec', command, '/dev/null'], {
          env: { ...env(), SHELL: '/bin/sh' },
        });
        assert.equal(readFileSync(folder.path('out.tsv'), 'utf8'), TSV);
        return screen;
      };
      const screen = await inTerminal('');
      assert.match(screen, /\d+ rows, \d+ requests/);
      assert.ok(screen.endsWith('\r\x1b[K'));
      assert.equal(await inTerminal('--no-progress'), '');
    },
  );

  test('a reader that leaves early stops the requests, quietly', async (t) => {
    const pages = 500;
    const triple = (_, index) => `<urn:s${index}> <urn:p> "${'x'.repeat(100)}" .`;
    const data = Array.from({ length: pages * 100 }, triple).join('\n');
    const large = await startTpf({ data, pageSize: 100 });
    t.after(() => large.close());

    const command = `node "$CLI" ${large.url} -q 'SELECT ?s ?o { ?s <urn:p> ?o }' | head -n 1`;
    const outcome = await execute('bash', ['-o', 'pipefail', '-c', command], { env: env() });
    assert.deepEqual(outcome, { code: 0, stdout: '?s\t?o\n', stderr: '' });
    assert.ok(large.requests.length < pages / 2, `${large.requests.length} requests`);
  });
});

test('--version is that of the package', async () => {
  const { version } = JSON.parse(readFileSync(join(checkout, 'package.json'), 'utf8'));
  assert.equal(await answer(['--version']), `${version}\n`);
});

test('docs/cli.md has every option of --help', async () => {
  const options = (text) => [...new Set(text.match(/(?<!-)--[a-z][a-z-]+/g))].sort();
  const page = readFileSync(join(checkout, 'docs/cli.md'), 'utf8');
  assert.deepEqual(options(page), options(await answer(['--help'])));
});
