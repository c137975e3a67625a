import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { cachedFolder, fingerprint } from './cache.js';
import { readUnpacked } from './files.js';
import { installLdfServer } from './install.js';
import { freePort, launch } from './process.js';

const PROCESS = fileURLToPath(new URL('ldf-server-process.cjs', import.meta.url));

/**
 * Starts @ldf/server with one dataset for each entry of `datasets`, `{name: N-Triples file}`.
 * Gives `{url, sources: {name: source}, close()}`.
 */
export async function startLdfServer({ datasets }) {
  const serverFolder = await installLdfServer();
  const names = Object.keys(datasets);
  const folder = await cachedFolder(
    `databases/ldf-server-${fingerprint(Object.values(datasets), ...names)}`,
    async (draft) => {
      for (const name of names) {
        await writeFile(join(draft, `${name}.nt`), await readUnpacked(datasets[name]));
      }
      await writeFile(join(draft, 'config.json'), JSON.stringify(configuration(names)));
    },
  );
  const port = await freePort();
  const url = `http://127.0.0.1:${port}/`;
  const { stop } = await launch(
    process.execPath,
    [PROCESS, serverFolder, join(folder, 'config.json'), port],
    { url, cwd: folder },
  );
  const sources = names.map((name) => [name, { type: 'tpf', value: url + name }]);
  return { url, sources: Object.fromEntries(sources), close: stop };
}

function configuration(names) {
  return {
    // The server resolves this context from its own package, not over the network.
    '@context':
      'https://linkedsoftwaredependencies.org/bundles/npm/@ldf/server/^3.0.0/components/context.jsonld',
    '@id': 'urn:ldf-server:my',
    import: 'preset-qpf:config-defaults.json',
    datasources: names.map((name) => ({
      '@id': `urn:ldf-server:dataset:${name}`,
      '@type': 'NTriplesDatasource',
      datasourceTitle: name,
      datasourcePath: name,
      file: `${name}.nt`,
    })),
  };
}
