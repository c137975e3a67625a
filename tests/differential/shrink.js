import { inScope, projected } from './syntax.js';

/** Takes a case down, one step at a time, for as long as `stillFails` says so. */
export async function shrink(testCase, stillFails) {
  let smallest = testCase;
  for (let progress = true; progress;) {
    progress = false;
    for (const variants of [smallerQueries, smallerFederations]) {
      // After a success the search goes on from the same place, not from the start.
      let candidates = [...variants(smallest)];
      for (let place = 0; place < candidates.length;) {
        if (await stillFails(candidates[place])) {
          smallest = candidates[place];
          candidates = [...variants(smallest)];
          progress = true;
        } else place++;
      }
    }
  }
  return smallest;
}

function* smallerFederations({ sources, query }) {
  const replacing = (place, source) => ({ query, sources: sources.with(place, source) });
  for (const [place, source] of sources.entries()) {
    const others = sources.toSpliced(place, 1);
    if (!source.service && others.some(({ service }) => !service)) yield { query, sources: others };
  }
  for (const size of [32, 8, 2, 1]) {
    for (const [place, source] of sources.entries()) {
      for (let from = 0; from + size <= source.quads.length; from += size) {
        yield replacing(place, { ...source, quads: source.quads.toSpliced(from, size) });
      }
    }
  }
  for (const [place, source] of sources.entries()) {
    const { type, quads, service } = source;
    if (type !== 'serialized' && !service) yield replacing(place, { type: 'serialized', quads });
    for (const key of ['blockSize', 'pageSize', 'rowCap', 'refusesValues']) {
      if (source[key]) yield replacing(place, { ...source, [key]: undefined });
    }
  }
}

function* smallerQueries({ sources, query }) {
  for (const smaller of variantsOf(query)) yield { sources, query: smaller };
}

/** Each tree that differs from `node` by one simplification. Some are not valid queries. */
function* variantsOf(node) {
  if (typeof node !== 'object') return;
  if (node.type) yield* simplifications(node).filter(isWellFormed);
  for (const [key, child] of Object.entries(node)) {
    for (const variant of variantsOf(child)) {
      const changed = Array.isArray(node) ? node.with(key, variant) : { ...node, [key]: variant };
      if (isWellFormed(changed)) yield changed;
    }
  }
}

const LISTS = ['where', 'projection', 'dataset', 'having', 'orderBy', 'template', 'rows'];

function simplifications(node) {
  const found = [];
  const change = (changes) => found.push({ ...node, ...changes });
  if (node.type === 'select') {
    if (node.projection.length > 0)
      change({ projection: [], groupBy: [], having: [], orderBy: [] });
    for (const { query } of node.where) if (query) found.push({ ...query, dataset: node.dataset });
  }
  for (const key of LISTS)
    node[key]?.forEach((_, i) => change({ [key]: node[key].toSpliced(i, 1) }));
  node.where?.forEach((element, i) => {
    for (const inner of contentsOf(element))
      change({ where: node.where.toSpliced(i, 1, ...inner) });
  });
  node.branches?.forEach((_, i) => {
    if (node.branches.length > 2) change({ branches: node.branches.toSpliced(i, 1) });
  });
  for (const key of ['distinct', 'limit', 'offset']) {
    if (node[key] || node[key] === 0) change({ [key]: undefined });
  }
  return [...found, ...(node.args ?? node.paths ?? (node.path ? [node.path] : []))];
}

const contentsOf = ({ where, branches, query }) =>
  branches ?? [where ?? query?.where].filter(Boolean);

/** What the specification's evaluator takes for granted, and the parser does not check. */
function isWellFormed(node) {
  if (node.type !== 'select') return true;
  const aggregates = JSON.stringify(node.projection).includes('"aggregate"');
  return (
    node.orderBy.every(({ variable }) => projected(node).includes(variable)) &&
    node.groupBy.every((variable) => inScope(node.where).includes(variable)) &&
    (node.having.length === 0 || node.groupBy.length > 0 || aggregates)
  );
}
