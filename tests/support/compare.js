import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';

const XSD_STRING = 'http://www.w3.org/2001/XMLSchema#string';
const SHOWN_ROWS = 8;

/** A term in N-Triples syntax, near enough, with its language tag in lower case. */
export function termKey(term) {
  if (term.termType === 'BlankNode') return `_:${term.value}`;
  if (term.termType !== 'Literal') return `<${term.value}>`;
  const quoted = JSON.stringify(term.value);
  if (term.language) return `${quoted}@${term.language.toLowerCase()}`;
  return term.datatype.value === XSD_STRING ? quoted : `${quoted}^^<${term.datatype.value}>`;
}

/**
 * A row as sorted `[name, key]` pairs. It may be RDF/JS Bindings, a Map, a quad, or a record whose
 * values are terms or their keys.
 */
export function cellsOf(row) {
  let entries;
  if (row.termType === 'Quad') {
    entries = ['subject', 'predicate', 'object', 'graph'].map((name) => [name, row[name]]);
  } else {
    entries = row[Symbol.iterator] ? [...row] : Object.entries(row);
  }
  return entries
    .filter(([, term]) => term && term.termType !== 'DefaultGraph')
    .map(([name, term]) => [name.value ?? name, typeof term === 'string' ? term : termKey(term)])
    .sort(([a], [b]) => (a < b ? -1 : 1));
}

/**
 * Says how two answers differ, or gives `undefined` if they are the same multiset (with `ordered`,
 * the same sequence) up to a renaming of blank nodes. An answer is a boolean or an array of rows.
 */
export function difference(actual, expected, { ordered = false } = {}) {
  if (!Array.isArray(actual) || !Array.isArray(expected)) {
    return actual === expected ? undefined : `expected ${expected}, got ${actual}`;
  }
  const [got, wanted] = [actual, expected].map((rows) =>
    rows.map((row, place) => [...(ordered ? [['#', String(place)]] : []), ...cellsOf(row)]),
  );
  const [missing, extra] = [surplus(wanted, got), surplus(got, wanted)];
  if (missing.length + extra.length > 0) {
    const sizes = `expected ${wanted.length} rows, got ${got.length}`;
    return [sizes, ...listing('missing', missing), ...listing('unexpected', extra)].join('\n');
  }
  const [left, right] = [got, wanted].map((rows) => rows.filter((row) => row.some(isBlank)));
  if (isomorphic(left, right, new Map(), new Map())) return undefined;
  const listings = [...listing('expected', right), ...listing('got', left)];
  return ['blank nodes are shared differently', ...listings].join('\n');
}

export function assertSameAnswer(actual, expected, { message, ...options } = {}) {
  const found = difference(actual, expected, options);
  if (found) assert.fail(message ? `${message}: ${found}` : found);
}

/** Whether `whole` has each row of `part` at least as often. All blank nodes count as equal. */
export const isSubMultiset = (part, whole) =>
  surplus(part.map(cellsOf), whole.map(cellsOf)).length === 0;

const isBlank = ([, key]) => key.startsWith('_:');

const show = (row, blank = (label) => label) =>
  row.map((cell) => `${cell[0]}=${isBlank(cell) ? blank(cell[1]) : cell[1]}`).join(' ');

function listing(title, rows) {
  if (rows.length === 0) return [];
  return [
    `${title} (${rows.length}):`,
    ...rows.slice(0, SHOWN_ROWS).map((row) => `  ${show(row)}`),
  ];
}

/** The rows that are left when `others` are taken away, blank node labels aside. */
function surplus(rows, others) {
  const shape = (row) => show(row, () => '_:');
  const counts = new Map();
  for (const key of others.map(shape)) counts.set(key, (counts.get(key) ?? 0) + 1);
  return rows.filter((row) => {
    const key = shape(row);
    const count = counts.get(key) ?? 0;
    counts.set(key, count - 1);
    return count <= 0;
  });
}

/** Colour refinement, then a search that pairs off the nodes which it cannot tell apart. */
function isomorphic(left, right, leftColours, rightColours) {
  const [a, b] = [refine(left, leftColours), refine(right, rightColours)];
  const coloured = (rows, colours) =>
    rows
      .map((row) => show(row, (label) => colours.get(label)))
      .sort()
      .join('\n');
  if (a.size !== b.size || coloured(left, a) !== coloured(right, b)) return false;

  const sharing = (colours, colour) => [...colours.keys()].filter((l) => colours.get(l) === colour);
  const seen = new Set();
  const colour = [...a.values()].find((each) => seen.has(each) || !seen.add(each));
  if (colour === undefined) return true;
  const singleOut = (colours, label) => new Map(colours).set(label, `${colour}!`);
  const [chosen] = sharing(a, colour);
  return sharing(b, colour).some((match) =>
    isomorphic(left, right, singleOut(a, chosen), singleOut(b, match)),
  );
}

function refine(rows, colours) {
  const surroundings = new Map();
  for (const row of rows) {
    for (const [, label] of row.filter(isBlank)) {
      if (!surroundings.has(label)) surroundings.set(label, []);
      surroundings.get(label).push(show(row, (l) => (l === label ? '*' : `_${colours.get(l)}`)));
    }
  }
  const refined = new Map();
  for (const [label, lines] of surroundings) {
    const description = [colours.get(label), ...lines.sort()].join('\n');
    refined.set(label, createHash('sha1').update(description).digest('base64'));
  }
  const classes = (map) => new Set(map.values()).size;
  return classes(refined) === classes(colours) ? refined : refine(rows, refined);
}
