import type { VNode } from 'preact';
import type { OperatorExplanation } from '../../../api/explanation.js';
import type { Prefixes } from '../../model/prefixes.js';
import { formatNumber } from '../format.js';
import { SourceMark } from '../source-mark.js';
import { SparqlText } from './sparql-text.js';

interface Line {
  node: OperatorExplanation;
  /** One guide for each level above the node. */
  guides: ('through' | 'blank' | 'branch' | 'last')[];
}

function flatten(node: OperatorExplanation, guides: Line['guides'] = []): Line[] {
  const above = guides.map((guide) =>
    guide === 'branch' || guide === 'through' ? 'through' : 'blank',
  );
  const below = node.children.flatMap((child, index) =>
    flatten(child, [...above, index === node.children.length - 1 ? 'last' : 'branch']),
  );
  return [{ node, guides }, ...below];
}

const figure = (value?: number): string => (value == null ? '–' : formatNumber(value));

export function OperatorTree({
  root,
  prefixes,
}: {
  root: OperatorExplanation;
  prefixes: Prefixes;
}): VNode {
  return (
    <div class="scroller" role="group" aria-label="Operator tree" tabIndex={0}>
      <table class="operators">
        <thead>
          <tr>
            <th scope="col">Operator</th>
            <th scope="col">Estimated rows</th>
            <th scope="col">Actual rows</th>
            <th scope="col">Estimated requests</th>
            <th scope="col">Actual requests</th>
          </tr>
        </thead>
        <tbody>
          {flatten(root).map(({ node, guides }) => (
            <tr>
              <th scope="row">
                <div class="operator">
                  {guides.map((guide) => (
                    <span class={`guide ${guide}`} />
                  ))}
                  <div>
                    <b>{node.operator}</b>
                    {node.sources.map((index) => (
                      <SourceMark index={index} />
                    ))}
                    {node.techniques.map((technique) => (
                      <span class="badge">{technique}</span>
                    ))}
                    <SparqlText text={node.detail} prefixes={prefixes} />
                  </div>
                </div>
              </th>
              <td class="hint">{figure(node.estimated?.rows)}</td>
              <td>{figure(node.actual?.rows)}</td>
              <td class="hint">{figure(node.estimated?.requests)}</td>
              <td>{figure(node.actual?.requests)}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
