import type * as RDF from '@rdfjs/types';

type Other = RDF.Term | null | undefined;

abstract class Term<Type extends string, Value extends string = string> {
  readonly termType: Type;
  readonly value: Value;

  constructor(termType: Type, value: Value) {
    this.termType = termType;
    this.value = value;
  }

  equals(other: Other): boolean {
    return other?.termType === this.termType && other.value === this.value;
  }
}

export class NamedNode<Iri extends string = string> extends Term<'NamedNode', Iri> {
  constructor(iri: Iri) {
    super('NamedNode', iri);
  }
}

export class BlankNode extends Term<'BlankNode'> {
  constructor(label: string) {
    super('BlankNode', label);
  }
}

export class Variable extends Term<'Variable'> {
  constructor(name: string) {
    super('Variable', name);
  }
}

class DefaultGraph extends Term<'DefaultGraph', ''> {
  constructor() {
    super('DefaultGraph', '');
  }
}

export const DEFAULT_GRAPH: RDF.DefaultGraph = new DefaultGraph();
export const XSD_STRING = new NamedNode('http://www.w3.org/2001/XMLSchema#string');
export const LANG_STRING = new NamedNode('http://www.w3.org/1999/02/22-rdf-syntax-ns#langString');

export class Literal extends Term<'Literal'> {
  readonly language: string;
  readonly datatype: RDF.NamedNode;

  constructor(value: string, language: string, datatype: RDF.NamedNode) {
    super('Literal', value);
    this.language = language;
    this.datatype = datatype;
  }

  override equals(other: Other): boolean {
    return (
      other?.termType === 'Literal' &&
      other.value === this.value &&
      other.language === this.language &&
      this.datatype.equals(other.datatype)
    );
  }
}

export class Quad extends Term<'Quad', ''> {
  constructor(
    readonly subject: RDF.Quad_Subject,
    readonly predicate: RDF.Quad_Predicate,
    readonly object: RDF.Quad_Object,
    readonly graph: RDF.Quad_Graph = DEFAULT_GRAPH,
  ) {
    super('Quad', '');
  }

  override equals(other: Other): boolean {
    return (
      other?.termType === 'Quad' &&
      this.subject.equals(other.subject) &&
      this.predicate.equals(other.predicate) &&
      this.object.equals(other.object) &&
      this.graph.equals(other.graph)
    );
  }
}
