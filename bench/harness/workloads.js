// A workload is a list of `{federation, layout, queries}`, where `queries` are `[name, text]`.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { datasets, queries as demoQueries } from '../../examples/demo/federation.js';
import { root } from '../../scripts/lib/paths.js';
import { expectedAnswer } from '../../tests/interop/federation/expected.js';
import { serveLayout } from '../../tests/interop/federation/serve.js';
import { fileOf } from '../../tests/servers/real/index.js';
import { federationNames, loadFederation } from '../../tests/support/shared.js';

/**
 * Both fragment interfaces are served in the way that asks least of a client: exact counts,
 * controls in a graph of their own, and URLs of any length. N-Quads would repeat a brTPF
 * page's long URL in every control.
 */
const FRAGMENT_OPTIONS = {
  tpf: { style: 'server.js' },
  brtpf: {
    style: 'server.js',
    graphs: false,
    formats: ['application/trig'],
    maxUrlLength: Infinity,
  },
};

export const hasSharedFederations = () => federationNames().length > 0;

/** The federations of the shared folder or, without it, the demo federation. */
export async function federations() {
  return hasSharedFederations() ? federationNames().map(loadFederation) : [await demoFederation()];
}

export const ownQueries = (federation) => Object.entries(federation.queries);

export function extraQueries(federation) {
  const folder = join(root, 'bench/queries', federation.name);
  return (existsSync(folder) ? readdirSync(folder).sort() : []).map((file) =>
    readQuery(join(folder, file)),
  );
}

const readQuery = (file) => [basename(file, '.rq'), readFileSync(file, 'utf8')];

/** Every query of `queriesOf(federation)` in every layout, as far as the options select them. */
export async function workload(queriesOf, options) {
  const isSelected = ([name]) => options.query?.some((part) => name.includes(part)) ?? true;
  return (await federations()).flatMap((federation) =>
    Object.keys(federation.layouts).flatMap((layout) => {
      const all = options.file ? [readQuery(options.file)] : queriesOf(federation);
      const queries = all.filter(isSelected);
      const wanted = options.layout?.some((name) => [layout, federation.name].includes(name));
      return queries.length > 0 && (wanted ?? true) ? [{ federation, layout, queries }] : [];
    }),
  );
}

export function serve({ federation, layout }, latency) {
  return serveLayout(federation, layout, (type) => ({ ...FRAGMENT_OPTIONS[type], latency }));
}

/** Each query of a workload in turn, with its expected answer and its layout's running servers. */
export async function* casesOf(groups, latency) {
  for (const group of groups) {
    const { servers, close } = await serve(group, latency);
    try {
      for (const [name, query] of group.queries) {
        const expected = await expectedAnswer(group.federation, query);
        const layout = `${group.federation.name}/${group.layout}`;
        yield { name, layout, query, expected, servers };
      }
    } finally {
      await close();
    }
  }
}

async function demoFederation() {
  const files = new Map();
  for (const { name, data } of datasets) files.set(name, await fileOf(data));
  const selects = demoQueries.filter(({ query }) => /^SELECT/m.test(query));
  return {
    name: 'demo',
    sources: datasets.map(({ name }) => name),
    layouts: { mixed: Object.fromEntries(datasets.map(({ name, type }) => [name, type])) },
    queries: Object.fromEntries(selects.map(({ name, query }) => [name, query])),
    file: (source) => files.get(source),
  };
}
