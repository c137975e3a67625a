import { createHash } from 'node:crypto';
import { sites } from './places.js';
import { PREFIXES } from './prefixes.js';
import { species } from './species.js';

/** Sighting `number` is the same on every run: its details come from a hash of the number. */
function sighting(number) {
  const hash = createHash('sha256').update(String(number)).digest();
  const draw = (slot, range) => hash.readUInt32BE(slot * 4) % range;
  const date = new Date(Date.UTC(2024, 0, 1 + draw(0, 366))).toISOString().slice(0, 10);
  return `seen:s${number} bird:species ${species[draw(1, species.length)]} ;
    bird:site ${sites[draw(2, sites.length)]} ;
    bird:date "${date}"^^xsd:date ;
    bird:count ${1 + draw(3, 1 + draw(4, 200))} .`;
}

/** Turtle for the sightings numbered `first` to `last`. */
export function sightingsData(first, last) {
  const numbers = Array.from({ length: last - first + 1 }, (_, offset) => first + offset);
  return PREFIXES + numbers.map(sighting).join('\n');
}
