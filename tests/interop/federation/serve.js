import { startSource } from '../../servers/index.js';
import { startOxigraph } from '../../servers/real/index.js';
import { startRelay } from './relay.js';
import { openSortedIndex } from './sorted-index.js';

/**
 * Serves a file through the interface `type`, on its own origin: an endpoint is the Oxigraph
 * server, and fragments come from a test server. `options` are those of the test servers.
 */
export async function serveFile(file, type, options) {
  if (type === 'sparql') return startRelay(await startOxigraph({ files: [file] }), options);
  return startSource(type, { index: await openSortedIndex(file), ...options });
}

/** Serves each source of a federation as `layout` says. `optionsFor(type)` go to its server. */
export async function serveLayout(federation, layout, optionsFor = () => ({})) {
  const servers = await startAll(
    Object.entries(federation.layouts[layout]).map(async ([name, type]) =>
      Object.assign(await serveFile(federation.file(name), type, optionsFor(type)), { name }),
    ),
  );
  return { servers, sources: servers.map(({ source }) => source), close: () => closeAll(servers) };
}

/** Waits for servers that are starting. If one fails, the others are closed. */
export async function startAll(starting) {
  const outcomes = await Promise.allSettled(starting);
  const servers = outcomes.flatMap(({ value }) => value ?? []);
  const failure = outcomes.find(({ status }) => status === 'rejected');
  if (!failure) return servers;
  await closeAll(servers);
  throw failure.reason;
}

export const closeAll = (servers) => Promise.all(servers.map((server) => server.close()));
