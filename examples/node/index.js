// Counts the sightings of each bird in the demo federation, which `npm start` serves.
import { QueryEngine } from 'ldfed';

const query = `
  PREFIX bird: <https://birds.example/terms#>
  SELECT ?bird (COUNT(*) AS ?sightings) WHERE {
    ?sighting bird:species/bird:scientificName ?bird .
  }
  GROUP BY ?bird
  ORDER BY ?bird`;

const rows = await new QueryEngine().queryBindings(query, {
  sources: [
    'http://127.0.0.1:8081/sparql',
    'http://127.0.0.1:8082/fragments',
    { type: 'brtpf', value: 'http://127.0.0.1:8083/fragments' },
  ],
});

for await (const row of rows) {
  console.log(`${row.get('bird').value}: ${row.get('sightings').value}`);
}

for (const warning of rows.warnings) console.error(warning.message);
console.error(
  `${rows.complete ? 'Complete' : 'Incomplete'}, in ${rows.report().requests} requests`,
);
