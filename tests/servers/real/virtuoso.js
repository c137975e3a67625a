import { cp, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { cachedFolder, fingerprint } from './cache.js';
import { readUnpacked } from './files.js';
import { installVirtuoso } from './install.js';
import { freePort, launch, run } from './process.js';

const DATABASE = 'virtuoso.db';

const ENABLE_CORS = `
DB.DBA.VHOST_REMOVE(lpath=>'/sparql');
DB.DBA.VHOST_DEFINE(lpath=>'/sparql', ppath=>'/!sparql/', is_dav=>1, vsp_user=>'dba', opts=>vector('noinherit', 1, 'cors', '*'));`;

/**
 * Starts Virtuoso with one graph for each entry of `datasets`, `{name: N-Triples or Turtle file}`.
 * `rowCap` is its ResultSetMaxRows and `sortedRows` its MaxSortedTopRows.
 * Gives `{url, sources: {name: source}, close()}`; each source has its graph as the default graph.
 */
export async function startVirtuoso({ datasets, rowCap = 10_000, sortedRows = 10_000 }) {
  const commands = installVirtuoso();
  const limits = { rowCap, sortedRows };
  const names = Object.keys(datasets);
  const loaded = await cachedFolder(
    `databases/virtuoso-${fingerprint([commands.server, ...Object.values(datasets)], ...names)}`,
    (draft) => load(commands, draft, datasets, limits),
  );

  // Virtuoso locks and writes to its database even when it only answers queries.
  const folder = await mkdtemp(join(tmpdir(), 'ldfed-virtuoso-'));
  await cp(join(loaded, DATABASE), join(folder, DATABASE));
  const { url, stop } = await serve(commands, folder, limits);
  const sources = names.map((name) => [
    name,
    { type: 'sparql', value: url, defaultGraph: graphOf(name) },
  ]);
  return {
    url,
    sources: Object.fromEntries(sources),
    async close() {
      await stop();
      await rm(folder, { recursive: true });
    },
  };
}

function graphOf(name) {
  return `urn:graph:${name}`;
}

async function load(commands, folder, datasets, limits) {
  const statements = [ENABLE_CORS];
  for (const [name, file] of Object.entries(datasets)) {
    await writeFile(join(folder, `${name}.ttl`), await readUnpacked(file));
    statements.push(`DB.DBA.TTLP(file_to_string_output('${name}.ttl'), '', '${graphOf(name)}');`);
  }
  await writeFile(join(folder, 'load.sql'), [...statements, 'checkpoint;', ''].join('\n'));

  const { sqlAddress, stop } = await serve(commands, folder, limits);
  try {
    // A new database's administrator is dba, with the password dba.
    const { stdout, stderr } = await run(commands.client, [sqlAddress, 'dba', 'dba', 'load.sql'], {
      cwd: folder,
    });
    const error = /\*\*\* Error.*/.exec(stdout + stderr);
    if (error) throw new Error(`Virtuoso could not load the data: ${error[0]}`);
  } finally {
    await stop();
  }
}

async function serve(commands, folder, { rowCap, sortedRows }) {
  const sqlAddress = `127.0.0.1:${await freePort()}`;
  const httpAddress = `127.0.0.1:${await freePort()}`;
  // With `CaseMode = 2`, an ASK would get a standard boolean in place of __ASK_RETVAL.
  await writeFile(
    join(folder, 'virtuoso.ini'),
    `[Database]
DatabaseFile = ${DATABASE}
[Parameters]
ServerPort = ${sqlAddress}
DisableUnixSocket = 1
DirsAllowed = .
NumberOfBuffers = 10000
MaxSortedTopRows = ${sortedRows}
[HTTPServer]
ServerPort = ${httpAddress}
ServerThreads = 10
MaxClientConnections = 10
MaxKeepAlives = 10
KeepAliveTimeout = 10
[SPARQL]
ResultSetMaxRows = ${rowCap}
`,
  );
  const url = `http://${httpAddress}/sparql`;
  const { stop } = await launch(commands.server, ['+foreground', '+configfile', 'virtuoso.ini'], {
    url: `${url}?query=ASK%7B%7D`,
    cwd: folder,
  });
  return { url, sqlAddress, stop };
}
