export const XSD = 'http://www.w3.org/2001/XMLSchema#';

/** Prefix to namespace. */
export type Prefixes = ReadonlyMap<string, string>;

export const WELL_KNOWN_PREFIXES: Prefixes = new Map(
  Object.entries({
    dbo: 'http://dbpedia.org/ontology/',
    dbp: 'http://dbpedia.org/property/',
    dbr: 'http://dbpedia.org/resource/',
    dc: 'http://purl.org/dc/elements/1.1/',
    dcat: 'http://www.w3.org/ns/dcat#',
    dcterms: 'http://purl.org/dc/terms/',
    foaf: 'http://xmlns.com/foaf/0.1/',
    geo: 'http://www.opengis.net/ont/geosparql#',
    owl: 'http://www.w3.org/2002/07/owl#',
    prov: 'http://www.w3.org/ns/prov#',
    rdf: 'http://www.w3.org/1999/02/22-rdf-syntax-ns#',
    rdfs: 'http://www.w3.org/2000/01/rdf-schema#',
    schema: 'http://schema.org/',
    skos: 'http://www.w3.org/2004/02/skos/core#',
    void: 'http://rdfs.org/ns/void#',
    wd: 'http://www.wikidata.org/entity/',
    wdt: 'http://www.wikidata.org/prop/direct/',
    xsd: XSD,
  }),
);

export function declaredPrefixes(query: string): Prefixes {
  const declarations = query.matchAll(/^[^#\n]*?PREFIX.*/gim);
  const pairs = [...declarations].flatMap(([line]) => [
    ...line.matchAll(/PREFIX\s+([^\s:]*):\s*<([^<>\s]+)>/gi),
  ]);
  return new Map(pairs.map(([, prefix, namespace]) => [prefix, namespace]));
}

/** The query's own prefixes, and the well-known ones whose name and namespace it leaves free. */
export function displayPrefixes(query: string): Prefixes {
  const declared = declaredPrefixes(query);
  const namespaces = new Set(declared.values());
  const free = [...WELL_KNOWN_PREFIXES].filter(([, namespace]) => !namespaces.has(namespace));
  return new Map([...free, ...declared]);
}

/** The prefixed name with the longest namespace, or else the IRI itself. */
export function shorten(iri: string, prefixes: Prefixes): string {
  let name = iri;
  let longest = 0;
  for (const [prefix, namespace] of prefixes) {
    if (namespace.length > longest && iri.startsWith(namespace)) {
      name = `${prefix}:${iri.slice(namespace.length)}`;
      longest = namespace.length;
    }
  }
  return name;
}

/** Shortens each `<iri>` in a piece of SPARQL. */
export function shortenAll(sparql: string, prefixes: Prefixes): string {
  return sparql.replace(/<([^<>\s]+)>/g, (whole, iri: string) => {
    const name = shorten(iri, prefixes);
    return name === iri ? whole : name;
  });
}
