// One selective join over ever more endpoints that share a schema.
import { closeAll, startAll } from '../../tests/interop/federation/serve.js';
import { startEndpoint } from '../../tests/servers/index.js';
import { difference } from '../../tests/support/compare.js';
import { answerOver } from '../../tests/support/oracle.js';
import { seeded } from '../../tests/support/random.js';
import { measure } from '../harness/measure.js';
import { duration, figure, met, printFault, printRun, table, verdict } from '../report/format.js';

const COUNTS = [16, 64, 256];
const PRODUCTS_PER_SHOP = 100;
const OFFERS_PER_SHOP = 300;
const WANTED_OFFERS = 12;

const PREFIX = 'PREFIX : <http://shops.example/>\n';
const QUERY = `${PREFIX}SELECT * { ?product :brand :rare . ?offer :product ?product ; :price ?price }`;

export const sources = { run };

/** Each shop describes its own products and offers anyone's, so every pattern's join crosses shops. */
function shops(count) {
  const random = seeded(count);
  const anyShop = () => random.int(0, count - 1);
  const offer = (name, product) => `:${name} :product :${product} ; :price ${random.int(1, 999)} .`;
  const lines = Array.from({ length: count }, (_, shop) => [
    ...Array.from(
      { length: PRODUCTS_PER_SHOP },
      (_, n) => `:p${shop}-${n} :brand :b${random.int(0, 49)} .`,
    ),
    ...Array.from({ length: OFFERS_PER_SHOP }, (_, n) =>
      offer(`o${shop}-${n}`, `p${anyShop()}-${random.int(0, PRODUCTS_PER_SHOP - 1)}`),
    ),
  ]);
  for (let n = 0; n < WANTED_OFFERS; n++) {
    lines[anyShop()].push(`:rare${n % 4} :brand :rare .`);
    lines[anyShop()].push(offer(`wanted${n}`, `rare${n % 4}`));
  }
  return lines.map((ofShop) => PREFIX + ofShop.join('\n'));
}

async function run(bench) {
  const { latency } = bench.options;
  const runs = [];
  for (const count of COUNTS) {
    const datasets = shops(count);
    const expected = answerOver(datasets, QUERY);
    const servers = await startAll(
      datasets.map(async (data, shop) =>
        Object.assign(await startEndpoint({ data, latency }), { name: `shop${shop}` }),
      ),
    );
    const faultOf = ({ rows }) => difference(rows, expected);
    const job = { engine: 'ldfed', servers, query: QUERY, faultOf };
    const measured = await measure(bench, job).finally(() => closeAll(servers));
    printRun(`${count} endpoints`, measured);
    printFault(measured);
    runs.push({ ...measured, count, perSource: measured.requests / count });
  }

  const rows = runs.map((each) => [
    each.count,
    verdict(each),
    duration(each.time),
    figure(each.requests),
    figure(each.perSource),
  ]);
  const linear = runs.every(({ perSource }) => perSource <= runs[0].perSource);
  return {
    conditions: `${latency} ms of latency`,
    markdown: `${table(['Endpoints', 'Answer', 'Time', 'Requests', 'Requests per endpoint'], rows, 2)}

Requests grow no faster than the number of sources: ${met(linear)}.`,
    wrong: runs.some((each) => verdict(each) !== 'exact'),
  };
}
