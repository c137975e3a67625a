import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { availableParallelism, cpus } from 'node:os';
import { dirname, join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { root } from '../../scripts/lib/paths.js';

const PAGE = join(root, 'docs/performance.md');

/** Aligns tables as the repository's formatter would. */
export async function tidy(markdown) {
  return format(markdown, { ...(await resolveConfig(PAGE)), parser: 'markdown' });
}

export function hardware() {
  return `${availableParallelism()} cores (${cpus()[0].model.trim()})`;
}

/** Puts a suite's figures between its two markers in the manual, and its images beside it. */
export async function writeSection(suite, markdown, images = {}) {
  const [open, close] = [`<!-- bench ${suite} -->`, `<!-- end ${suite} -->`];
  const page = await readFile(PAGE, 'utf8');
  const [from, to] = [page.indexOf(open), page.indexOf(close)];
  if (from < 0 || to < from) throw new Error(`${PAGE} lacks the markers ${open} and ${close}`);
  const written = [page.slice(0, from) + open, markdown, page.slice(to)].join('\n\n');
  await writeFile(PAGE, await tidy(written));
  for (const [path, image] of Object.entries(images)) {
    const file = join(dirname(PAGE), path);
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, image);
  }
}
