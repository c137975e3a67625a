// Installs the real servers that the interoperation tests and the benchmark use.
// Run as a script it installs all three; a second run finds them and does nothing.
import { existsSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { cachedFolder } from './cache.js';
import { run } from './process.js';

export const OXIGRAPH_VERSION = '0.5.13';
const LDF_SERVER_VERSION = '3.3.0';
const VIRTUOSO_PACKAGE = 'virtuoso-opensource-7-bin';

/** The path of the `oxigraph` command. */
export async function installOxigraph() {
  const folder = await cachedFolder(`servers/oxigraph-${OXIGRAPH_VERSION}`, (draft) =>
    install('the Oxigraph server', 'Python 3 with pip (Debian: python3-pip)', () =>
      run('python3', [
        ...['-m', 'pip', 'install', '--no-deps', '--only-binary', ':all:'],
        ...['--target', draft, `oxigraph==${OXIGRAPH_VERSION}`],
      ]),
    ),
  );
  return join(folder, 'bin/oxigraph');
}

/** The folder of @ldf/server. Beside Comunica it does not start, so it has its own node_modules. */
export async function installLdfServer() {
  const folder = await cachedFolder(`servers/ldf-server-${LDF_SERVER_VERSION}`, async (draft) => {
    const manifest = { private: true, dependencies: { '@ldf/server': LDF_SERVER_VERSION } };
    await writeFile(join(draft, 'package.json'), JSON.stringify(manifest));
    await install('@ldf/server', 'npm', () =>
      // The optional dependency is the HDT reader, which needs a C++ compiler.
      run('npm', [
        'install',
        '--prefix',
        draft,
        '--omit=optional',
        '--ignore-scripts',
        '--no-audit',
      ]),
    );
  });
  return join(folder, 'node_modules/@ldf/server');
}

/** The paths of Virtuoso's `server` and its SQL `client`. */
export async function installVirtuoso() {
  const locate = () => ({ server: onPath('virtuoso-t'), client: onPath('isql-vt') });
  if (!Object.values(locate()).every(Boolean)) {
    await install(
      'Virtuoso',
      `root rights: run "sudo apt-get install ${VIRTUOSO_PACKAGE}"`,
      async () => {
        await aptGet('update');
        await aptGet('install', '--yes', '--no-install-recommends', VIRTUOSO_PACKAGE);
      },
    );
  }
  return locate();
}

function aptGet(...args) {
  const command = ['env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', ...args];
  if (process.getuid?.() !== 0) command.unshift('sudo', '--non-interactive');
  return run(command[0], command.slice(1));
}

function onPath(command) {
  return process.env.PATH.split(delimiter)
    .map((folder) => join(folder, command))
    .find((path) => existsSync(path));
}

async function install(name, requirement, steps) {
  console.error(`Installing ${name}`);
  try {
    await steps();
  } catch (cause) {
    throw new Error(`Could not install ${name}. It needs ${requirement}.\n${cause.message}`, {
      cause,
    });
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const step of [installOxigraph, installLdfServer, installVirtuoso]) {
    await step().catch((error) => {
      console.error(error.message);
      process.exitCode = 1;
    });
  }
}
