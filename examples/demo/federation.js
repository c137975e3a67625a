// A bird survey of an imaginary archipelago. The birds are real; the places and sightings are not.
import { startBrtpf, startEndpoint, startTpf } from '../../tests/servers/index.js';
import { placesData } from './data/places.js';
import { sightingsData } from './data/sightings.js';
import { speciesData } from './data/species.js';

export { queries } from './queries.js';

/**
 * Each source's Turtle. The gazetteer keeps a few sightings too, half of them also at the
 * endpoint, so that the merge has repeated triples and source pruning has answers to lose.
 */
export const datasets = [
  { name: 'sightings', type: 'sparql', data: sightingsData(1, 3000) },
  { name: 'species', type: 'tpf', data: speciesData },
  { name: 'places', type: 'brtpf', data: placesData + sightingsData(2901, 3100) },
];

const START = { sparql: startEndpoint, tpf: startTpf, brtpf: startBrtpf };

/**
 * Starts one server for each dataset, each on its own origin. `ports` are in the order of
 * `datasets`, and free ones are taken by default. Other options go to every server.
 */
export async function startFederation({ ports = [], ...options } = {}) {
  const servers = await Promise.all(
    datasets.map(({ type, data }, index) => START[type]({ ...options, data, port: ports[index] })),
  );
  return {
    servers,
    sources: servers.map(({ url }, index) => ({ type: datasets[index].type, value: url })),
    close: () => Promise.all(servers.map((server) => server.close())),
  };
}
