// A federation with overlapping sources, and seeded queries over it, for the long runs.
import { range } from '../support/federation.js';

const PEOPLE = 24;
const CITIES = 6;

/** One source of each kind, and a second endpoint. Every triple is in one or two of them. */
export function randomSources(random) {
  const specs = [
    { type: 'sparql' },
    { type: 'sparql', results: 'xml' },
    { type: 'tpf', pageSize: 4 },
    { type: 'brtpf', pageSize: 4 },
    { type: 'file' },
  ].map((spec) => ({ ...spec, data: '', keepRequests: false }));
  const statements = [
    ...range(CITIES).map((i) => `:city${i} :country :country${i % 2}`),
    ...range(PEOPLE).flatMap((i) => [
      `:p${i} :name "Name ${i}"`,
      `:p${i} :livesIn :city${random.int(0, CITIES - 1)}`,
      ...(random.chance(0.7) ? [`:p${i} :age ${random.int(20, 30)}`] : []),
      ...range(random.int(0, 2)).map(() => `:p${i} :knows :p${random.int(0, PEOPLE - 1)}`),
    ]),
  ];
  for (const statement of statements) {
    for (const spec of random.shuffle(specs).slice(0, random.int(1, 2)))
      spec.data += `${statement} .\n`;
  }
  return specs;
}

/** A query is `monotone` if less data can only give fewer of its rows. */
export function randomQuery(random) {
  const person = `:p${random.int(0, PEOPLE - 1)}`;
  const city = `:city${random.int(0, CITIES - 1)}`;
  const [monotone, query] = random.pick([
    [true, 'SELECT * { ?p :name ?name }'],
    [true, 'SELECT ?city { ?p :livesIn ?city }'],
    [true, `SELECT * { ${person} ?property ?value }`],
    [true, `SELECT * { ?p :livesIn ${city} ; :name ?name }`],
    [true, `SELECT * { ${person} :livesIn ?city . ?city :country ?country }`],
    [true, `SELECT * { { ?p :livesIn ${city} } UNION { ?p :knows ${person} } }`],
    [true, `SELECT * { ?p :age ?age FILTER(?age > ${random.int(20, 28)}) }`],
    [true, `SELECT * { ${person} :knows+ ?friend }`],
    [false, `SELECT * { ?p :livesIn ${city} OPTIONAL { ?p :age ?age } }`],
    [false, `SELECT * { ?p :livesIn ${city} FILTER NOT EXISTS { ?p :knows ?friend } }`],
    [false, `SELECT * { ?p :livesIn ${city} MINUS { ?p :age ?age } }`],
    [false, 'SELECT ?city (COUNT(*) AS ?n) { ?p :livesIn ?city } GROUP BY ?city'],
    [false, 'SELECT * { ?p :name ?name } ORDER BY ?name LIMIT 5'],
  ]);
  return { query, monotone };
}
