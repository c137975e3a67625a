const NAMESPACES = {
  bird: 'https://birds.example/terms#',
  taxon: 'https://birds.example/taxon/',
  place: 'https://birds.example/place/',
  rdfs: 'http://www.w3.org/2000/01/rdf-schema#',
  skos: 'http://www.w3.org/2004/02/skos/core#',
};

/** A template tag that declares the prefixes which the query uses. */
function sparql([body]) {
  const used = Object.entries(NAMESPACES).filter(([prefix]) => body.includes(`${prefix}:`));
  return `${used.map(([prefix, iri]) => `PREFIX ${prefix}: <${iri}>\n`).join('')}${body}\n`;
}

export const queries = [
  {
    name: 'three-interfaces',
    title: 'Join three interfaces',
    description: 'Sightings from the endpoint, bird names from TPF and islands from brTPF.',
    query: sparql`
SELECT ?sighting ?bird ?island ?date ?count WHERE {
  ?sighting bird:species ?species ; bird:site ?site ;
            bird:date ?date ; bird:count ?count .
  ?species bird:scientificName ?bird .
  ?site bird:island ?place .
  ?place rdfs:label ?island .
}`,
  },
  {
    name: 'puffins',
    title: 'Where are the puffins?',
    description: 'A selective join from one name, with an optional part.',
    query: sparql`
SELECT ?site ?count ?reserveSince WHERE {
  ?species rdfs:label "Atlantic puffin"@en .
  ?sighting bird:species ?species ; bird:site ?place ; bird:count ?count .
  ?place rdfs:label ?site .
  OPTIONAL { ?place bird:reserveSince ?reserveSince }
}
ORDER BY DESC(?count)`,
  },
  {
    name: 'birds-by-order',
    title: 'Count birds by order',
    description: 'A property path up the taxonomy, then an aggregate.',
    query: sparql`
SELECT ?order (SUM(?count) AS ?birds) (COUNT(*) AS ?sightings) WHERE {
  ?order a bird:Order .
  ?species skos:broader+ ?order .
  ?sighting bird:species ?species ; bird:count ?count .
}
GROUP BY ?order
ORDER BY DESC(?birds)`,
  },
  {
    name: 'never-seen',
    title: 'Sites without gannets',
    description: 'Negation across sources: no source may hold such a sighting.',
    query: sparql`
SELECT ?site ?name WHERE {
  ?site bird:habitat bird:Cliffs ; rdfs:label ?name .
  FILTER NOT EXISTS {
    ?sighting bird:site ?site ; bird:species taxon:Morus_bassanus .
  }
}`,
  },
  {
    name: 'pruning',
    title: 'See what pruning costs',
    description: 'Run it, switch pruning on under Plan, and run it again.',
    query: sparql`
SELECT ?sighting ?species ?date ?count WHERE {
  ?species skos:broader taxon:Alcidae .
  ?sighting bird:species ?species .
  OPTIONAL { ?sighting bird:date ?date }
  OPTIONAL { ?sighting bird:count ?count }
}`,
  },
  {
    name: 'checklist',
    title: 'Construct a checklist',
    description: 'A new graph of the birds seen on one island.',
    query: sparql`
CONSTRUCT { ?species bird:seenOn place:Amber ; rdfs:label ?name } WHERE {
  ?site bird:island place:Amber .
  ?sighting bird:site ?site ; bird:species ?species .
  ?species rdfs:label ?name .
}`,
  },
  {
    name: 'auks-in-reserves',
    title: 'Any auks in a reserve?',
    description: 'A yes-or-no question that takes all three sources.',
    query: sparql`
ASK {
  ?species skos:broader taxon:Alcidae .
  ?sighting bird:species ?species ; bird:site ?site .
  ?site bird:reserveSince ?year .
}`,
  },
];
