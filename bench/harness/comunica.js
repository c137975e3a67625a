import { cp, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { build } from 'esbuild';
import { root } from '../../scripts/lib/paths.js';
import { cachedFolder, fingerprint } from '../../tests/servers/real/cache.js';
import { run } from '../../tests/servers/real/process.js';

const MANIFESTS = ['package.json', 'package-lock.json'];
const inBench = (file) => join(root, 'bench', file);

export async function comunicaVersion() {
  const { dependencies } = JSON.parse(await readFile(inBench('package.json'), 'utf8'));
  return dependencies['@comunica/query-sparql'];
}

/** Comunica's default engine as one browser module. It is installed and bundled on first use. */
export async function comunicaBundle() {
  const name = `comunica-${fingerprint(MANIFESTS.map(inBench))}`;
  const folder = await cachedFolder(name, async (draft) => {
    console.error('Installing Comunica');
    for (const file of MANIFESTS) await cp(inBench(file), join(draft, file));
    await run('npm', ['ci', '--prefix', draft, '--ignore-scripts', '--no-audit']);
    await build({
      stdin: {
        contents: "export { QueryEngine } from '@comunica/query-sparql';",
        resolveDir: draft,
      },
      outfile: join(draft, 'comunica.js'),
      bundle: true,
      minify: true,
      format: 'esm',
      platform: 'browser',
      define: { global: 'globalThis' },
    });
    await rm(join(draft, 'node_modules'), { recursive: true });
  });
  return readFile(join(folder, 'comunica.js'));
}
