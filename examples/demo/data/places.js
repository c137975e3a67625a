import { PREFIXES } from './prefixes.js';

const ISLANDS = 'Amber Basalt Cinder Flint Garnet Jasper Marble Onyx Quartz Slate'.split(' ');
const BEARINGS = ['North', 'East', 'South', 'West'];
const HABITATS = ['Bay', 'Cliffs', 'Dunes', 'Marsh', 'Reef', 'Sands'];

const statements = [];

/** The prefixed name of each survey site. */
export const sites = [];

for (const island of ISLANDS) {
  statements.push(`place:${island} a bird:Island ; rdfs:label "${island} Island"@en .`);
  for (const bearing of BEARINGS) {
    for (const habitat of HABITATS) {
      const site = `place:${island}_${bearing}_${habitat}`;
      sites.push(site);
      statements.push(
        `${site} a bird:Site ; rdfs:label "${island} ${bearing} ${habitat}"@en ;`,
        `  bird:island place:${island} ; bird:habitat bird:${habitat} .`,
      );
      // A third of the sites lie in a reserve.
      if (sites.length % 9 < 3)
        statements.push(`${site} bird:reserveSince ${1950 + (sites.length % 70)} .`);
    }
  }
}

export const placesData = PREFIXES + statements.join('\n');
