import { DataFactory } from 'n3';

const { blankNode, literal, namedNode, quad } = DataFactory;

export const DEFAULT_GRAPH = 'urn:ldf:defaultGraph';

export const PREFIXES = {
  rdf: 'http://www.w3.org/1999/02/22-rdf-syntax-ns#',
  xsd: 'http://www.w3.org/2001/XMLSchema#',
  hydra: 'http://www.w3.org/ns/hydra/core#',
  void: 'http://rdfs.org/ns/void#',
  foaf: 'http://xmlns.com/foaf/0.1/',
  dcterms: 'http://purl.org/dc/terms/',
  sd: 'http://www.w3.org/ns/sparql-service-description#',
};
const PROPERTIES = ['rdf:subject', 'rdf:predicate', 'rdf:object', 'sd:graph'];

const named = (name) => namedNode(name.replace(/^(\w+):/, (_, prefix) => PREFIXES[prefix]));
const integer = (number) => literal(String(number), named('xsd:integer'));

/**
 * The metadata and controls of a page, as Server.js writes them. `page` has the URLs `base`,
 * `fragment`, `self`, `first`, `previous` and `next`, and `parameters`, `count` and `pageSize`.
 */
export function serverJsControls(page, inOwnGraph) {
  const [dataset, fragment, self] = [`${page.base}#dataset`, page.fragment, page.self].map(
    namedNode,
  );
  const graph = inOwnGraph ? namedNode(`${page.fragment}#metadata`) : undefined;
  const statements = [
    [graph, 'foaf:primaryTopic', fragment],
    [namedNode(new URL('/#dataset', page.base).href), 'hydra:member', dataset],
    ...shared(page, dataset, self),
    [dataset, 'void:subset', page.self === page.fragment ? undefined : fragment],
    [
      dataset,
      'sd:defaultGraph',
      page.parameters.length === 4 ? namedNode(DEFAULT_GRAPH) : undefined,
    ],
    [blankNode('form'), 'hydra:variableRepresentation', named('hydra:ExplicitRepresentation')],
    [fragment, 'void:subset', self],
    [self, 'rdf:type', named('hydra:PartialCollectionView')],
    [self, 'dcterms:title', literal('A fragment of the dataset', 'en')],
    [self, 'dcterms:source', dataset],
    ...links(page, self, ''),
  ];
  return toQuads(statements, graph);
}

/** The same as the Java servers write them: always among the data, and in Hydra's older terms. */
export function javaControls(page) {
  const [dataset, self] = [`${page.base}#dataset`, page.self].map(namedNode);
  return toQuads([
    ...shared(page, dataset, self),
    [self, 'rdf:type', named('hydra:Collection')],
    [self, 'rdf:type', named('hydra:PagedCollection')],
    ...links(page, self, 'Page'),
  ]);
}

function shared({ base, parameters, count, pageSize }, dataset, self) {
  const form = blankNode('form');
  return [
    [dataset, 'rdf:type', named('void:Dataset')],
    [dataset, 'rdf:type', named('hydra:Collection')],
    [dataset, 'void:subset', self],
    [dataset, 'hydra:search', form],
    [form, 'hydra:template', literal(`${base}{?${parameters.join()}}`)],
    ...parameters.flatMap((name, position) => {
      const mapping = blankNode(`mapping${position}`);
      return [
        [form, 'hydra:mapping', mapping],
        [mapping, 'hydra:variable', literal(name)],
        [mapping, 'hydra:property', named(PROPERTIES[position])],
      ];
    }),
    [self, 'void:triples', integer(count)],
    [self, 'hydra:totalItems', integer(count)],
    [self, 'hydra:itemsPerPage', integer(pageSize)],
  ];
}

function links(page, self, suffix) {
  return ['first', 'previous', 'next'].map((relation) => [
    self,
    `hydra:${relation}${suffix}`,
    page[relation] && namedNode(page[relation]),
  ]);
}

function toQuads(statements, graph) {
  return statements
    .filter(([subject, , object]) => subject && object)
    .map(([subject, predicate, object]) => quad(subject, named(predicate), object, graph));
}
