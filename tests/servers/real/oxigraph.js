import { cachedFolder, fingerprint } from './cache.js';
import { OXIGRAPH_VERSION, installOxigraph } from './install.js';
import { freePort, launch, run } from './process.js';

/** Starts the Oxigraph server, read-only, over the union of `files` (N-Triples, gzipped or not). */
export async function startOxigraph({ files }) {
  const oxigraph = await installOxigraph();
  const database = await cachedFolder(
    `databases/oxigraph-${fingerprint(files, OXIGRAPH_VERSION)}`,
    async (draft) => {
      await run(oxigraph, ['load', '--location', draft, '--file', ...files]);
      await run(oxigraph, ['optimize', '--location', draft]);
    },
  );
  const address = `127.0.0.1:${await freePort()}`;
  const url = `http://${address}/query`;
  const { stop } = await launch(
    oxigraph,
    ['serve-read-only', '--location', database, '--bind', address, '--cors'],
    { url },
  );
  return { url, source: { type: 'sparql', value: url }, close: stop };
}
