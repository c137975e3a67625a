import type { VNode } from 'preact';
import type { BgpExplanation } from '../../../api/explanation.js';
import type { Prefixes } from '../../model/prefixes.js';
import { formatDensity, formatNumber } from '../format.js';
import { SourceMark } from '../source-mark.js';
import { SparqlText } from './sparql-text.js';
import { DecompositionGraph } from './decomposition-graph.js';

export function Decomposition({
  bgp,
  prefixes,
}: {
  bgp: BgpExplanation;
  prefixes: Prefixes;
}): VNode {
  const { density, cost, atomicCost, subexpressions } = bgp.decomposition;
  return (
    <div class="decomposition">
      <DecompositionGraph bgp={bgp} />
      <div>
        <dl class="measures">
          <div>
            <dt>Density</dt>
            <dd>{formatDensity(density)}</dd>
            <dd class="hint">{density < 1 ? 'Answers may be lost' : 'No answer can be lost'}</dd>
          </div>
          <div>
            <dt>Cost</dt>
            <dd>{formatNumber(cost)}</dd>
            <dd class="hint">{formatNumber(atomicCost)} with each pattern on its own</dd>
          </div>
        </dl>
        <ul class="subexpressions" aria-label="Subexpressions">
          {subexpressions.map(({ patterns, sources }) => (
            <li>
              <div>
                {patterns.map((index) => (
                  <p>
                    <b>t{index + 1}</b>{' '}
                    <SparqlText text={bgp.patterns[index].pattern} prefixes={prefixes} />
                  </p>
                ))}
              </div>
              <span class="marks">
                {sources.length === 0 && <span class="hint">no source</span>}
                {sources.map((index) => (
                  <SourceMark index={index} />
                ))}
              </span>
            </li>
          ))}
        </ul>
      </div>
    </div>
  );
}
