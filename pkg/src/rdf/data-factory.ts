import type * as RDF from '@rdfjs/types';
import {
  BlankNode,
  DEFAULT_GRAPH,
  LANG_STRING,
  Literal,
  NamedNode,
  Quad,
  Variable,
  XSD_STRING,
} from './terms.js';

let blankNodes = 0;

/** Makes RDF/JS terms. Those of any other RDF/JS library work as well. */
export class DataFactory {
  namedNode<Iri extends string = string>(iri: Iri): RDF.NamedNode<Iri> {
    return new NamedNode(iri);
  }

  blankNode(label: string = `ldfed${blankNodes++}`): RDF.BlankNode {
    return new BlankNode(label);
  }

  literal(
    value: string,
    languageOrDatatype?: string | RDF.NamedNode | RDF.DirectionalLanguage,
  ): RDF.Literal {
    if (!languageOrDatatype) return new Literal(value, '', XSD_STRING);
    if (typeof languageOrDatatype === 'string') {
      return new Literal(value, languageOrDatatype.toLowerCase(), LANG_STRING);
    }
    return 'termType' in languageOrDatatype
      ? new Literal(value, '', languageOrDatatype)
      : this.literal(value, languageOrDatatype.language);
  }

  variable(name: string): RDF.Variable {
    return new Variable(name);
  }

  defaultGraph(): RDF.DefaultGraph {
    return DEFAULT_GRAPH;
  }

  quad(
    subject: RDF.Quad_Subject,
    predicate: RDF.Quad_Predicate,
    object: RDF.Quad_Object,
    graph?: RDF.Quad_Graph,
  ): RDF.Quad {
    return new Quad(subject, predicate, object, graph);
  }

  fromTerm(original: RDF.NamedNode): RDF.NamedNode;
  fromTerm(original: RDF.BlankNode): RDF.BlankNode;
  fromTerm(original: RDF.Literal): RDF.Literal;
  fromTerm(original: RDF.Variable): RDF.Variable;
  fromTerm(original: RDF.DefaultGraph): RDF.DefaultGraph;
  fromTerm(original: RDF.BaseQuad): RDF.Quad;
  fromTerm(original: RDF.Term): RDF.Term;
  fromTerm(original: RDF.Term): RDF.Term {
    switch (original.termType) {
      case 'NamedNode':
        return this.namedNode(original.value);
      case 'BlankNode':
        return this.blankNode(original.value);
      case 'Literal':
        return this.literal(original.value, original.language || this.fromTerm(original.datatype));
      case 'Variable':
        return this.variable(original.value);
      case 'DefaultGraph':
        return DEFAULT_GRAPH;
      case 'Quad':
        return this.fromQuad(original as RDF.Quad);
    }
  }

  fromQuad({ subject, predicate, object, graph }: RDF.Quad): RDF.Quad {
    const copy = <T extends RDF.Term>(term: T): T => this.fromTerm(term) as T;
    return this.quad(copy(subject), copy(predicate), copy(object), copy(graph));
  }
}
