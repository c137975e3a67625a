// Searches the demo federation, which `npm start` serves.
import { BindingsFactory, DataFactory, QueryEngine } from 'ldfed';

const query = `
  PREFIX bird: <https://birds.example/terms#>
  PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
  SELECT DISTINCT ?site WHERE {
    ?sighting bird:species/rdfs:label ?name ; bird:site/rdfs:label ?site .
  }`;

const sources = [
  'http://127.0.0.1:8081/sparql',
  'http://127.0.0.1:8082/fragments',
  { type: 'brtpf', value: 'http://127.0.0.1:8083/fragments' },
];

const engine = new QueryEngine();
const form = document.querySelector('form');
const list = document.querySelector('ul');
const status = document.querySelector('[role=status]');

async function search(bird, signal) {
  list.replaceChildren();
  status.textContent = 'Searching…';
  // What the user types is bound as a term, and never becomes part of the query's text.
  const name = new DataFactory().literal(bird, 'en');
  const initialBindings = new BindingsFactory().fromRecord({ name });
  try {
    const rows = await engine.queryBindings(query, { sources, initialBindings, signal });
    for await (const row of rows) {
      list.appendChild(document.createElement('li')).textContent = row.get('site').value;
    }
    status.textContent = `${list.children.length} sites${rows.complete ? '' : ', perhaps more'}`;
  } catch (error) {
    if (error.code !== 'ABORTED') status.textContent = error.message;
  }
}

let running;
form.addEventListener('submit', (event) => {
  event.preventDefault();
  running?.abort();
  running = new AbortController();
  search(form.elements.bird.value.trim(), running.signal);
});
