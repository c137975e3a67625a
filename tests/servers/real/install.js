// Installs the real servers that the interoperation tests and the benchmark use.
// Run as a script it installs all three; a second run finds them and does nothing.
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Failure, main, which } from '../../../scripts/lib/process.js';
import { ensurePrograms } from '../../../scripts/setup/system.js';
import { cachedFolder } from './cache.js';
import { run } from './process.js';

export const OXIGRAPH_VERSION = '0.5.13';
const LDF_SERVER_VERSION = '3.3.0';
const VIRTUOSO = {
  name: 'Virtuoso',
  commands: ['virtuoso-t'],
  packages: ['virtuoso-opensource-7-bin'],
};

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
export function installVirtuoso() {
  ensurePrograms([VIRTUOSO]);
  return { server: which(VIRTUOSO.commands), client: which(['isql-vt']) };
}

async function install(name, requirement, steps) {
  console.error(`Installing ${name}`);
  try {
    await steps();
  } catch (cause) {
    throw new Failure(`Could not install ${name}. It needs ${requirement}.\n${cause.message}`, {
      cause,
    });
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  await main(async () => {
    await installOxigraph();
    await installLdfServer();
    installVirtuoso();
  });
}
