import type { VNode } from 'preact';
import type { Report, RequestReport, SourceReport } from '../../../api/report.js';
import { formatCount, formatNumber, withoutScheme } from '../format.js';
import { SourceMark, sourceColour } from '../source-mark.js';
import { CHART_WIDTH, TimeAxis, timeToX } from './time-axis.js';

const MIN_TRACKS = 3;
const KINDS = { planning: 'Discovery and probes', data: 'Data', failed: 'Failed' };
type Kind = keyof typeof KINDS;

function kindOf({ purpose, end, status }: RequestReport, source: SourceReport): Kind {
  // The engine also drops requests that it no longer needs, and those have no status either.
  const unanswered = end != null && status == null && source.failures > 0;
  if (unanswered || (status ?? 0) >= 400) return 'failed';
  return purpose === 'discovery' || purpose === 'probe' ? 'planning' : 'data';
}

export function Timeline({ report }: { report: Report }): VNode {
  const { sources, timeline, elapsed, requests } = report;
  const lanes = sources.map((): RequestReport[] => []);
  for (const request of timeline) lanes[request.source]?.push(request);
  return (
    <div class="timeline">
      {sources.map((source, index) => (
        <div class={`lane ${sourceColour(index)}`}>
          <div class="lane-label">
            <SourceMark index={index} />
            <span class="source-url">{withoutScheme(source.url)}</span>
            <span class="hint">{formatCount(source.requests, 'request')}</span>
          </div>
          <Lane source={source} requests={lanes[index]} elapsed={elapsed} />
        </div>
      ))}
      <TimeAxis elapsed={elapsed} />
      <p class="legend hint">
        {Object.entries(KINDS).map(([kind, label]) => (
          <span class={kind}>{label}</span>
        ))}
        {requests > timeline.length && `The first ${formatNumber(timeline.length)} are drawn.`}
      </p>
    </div>
  );
}

interface LaneProps {
  source: SourceReport;
  requests: RequestReport[];
  elapsed: number;
}

/** Requests that overlap lie on separate tracks. Each kind is one path, however many there are. */
function Lane({ source, requests, elapsed }: LaneProps): VNode {
  const trackEnds: number[] = [];
  const paths: Record<Kind, string> = { planning: '', data: '', failed: '' };
  for (const request of requests) {
    const free = trackEnds.findIndex((end) => end <= request.start);
    const track = free < 0 ? trackEnds.length : free;
    trackEnds[track] = request.end ?? elapsed;
    const from = timeToX(request.start, elapsed);
    // A gap keeps consecutive requests apart, and a least width keeps a short one visible.
    const width = Math.max(2, timeToX(trackEnds[track], elapsed) - from - 3);
    paths[kindOf(request, source)] += `M${from} ${track + 0.1}h${width}v0.8h${-width}z`;
  }
  return (
    <svg
      viewBox={`0 0 ${CHART_WIDTH} ${Math.max(MIN_TRACKS, trackEnds.length)}`}
      preserveAspectRatio="none"
      role="img"
      aria-label={`${formatCount(requests.length, 'request')}, at most ${trackEnds.length} at a time`}
    >
      {Object.entries(paths).map(([kind, d]) => d && <path class={kind} d={d} />)}
    </svg>
  );
}
