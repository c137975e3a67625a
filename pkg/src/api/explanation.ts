import type { InterfaceName } from './report.js';

/** How a query is answered. Every `source` number in it is an index into `sources`. */
export interface Explanation {
  sources: { url: string; interface?: InterfaceName }[];
  /** One for each basic graph pattern. None if the query went to one endpoint unexamined. */
  bgps: BgpExplanation[];
  plan: OperatorExplanation;
  /** All of the above, for reading. */
  text: string;
}

export interface BgpExplanation {
  patterns: {
    /** In SPARQL syntax. */
    pattern: string;
    /** The relevant sources. `cardinality` is absent where no probe was needed. */
    sources: { source: number; cardinality?: number }[];
  }[];
  decomposition: DecompositionExplanation;
  /** The density/cost Pareto front of the decompositions considered. */
  alternatives: DecompositionExplanation[];
}

export interface DecompositionExplanation {
  name: 'atomic' | 'grouped' | 'pruned' | 'pruned and grouped' | 'local';
  /** `patterns` are indexes into the basic graph pattern's. */
  subexpressions: { patterns: number[]; sources: number[] }[];
  /** The decomposition graph's edges, as [pattern, source] and [pattern, pattern]. */
  graph: { sourceEdges: [number, number][]; patternEdges: [number, number][] };
  density: number;
  cost: number;
  /** The atomic decomposition's cost, by which `cost` can be normalised. */
  atomicCost: number;
}

export interface OperatorExplanation {
  /** Such as `Scan`, `BindJoin`, `HashJoin`, `LeftJoin`, `Path` or `Delegate`. */
  operator: string;
  detail: string;
  sources: number[];
  estimated?: { rows: number; requests: number };
  /** Present once the query has begun to run. */
  actual?: { rows: number; requests: number };
  /** The run-time techniques that the operator used, such as `star` or `switch-to-scan`. */
  techniques: string[];
  children: OperatorExplanation[];
}

/** `physical` gives readable text, `physical-json` the structure behind it. */
export type ExplainMode = 'physical' | 'physical-json';

export interface Explained<Mode extends ExplainMode = ExplainMode> {
  explain: true;
  type: Mode;
  data: Mode extends 'physical' ? string : Explanation;
}
