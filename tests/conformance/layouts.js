// The two ways in which a test's data is given to the engine.
import { DataFactory } from 'n3';
import { createBrtpf, createEndpoint, createTpf } from '../servers/index.js';
import { serialize } from '../servers/rdf.js';
import { termKey } from '../support/compare.js';
import { answerOver } from '../support/oracle.js';

const { namedNode, quad } = DataFactory;

const PAGE_SIZE = 3;
const BLOCK_SIZE = 2;
const [ENDPOINT, TPF, BRTPF] = [0, 1, 2];

/** Each takes quads, and gives the `sources` and the `servers` behind them. */
export const LAYOUTS = {
  document: (quads) => ({
    sources: [{ type: 'serialized', value: serialize(quads), mediaType: 'application/n-quads' }],
    servers: [],
  }),

  split(quads) {
    const parts = [[], [], []];
    quads.forEach((each, place) => holdersOf(each, place).forEach((to) => parts[to].push(each)));
    const hasGraphs = quads.some(({ graph }) => graph.termType !== 'DefaultGraph');
    const servers = [
      createEndpoint({ data: parts[ENDPOINT] }),
      createTpf({ data: parts[TPF], pageSize: PAGE_SIZE }),
      createBrtpf({
        data: parts[BRTPF],
        pageSize: PAGE_SIZE,
        style: hasGraphs ? 'server.js' : 'java',
      }),
    ];
    return {
      sources: servers.map(({ source }) => ({ ...source, blockSize: BLOCK_SIZE })),
      servers,
    };
  },
};

/** Quads are dealt out in turn, and every fourth is held twice. */
function holdersOf({ subject, object }, place) {
  // A blank node belongs to one source, and fragments may not hold any.
  if ([subject, object].some(({ termType }) => termType === 'BlankNode')) return [ENDPOINT];
  const able = isAlteredByOxigraph(object) ? [TPF, BRTPF] : [ENDPOINT, TPF, BRTPF];
  const turns = place % 4 === 3 ? [place, place + 1] : [place];
  return turns.map((turn) => able[turn % able.length]);
}

function isAlteredByOxigraph(term) {
  if (term.termType !== 'Literal') return false;
  const data = [quad(namedNode('urn:s'), namedNode('urn:p'), term)];
  const [{ o }] = answerOver([data], 'SELECT ?o { ?s ?p ?o }');
  return termKey(o) !== termKey(term);
}
