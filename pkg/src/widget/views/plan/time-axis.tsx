import type { VNode } from 'preact';
import { formatTime } from '../format.js';

/** The width of the charts' coordinate system, which is stretched to the room they have. */
export const CHART_WIDTH = 1000;

export function timeToX(time: number, elapsed: number): number {
  return Math.min(CHART_WIDTH, (CHART_WIDTH * time) / Math.max(elapsed, 1));
}

export function TimeAxis({ elapsed }: { elapsed: number }): VNode {
  return (
    <div class="time-axis hint">
      <span>0</span>
      <span>{formatTime(elapsed / 2)}</span>
      <span>{formatTime(elapsed)}</span>
    </div>
  );
}
