import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { cachedFolder, fingerprint } from '../../servers/real/cache.js';
import { OXIGRAPH_VERSION } from '../../servers/real/install.js';
import { startOxigraph } from '../../servers/real/index.js';
import { difference, isSubMultiset } from '../../support/compare.js';
import { fromSparqlJson } from '../../support/oracle.js';

const FINAL_LIMIT = /\bLIMIT\s+(\d+)\s*$/i;

/**
 * What a SELECT query must give, according to the Oxigraph server over the merge of a federation.
 * `size` is the number of rows, and `fault(answer)` says what is wrong with an answer, if anything.
 * A LIMIT without an order may pick any of `rows`.
 */
export async function expectedAnswer(federation, query) {
  const limit = /\bORDER\s+BY\b/i.test(query) ? undefined : FINAL_LIMIT.exec(query)?.[1];
  const files = federation.sources.map(federation.file);
  const rows = await answerOverMerge(files, limit ? query.replace(FINAL_LIMIT, '') : query);
  if (!limit) return { rows, size: rows.length, fault: (answer) => difference(answer, rows) };

  const size = Math.min(Number(limit), rows.length);
  function fault(answer) {
    if (answer.length !== size) return `expected ${size} rows, got ${answer.length}`;
    if (!isSubMultiset(answer, rows)) return 'some rows are not in the answer without the LIMIT';
  }
  return { rows, size, fault };
}

async function answerOverMerge(files, query) {
  const name = `answers/${fingerprint(files, OXIGRAPH_VERSION, query)}`;
  const folder = await cachedFolder(name, async (draft) => {
    const server = await startOxigraph({ files });
    try {
      const response = await fetch(server.url, {
        method: 'POST',
        headers: { accept: 'application/sparql-results+json' },
        body: new URLSearchParams({ query }),
      });
      const body = await response.text();
      if (!response.ok) throw new Error(`Oxigraph refused the query: ${body}`);
      await writeFile(join(draft, 'answer.srj'), body);
    } finally {
      await server.close();
    }
  });
  return fromSparqlJson(JSON.parse(await readFile(join(folder, 'answer.srj'), 'utf8')));
}
