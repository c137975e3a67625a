// A read-only triple index that opens at once, however large: a sorted dictionary and the triples
// in three sort orders, built once and then read from the cache as they are.
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { DataFactory, Parser, termFromId, termToId } from 'n3';
import { cachedFolder, fingerprint } from '../../servers/real/cache.js';
import { readUnpacked } from '../../servers/real/files.js';

const FORMAT = 'v1';

/** Any set of bound positions is a prefix of one of these. */
const ORDERS = { spo: [0, 1, 2], pos: [1, 2, 0], osp: [2, 0, 1] };

/** The triples of an N-Triples or Turtle file, as the `index` of a fragment server. */
export async function openSortedIndex(file) {
  const name = `databases/sorted-${FORMAT}-${fingerprint([file])}`;
  const folder = await cachedFolder(name, (draft) => build(file, draft));
  const terms = JSON.parse(await readFile(join(folder, 'terms.json'), 'utf8'));
  const tables = await Promise.all(
    Object.entries(ORDERS).map(async ([table, order]) => {
      const { buffer, byteOffset, length } = await readFile(join(folder, table));
      return { order, rows: new Uint32Array(buffer, byteOffset, length / 4) };
    }),
  );

  function numberOf(term) {
    const id = termToId(term);
    const number = firstWhere(terms.length, (each) => terms[each] >= id);
    return terms[number] === id ? number : -1;
  }

  function match(subject, predicate, object, graph) {
    if (graph && graph.termType !== 'DefaultGraph') return [];
    const pattern = [subject, predicate, object].map((term) => term && numberOf(term));
    const bound = pattern.filter((number) => number !== null).length;
    const { order, rows } = tables.find((table) =>
      table.order.slice(0, bound).every((position) => pattern[position] !== null),
    );
    const key = order.slice(0, bound).map((position) => pattern[position]);
    const versusKey = (row) =>
      key.reduce((sign, n, column) => sign || rows[3 * row + column] - n, 0);
    const first = firstWhere(rows.length / 3, (row) => versusKey(row) >= 0);
    const length = firstWhere(rows.length / 3, (row) => versusKey(row) > 0) - first;

    const termAt = (row, position) => termFromId(terms[rows[3 * row + order.indexOf(position)]]);
    const slice = (from, to) =>
      Array.from({ length: Math.min(to, length) - from }, (_, offset) =>
        DataFactory.quad(...[0, 1, 2].map((position) => termAt(first + from + offset, position))),
      );
    return { length, slice };
  }

  return { match };
}

/** Binary search for the first number below `end` that passes `test`, or else `end`. */
function firstWhere(end, test) {
  let start = 0;
  while (start < end) {
    const middle = (start + end) >>> 1;
    if (test(middle)) end = middle;
    else start = middle + 1;
  }
  return start;
}

async function build(file, folder) {
  const ids = await termIdsOf((await readUnpacked(file)).toString());
  const terms = [...new Set(ids)].sort();
  const numbers = new Map(terms.map((id, number) => [id, number]));
  const triples = Uint32Array.from(ids, (id) => numbers.get(id));
  await writeFile(join(folder, 'terms.json'), JSON.stringify(terms));
  for (const [table, order] of Object.entries(ORDERS)) {
    await writeFile(join(folder, table), sortedSet(triples, order));
  }
}

/** Subject, predicate and object of each triple in turn. */
function termIdsOf(text) {
  const ids = [];
  return new Promise((resolve, reject) => {
    new Parser().parse(text, (error, quad) => {
      if (error) reject(error);
      else if (!quad) resolve(ids);
      else ids.push(termToId(quad.subject), termToId(quad.predicate), termToId(quad.object));
    });
  });
}

function sortedSet(triples, [x, y, z]) {
  const compare = (a, b) =>
    triples[a + x] - triples[b + x] ||
    triples[a + y] - triples[b + y] ||
    triples[a + z] - triples[b + z];
  const starts = Array.from({ length: triples.length / 3 }, (_, row) => 3 * row).sort(compare);
  return Uint32Array.from(
    starts
      .filter((start, row) => row === 0 || compare(starts[row - 1], start) !== 0)
      .flatMap((start) => [triples[start + x], triples[start + y], triples[start + z]]),
  );
}
