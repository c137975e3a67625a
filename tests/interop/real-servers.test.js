// The habits of Virtuoso, @ldf/server and the Oxigraph server, met cross-origin from Chromium.
import assert from 'node:assert/strict';
import { after, before, describe, test } from 'node:test';
import { fileOf, startLdfServer, startOxigraph, startVirtuoso } from '../servers/real/index.js';
import { assertSameAnswer } from '../support/compare.js';
import { answerOver } from '../support/oracle.js';
import { closeAll, startAll } from './federation/serve.js';
import { openEnginePage } from './page.js';

const [ROW_CAP, SORTED_ROWS, MANY] = [1000, 2000, 3500];

const PREFIXES = `PREFIX : <http://example.org/>
PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>
`;
const repeat = (count, line) => Array.from({ length: count }, (_, n) => line(n)).join('\n');

const AWKWARD_KEYS = [
  '"a \\"quoted\\" word"',
  '"two\\nlines"',
  '"1 + 1 & 100%"',
  '"back\\\\slash"',
  '"Dvořák 音楽 🎻"',
  '"colour"@en-gb',
  '"2020-01-02"^^xsd:date',
  '<http://example.org/Dvořák?a=1&b=%20#c>',
];

// The filler makes a pattern too large to scan, so that the keys are sent to the server.
const CATALOGUE = `${PREFIXES}
${repeat(MANY, (n) => `:item${n} :number ${n} ; :shelf :shelf${n % 3} ; :code "filler ${n}" .`)}
${AWKWARD_KEYS.map((key, n) => `:item${n} :code ${key} .`).join('\n')}
:item10 :code "typed"^^xsd:string .
:item0 :made "2020-01-02"^^xsd:date ; :weight 2.5 ; :title "Zero"@en, "plain" .
:item0 :maker [ :name "Ada" ], [ :name "Grace" ] .
:item0 :next :item1 . :item1 :next :item2 . :item2 :next :item0 .
`;
const ANNEX = `${PREFIXES} :annexed :number 1 ; :shelf :shelf0 .`;
const NOTES = `${PREFIXES}
${AWKWARD_KEYS.map((key, n) => `:note${n} :mentions ${key} .`).join('\n')}
:plain :quotes "typed", "filler 7" .
:broken :garbles "many"^^xsd:integer, "filler 7" .
:shelf0 :room :attic . :shelf1 :room :attic .
:other :maker [ :name "Edsger" ] .
`;

describe('real servers', () => {
  let page, servers, virtuoso, ldfServer, oxigraph;
  before(async () => {
    const [catalogue, annex] = await Promise.all([CATALOGUE, ANNEX].map(fileOf));
    servers = await startAll([
      openEnginePage(),
      startVirtuoso({ datasets: { catalogue, annex }, rowCap: ROW_CAP, sortedRows: SORTED_ROWS }),
      startLdfServer({ datasets: { catalogue } }),
      startOxigraph({ files: [catalogue] }),
    ]);
    [page, virtuoso, ldfServer, oxigraph] = servers;
  });
  after(() => closeAll(servers ?? []));

  const notes = { type: 'serialized', value: NOTES, mediaType: 'text/turtle' };

  async function assertExact(query, sources, datasets, { planner, ordered } = {}) {
    const expected = answerOver(datasets, PREFIXES + query);
    assert.notDeepEqual(expected, []);
    assertSameAnswer(await page.answer(PREFIXES + query, { sources, planner }), expected, {
      ordered,
    });
  }

  const catalogues = {
    Virtuoso: () => virtuoso.sources.catalogue,
    '@ldf/server': () => ldfServer.sources.catalogue,
    Oxigraph: () => oxigraph.source,
  };
  for (const [name, catalogue] of Object.entries(catalogues)) {
    describe(name, () => {
      test('is detected from its bare URL', () =>
        assertExact('SELECT * { :item0 :title ?title }', [catalogue().value], [CATALOGUE]));

      for (const planner of ['adaptive', 'baseline', { adaptive: false }]) {
        test(`takes awkward terms as join keys, with planner ${JSON.stringify(planner)}`, () =>
          assertExact(
            'SELECT * { ?note :mentions ?key . ?item :code ?key }',
            [catalogue(), notes],
            [CATALOGUE, NOTES],
            { planner },
          ));
      }
    });
  }

  describe('Virtuoso’s ways', () => {
    const ask = (query) => {
      const parameters = new URLSearchParams({ query: PREFIXES + query });
      const headers = { accept: 'application/sparql-results+json' };
      return fetch(`${virtuoso.url}?${parameters}`, { headers });
    };

    // If a later Virtuoso drops one of these, the tests below no longer show that it is handled.
    test('the server has the habits under test', async () => {
      const habits = {
        'SELECT * { :item0 :weight ?weight }': /"typed-literal"/,
        'ASK { :item0 :weight ?weight }': /__ASK_RETVAL/,
        'SELECT * { :item0 :maker ?maker }': /nodeID:\/\//,
        [`SELECT * { ?item :number ?n } ORDER BY ?n LIMIT 1 OFFSET ${SORTED_ROWS}`]: /SR353/,
        'SELECT * { ?from :next+ ?to }': /transitive start not given/,
      };
      for (const [query, habit] of Object.entries(habits)) {
        assert.match(await (await ask(query)).text(), habit);
      }
      const capped = await (await ask('SELECT * { ?item :number ?n }')).json();
      assert.equal(capped.results.bindings.length, ROW_CAP);
    });

    // Alone, an endpoint is sent the query as written. With another source it gets generated ones.
    const bothWays = {
      'typed-literal': 'SELECT * { :item0 :made ?made ; :weight ?weight ; :title ?title }',
      'a true ASK': 'ASK { :item0 :next :item1 }',
      'a false ASK': 'ASK { :item1 :next :item0 }',
      'a pattern without variables': 'SELECT * { :item0 :next :item1 ; :weight ?weight }',
      'a join through nodeID:// labels': 'SELECT * { ?item :maker ?maker . ?maker :name ?name }',
      'nodeID:// labels in a graph': 'CONSTRUCT WHERE { ?item :maker ?maker }',
      'more rows than its cap and its sorted limit': 'SELECT * { ?item :number ?n }',
      'repeated rows beyond its cap': 'SELECT ?shelf { ?item :shelf ?shelf }',
      'a graph beyond its cap': 'CONSTRUCT WHERE { ?item :number ?n }',
      'a count beyond its cap': 'SELECT (COUNT(*) AS ?count) { ?item :number ?n }',
      'a transitive path that it refuses': 'SELECT * { ?from :next+ ?to }',
    };
    for (const [name, query] of Object.entries(bothWays)) {
      test(`${name}, alone`, () => assertExact(query, [virtuoso.sources.catalogue], [CATALOGUE]));
      test(`${name}, federated`, () =>
        assertExact(query, [virtuoso.sources.catalogue, notes], [CATALOGUE, NOTES]));
    }

    test('a sorted page that it refuses', () =>
      assertExact(
        `SELECT * { ?item :number ?n } ORDER BY ?n LIMIT 5 OFFSET ${SORTED_ROWS}`,
        [virtuoso.sources.catalogue],
        [CATALOGUE],
        { ordered: true },
      ));

    const joins = {
      'a block whose matches pass its cap':
        'SELECT * { ?shelf :room :attic . ?item :shelf ?shelf }',
      'a string stored with its datatype': 'SELECT * { ?note :quotes ?key . ?item :code ?key }',
      'an ill-typed key, which it refuses': 'SELECT * { ?note :garbles ?key . ?item :code ?key }',
    };
    for (const [name, query] of Object.entries(joins)) {
      test(name, () => assertExact(query, [virtuoso.sources.catalogue, notes], [CATALOGUE, NOTES]));
    }

    test('each source sees only its own default graph', async () => {
      const query = 'SELECT * { ?item :number 1 ; :shelf ?shelf }';
      const { catalogue, annex } = virtuoso.sources;
      await assertExact(query, [annex], [ANNEX]);
      await assertExact(query, [annex, notes], [ANNEX, NOTES]);
      await assertExact(query, [catalogue, annex], [CATALOGUE, ANNEX]);
    });
  });
});
