import { isBlank } from './terms.js';

export const LINKS = [':p', ':q', ':r'];
export const GRAPHS = [':g1', ':g2', ':n0'];
export const SERVICE = '<http://service.test/data>';

// Oxigraph rewrites numbers and dates in canonical form, so only canonical ones are generated.
export const NUMBERS = ['-1', '0', '1', '2', '3', '4', '7'];
export const TEXTS = ['"a"', '"ab"', '"b"', '"B"', '""', '"a"@en', '"b"@de-ch', '"é +&%\\"\\n"'];
const OTHER_LITERALS = ['true', '"1"', '"a"^^:type', '":n1"'];

const TYPES = ['sparql', 'sparql', 'sparql', 'tpf', 'tpf', 'brtpf', 'brtpf', 'file', 'serialized'];

/**
 * Gives `sources`, of which one may be marked `service` and is then reached by SERVICE alone, and
 * the `nodes` that queries may name. A quad is `[subject, predicate, object, graph?]`.
 */
export function generateFederation(random) {
  const { chance, int, pick } = random;
  // Bind joins pay only where a pattern spans many pages.
  const large = chance(0.3);
  const nodes = Array.from({ length: large ? int(10, 30) : int(2, 6) }, (_, i) => `:n${i}`);
  const feature = pick(['graphs', 'graphs', 'blanks', 'blanks', 'service', ...Array(5).fill('')]);
  const onlyType = chance(0.2) ? 'sparql' : undefined;

  const sources = Array.from({ length: pick([1, 2, 2, 2, 3, 3, 4]) }, () =>
    generateSource(random, onlyType ?? pick(TYPES), large),
  );
  const triples = (count) => Array.from({ length: count }, () => generateTriple(random, nodes));
  const holdersOf = placement(random, sources);
  for (const triple of triples(large ? int(50, 140) : int(6, 30))) {
    const graphs = feature === 'graphs' ? random.shuffle([undefined, ...GRAPHS]) : [undefined];
    for (const graph of graphs.slice(0, int(1, 2))) {
      for (const { quads } of holdersOf(triple)) quads.push(graph ? [...triple, graph] : triple);
    }
  }

  for (const source of sources) {
    if (feature === 'graphs' && source.style) source.style = 'server.js';
    // Server.js skolemises its blank nodes. The Java servers' cannot be asked for at all.
    if (feature === 'blanks' || chance(0.02)) {
      if (source.style !== 'java') addBlankNodes(random, source);
    } else if (source.type === 'sparql' && chance(0.3)) {
      // A lone endpoint gets the query as written, and its refusal is the user's to see.
      if (sources.length > 1 && chance(0.3)) source.refusesValues = true;
      else source.rowCap = int(2, large ? 12 : 5);
    }
    source.quads = [...new Map(source.quads.map((quad) => [quad.join(' '), quad])).values()];
  }
  if (feature === 'service') {
    const service = generateSource(random, pick(['sparql', 'tpf', 'brtpf', 'file']), large);
    sources.push({ ...service, service: true, quads: triples(int(5, 40)) });
  }
  return { sources, nodes, feature };
}

function generateSource({ chance, int, pick }, type, large) {
  const source = { type, quads: [] };
  if (type === 'file' || type === 'serialized') return source;
  if (type !== 'sparql') source.style = pick(['server.js', 'java']);
  if (type !== 'sparql' || chance(0.4)) source.pageSize = large ? int(3, 12) : int(1, 5);
  if (type !== 'tpf' && chance(0.7)) source.blockSize = int(1, large ? 8 : 3);
  return source;
}

function generateTriple({ pick }, nodes) {
  const predicate = pick([':p', ':p', ':p', ':q', ':q', ':r', ':num', ':num', ':text', ':any']);
  const ranges = {
    ':num': NUMBERS,
    ':text': TEXTS,
    ':any': pick([nodes, LINKS, NUMBERS, TEXTS, OTHER_LITERALS]),
  };
  return [pick(nodes), predicate, pick(ranges[predicate] ?? nodes)];
}

/** By predicate, sources have exclusive groups. By subject, they share a vocabulary. */
function placement({ chance, pick }, sources) {
  const position = pick([0, 1, 1, undefined, undefined]);
  const overlap = pick([0, 0, 0.1, 0.3]);
  const homes = new Map();
  return (triple) => {
    const key = triple[position];
    if (key === undefined || !homes.has(key)) homes.set(key, pick(sources));
    return sources.filter((source) => source === homes.get(key) || chance(overlap));
  };
}

/** Every source uses the same labels, which must never join. */
function addBlankNodes({ chance }, source) {
  const blank = (term) => (/^:n[12]$/.test(term) && chance(0.7) ? `_:b${term.slice(2)}` : term);
  source.quads = source.quads.map(([s, p, o, ...graph]) => [blank(s), p, blank(o), ...graph]);
}

export const hasBlankNodes = ({ quads }) => quads.some((quad) => quad.some(isBlank));
