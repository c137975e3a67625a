// Property paths, by section 18.4 of SPARQL 1.1.
import { bounded, Undecided } from './undecided.js';

/** The bag of `[start, end]` pairs that a path joins. `constants` are its fixed ends. */
export function pairsOf(path, triples, constants) {
  const nodes = new Set(triples.flatMap(([subject, , object]) => [subject, object]));
  const strangers = [...new Set(constants)].filter((term) => !nodes.has(term));
  // The rules let a term that is not in the graph take one step of length zero, but not two in
  // sequence, and engines differ on whether that was meant.
  if (strangers.length > 0 && hasEmptySequence(path)) {
    throw new Undecided('a sequence of zero-length paths from a term outside the graph');
  }
  return evaluate(path, triples, [...nodes, ...strangers]);
}

function evaluate(path, triples, nodes) {
  const links = (test) => triples.filter(([, p]) => test(p)).map(([s, , o]) => [s, o]);
  if (typeof path === 'string') return links((predicate) => predicate === path);
  const inner = (part) => evaluate(part, triples, nodes);
  switch (path.type) {
    case 'inverse':
      return reversed(inner(path.path));
    case 'alternative':
      return path.paths.flatMap(inner);
    case 'sequence':
      return path.paths.map(inner).reduce(compose);
    case 'negated': {
      const side = (prefix) => {
        const barred = path.links.filter((link) => link.startsWith(`${prefix}:`));
        if (barred.length === 0) return [];
        const pairs = links((predicate) => !barred.includes(prefix + predicate));
        // The definition reads as a set, but some engines give a row for each triple.
        if (distinct(pairs).length < pairs.length) throw new Undecided('parallel negated links');
        return pairs;
      };
      return [...side(''), ...reversed(side('^'))];
    }
    case 'repeat': {
      const steps = inner(path.path);
      const loops = path.modifier === '+' ? [] : nodes.map((node) => [node, node]);
      return distinct([...loops, ...(path.modifier === '?' ? steps : closure(distinct(steps)))]);
    }
  }
}

const reversed = (pairs) => pairs.map(([start, end]) => [end, start]);
const distinct = (pairs) => [...new Map(pairs.map((pair) => [pair.join(' '), pair])).values()];

const compose = (left, right) =>
  bounded(left.flatMap(([a, b]) => right.filter(([c]) => b === c).map(([, d]) => [a, d])));

function closure(steps) {
  const reached = distinct(steps.map(([start]) => [start])).map(([start]) => {
    const ends = new Set();
    const follow = (node) => steps.forEach(([from, to]) => from === node && ends.add(to));
    follow(start);
    for (const end of ends) follow(end);
    return [...ends].map((end) => [start, end]);
  });
  return reached.flat();
}

const partsOf = (path) => path.paths ?? (path.path ? [path.path] : []);

const canBeEmpty = (path) =>
  ['*', '?'].includes(path.modifier) ||
  partsOf(path)[path.type === 'sequence' ? 'every' : 'some'](canBeEmpty);

const hasEmptySequence = (path) =>
  (path.type === 'sequence' && canBeEmpty(path)) || partsOf(path).some(hasEmptySequence);
