import type { VNode } from 'preact';
import type { BgpExplanation } from '../../../api/explanation.js';
import { formatCount } from '../format.js';
import { sourceColour } from '../source-mark.js';

const WIDTH = 320;
const PATTERN_X = 110;
const SOURCE_X = 296;
const STEP = 38;
const RADIUS = 13;

/**
 * Patterns on the left and sources on the right. Edges that the atomic decomposition has and this
 * one lacks are dashed, so the density is the share of edges that are solid.
 */
export function DecompositionGraph({ bgp }: { bgp: BgpExplanation }): VNode {
  const { graph, subexpressions } = bgp.decomposition;
  const groups = subexpressions.map(({ patterns }) => patterns);
  const patterns = [...new Set([...groups.flat(), ...bgp.patterns.keys()])];
  const relevant = bgp.patterns.flatMap(({ sources }, pattern) =>
    sources.map(({ source }): [number, number] => [pattern, source]),
  );
  const sources = [...new Set(relevant.map(([, source]) => source))].sort((a, b) => a - b);
  const pairs = patterns.flatMap((a, at) => patterns.slice(at + 1).map((b) => [a, b]));

  const sourceEdges = new Set(graph.sourceEdges.map(String));
  const patternEdges = new Set(graph.patternEdges.flatMap(([a, b]) => [`${a},${b}`, `${b},${a}`]));
  const kept = graph.sourceEdges.length + graph.patternEdges.length;
  const all = relevant.length + pairs.length;

  const height = STEP * Math.max(patterns.length, sources.length);
  const place = (list: number[], item: number): number =>
    ((list.indexOf(item) + 0.5) * height) / list.length;
  const patternY = (pattern: number): number => place(patterns, pattern);
  const middle = (PATTERN_X + SOURCE_X) / 2;

  return (
    <div>
      <svg
        class="graph"
        viewBox={`0 0 ${WIDTH} ${height}`}
        role="img"
        aria-label={`Decomposition graph of ${formatCount(patterns.length, 'pattern')} and ${formatCount(sources.length, 'source')}`}
      >
        {groups
          .filter((group) => group.length > 1)
          .map((group) => {
            const [top, bottom] = [patternY(group[0]), patternY(group[group.length - 1])];
            return <path class="group" d={`M${PATTERN_X} ${top}V${bottom}`} />;
          })}
        {pairs.map(([a, b]) => {
          const [from, to] = [patternY(a), patternY(b)];
          const bend = PATTERN_X - 28 - (110 * (to - from)) / height;
          return (
            <path
              class={patternEdges.has(`${a},${b}`) ? 'edge' : 'edge lost'}
              d={`M${PATTERN_X} ${from}C${bend} ${from} ${bend} ${to} ${PATTERN_X} ${to}`}
            />
          );
        })}
        {relevant.map(([pattern, source]) => {
          const [from, to] = [patternY(pattern), place(sources, source)];
          const lost = sourceEdges.has(`${pattern},${source}`) ? '' : ' lost';
          return (
            <path
              class={`edge ${sourceColour(source)}${lost}`}
              d={`M${PATTERN_X} ${from}C${middle} ${from} ${middle} ${to} ${SOURCE_X} ${to}`}
            />
          );
        })}
        {patterns.map((pattern) => (
          <Vertex kind="pattern" x={PATTERN_X} y={patternY(pattern)} label={`t${pattern + 1}`} />
        ))}
        {sources.map((source) => (
          <Vertex
            kind={sourceColour(source)}
            x={SOURCE_X}
            y={place(sources, source)}
            label={`${source + 1}`}
          />
        ))}
      </svg>
      <p class="hint centred">
        {kept} of {formatCount(all, 'edge')} kept{kept < all && ', dashed ones lost'}
      </p>
    </div>
  );
}

function Vertex({
  kind,
  x,
  y,
  label,
}: {
  kind: string;
  x: number;
  y: number;
  label: string;
}): VNode {
  return (
    <g class={`vertex ${kind}`} transform={`translate(${x} ${y})`}>
      <circle r={RADIUS} />
      <text>{label}</text>
    </g>
  );
}
