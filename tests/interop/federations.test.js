// Real data in a real browser: each answer must be Oxigraph's over the merge of the sources.
import assert from 'node:assert/strict';
import { after, before, describe, test } from 'node:test';
import { startLdfServer, startOxigraph, startVirtuoso } from '../servers/real/index.js';
import { federationNames, loadFederation, skipWithout } from '../support/shared.js';
import { expectedAnswer } from './federation/expected.js';
import { closeAll, serveLayout, startAll } from './federation/serve.js';
import { openEnginePage } from './page.js';

const ROW_CAP = 1000;

describe('the shared federations', { skip: skipWithout('federations') }, () => {
  let page;
  before(async () => (page = await openEnginePage()));
  after(() => page?.close());

  /** `start()` gives `{sources, close}`, and each of `queries` is then a test. */
  function expectExact(title, { federation, start, queries = federation.queries }) {
    describe(title, () => {
      let served;
      before(async () => (served = await start()));
      after(() => served?.close());
      for (const [name, query] of Object.entries(queries)) {
        test(name, async () => {
          const expected = await expectedAnswer(federation, query);
          assert.notEqual(expected.size, 0);
          const fault = expected.fault(await page.answer(query, { sources: served.sources }));
          assert.equal(fault, undefined, fault);
        });
      }
    });
  }

  for (const federation of federationNames().map(loadFederation)) {
    for (const layout of Object.keys(federation.layouts)) {
      const start = () => serveLayout(federation, layout);
      expectExact(`${federation.name}, ${layout}`, { federation, start });
    }
  }

  if (federationNames().includes('iswc')) {
    const federation = loadFederation('iswc');
    expectExact(`iswc on Virtuoso with a cap of ${ROW_CAP} rows, @ldf/server and Oxigraph`, {
      federation,
      start: () => serveOnRealServers(federation),
      queries: {
        ...federation.queries,
        'a pattern with more matches than the cap': 'SELECT * { ?thing a ?class }',
      },
    });
  }
});

/** Deals the sources out in turn. In iswc, Virtuoso gets the largest and the most queried. */
async function serveOnRealServers({ sources: names, file }) {
  const hand = (turn) => names.filter((_, index) => index % 4 === turn);
  const datasets = (some) => Object.fromEntries(some.map((name) => [name, file(name)]));
  const servers = await startAll([
    startVirtuoso({ datasets: datasets(hand(3)), rowCap: ROW_CAP }),
    startLdfServer({ datasets: datasets([...hand(0), ...hand(1)]) }),
    ...hand(2).map((name) => startOxigraph({ files: [file(name)] })),
  ]);
  return {
    sources: servers.flatMap((server) => server.source ?? Object.values(server.sources)),
    close: () => closeAll(servers),
  };
}
