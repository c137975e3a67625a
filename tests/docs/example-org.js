// The sources that the documentation's samples name, served without a socket.
import { createSource, fetchOf } from '../servers/index.js';

const ORIGIN = 'https://example.org';

/** People in a ring, so that each source's people know someone in the next source. */
const NAMES = ['Ada', 'Bo', 'Chidi', 'Dara', 'Eli', 'Femi', 'Gus', 'Hana'];
const SOURCES = [
  ['sparql', '/sparql'],
  ['tpf', '/tpf'],
  ['brtpf', '/brtpf'],
  ['file', '/data.ttl'],
];

const PREFIXES = `
  @prefix : <${ORIGIN}/people/> .
  @prefix foaf: <http://xmlns.com/foaf/0.1/> .
  @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .`;

const people = NAMES.map((name, index) => {
  const friend = NAMES[(index + 1) % NAMES.length];
  return `:${name} a foaf:Person; foaf:name "${name}"; rdfs:label "${name}"@en; foaf:knows :${friend}.`;
});

export const services = SOURCES.map(([type, path], place) => {
  const own = people.filter((_, index) => index % SOURCES.length === place);
  return createSource(type, { origin: ORIGIN, path, data: [PREFIXES, ...own].join('\n') });
});

const fetchKnown = fetchOf(services);

/** Reaches those sources and nothing else. */
export async function fetchExample(url, init) {
  const { origin, pathname } = new URL(url);
  if (services.some((service) => service.url === origin + pathname)) return fetchKnown(url, init);
  throw new TypeError(`The samples have no source at ${url}`);
}
