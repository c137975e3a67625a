import type { VNode } from 'preact';
import type { Run } from '../../run/run.js';
import { formatCount, formatTime } from '../format.js';
import { CHART_WIDTH, TimeAxis, timeToX } from './time-axis.js';

const HEIGHT = 100;

export function AnswerChart({
  arrivals,
  elapsed,
}: {
  arrivals: Run['arrivals'];
  elapsed: number;
}): VNode {
  const last = arrivals.at(-1);
  if (!last) return <p class="hint">No rows to draw.</p>;
  const steps = arrivals.map(
    ({ time, rows }) => `H${timeToX(time, elapsed)}V${HEIGHT * (1 - rows / last.rows)}`,
  );
  const line = `M0 ${HEIGHT}${steps.join('')}H${CHART_WIDTH}`;
  const summary = `${formatCount(last.rows, 'answer')}, the first after ${formatTime(arrivals[0].time)}`;
  return (
    <div class="answer-chart">
      <p>{summary}</p>
      <div>
        <svg
          viewBox={`0 0 ${CHART_WIDTH} ${HEIGHT}`}
          preserveAspectRatio="none"
          role="img"
          aria-label="The number of answers as time passes"
        >
          <path class="area" d={`${line}V${HEIGHT}z`} />
          <path class="line" d={line} />
        </svg>
      </div>
      <TimeAxis elapsed={elapsed} />
    </div>
  );
}
