export const PREFIXES = `
@prefix bird: <https://birds.example/terms#> .
@prefix taxon: <https://birds.example/taxon/> .
@prefix place: <https://birds.example/place/> .
@prefix seen: <https://birds.example/sighting/> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
`;
