// A bird survey of an imaginary archipelago. The birds are real; the places and sightings are not.
import { startSource } from '../../tests/servers/index.js';
import { placesData } from './data/places.js';
import { sightingsData } from './data/sightings.js';
import { speciesData } from './data/species.js';
import { preferPort } from './ports.js';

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

/**
 * Starts one server for each dataset, each on its own origin. `ports` are the preferred ones,
 * in the order of `datasets`. Other options go to every server.
 */
export async function startFederation({ ports = [], ...options } = {}) {
  const servers = await Promise.all(
    datasets.map(({ type, data }, index) =>
      preferPort(ports[index], (port) => startSource(type, { ...options, data, port })),
    ),
  );
  return {
    servers,
    sources: servers.map(({ source }) => source),
    close: () => Promise.all(servers.map((server) => server.close())),
  };
}
