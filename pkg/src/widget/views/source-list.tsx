import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import type { SourceOptions, SourceType } from '../../api/options.js';
import type { InterfaceName, SourceReport } from '../../api/report.js';
import { publicUrl, reportedUrls } from '../model/sources.js';
import type { Run } from '../run/run.js';
import type { Job } from '../tasks/protocol.js';
import type { Actions } from './actions.js';
import { formatCount, INTERFACE_NAMES, withoutScheme } from './format.js';
import { SourceForm } from './source-form.js';
import { SourceMark } from './source-mark.js';
import { Switch } from './switch.js';

const DECLARED: Record<SourceType, InterfaceName> = {
  sparql: 'sparql',
  tpf: 'tpf',
  qpf: 'tpf',
  brtpf: 'brtpf',
  file: 'document',
  serialized: 'document',
};

interface Props {
  job: Job;
  run?: Run;
  readOnly: boolean;
  actions: Actions;
}

export function SourceList({ job, run, readOnly, actions }: Props): VNode {
  const panel = useRef<HTMLDivElement>(null);
  const urls = reportedUrls(job.sources);
  const reports = run?.snapshot?.report.sources ?? [];
  const reported = reports.map(({ url }) => publicUrl(url));
  // Besides the chosen sources, those that the run reached through SERVICE.
  const given = reportedUrls(run?.job.sources ?? []);
  const services = reported.filter((url) => !urls.includes(url) && !given.includes(url));
  // A source keeps the number that the plan knows it by.
  const numbering = [...new Set([...reported, ...urls])];

  function remove(index: number): void {
    actions.edit({ sources: job.sources.toSpliced(index, 1) });
    panel.current?.querySelector('input')?.focus();
  }

  function add(source: SourceOptions): void {
    // Adding a listed URL again changes its interface.
    const at = urls.indexOf(publicUrl(source.value));
    const sources =
      at < 0
        ? [...job.sources, source]
        : job.sources.with(at, { ...job.sources[at], type: source.type });
    actions.edit({ sources });
  }

  return (
    <div class="sources" part="sources" role="group" aria-labelledby="sources" ref={panel}>
      <span class="caption" id="sources">
        Sources
      </span>
      {urls.length === 0 && <p class="hint">None yet. A query with SERVICE needs none.</p>}
      <ul tabIndex={readOnly ? 0 : undefined} aria-labelledby="sources">
        {[...urls, ...services].map((url, index) => {
          const source: SourceOptions | undefined = job.sources[index];
          return (
            <SourceItem
              url={url}
              index={numbering.indexOf(url)}
              declared={source?.type && DECLARED[source.type]}
              report={reports[reported.indexOf(url)]}
              run={run}
              onRemove={source && !readOnly ? () => remove(index) : undefined}
            />
          );
        })}
      </ul>
      {!readOnly && <SourceForm onAdd={add} />}
      {!readOnly && (
        <Switch
          label="Go on if a source fails"
          checked={job.lenient}
          onChange={(lenient) => actions.edit({ lenient })}
        />
      )}
    </div>
  );
}

interface ItemProps {
  url: string;
  index: number;
  declared?: InterfaceName;
  report?: SourceReport;
  run?: Run;
  onRemove?: () => void;
}

function SourceItem({ url, index, declared, report, run, onRemove }: ItemProps): VNode {
  const name = declared ?? report?.interface;
  const busy = run?.status === 'running' && Boolean(report?.active);
  const fatal = run?.error?.source && publicUrl(run.error.source) === url && run.error.message;
  const failure = report?.lastFailure ?? fatal;
  return (
    <li class={busy ? 'source busy' : 'source'}>
      <SourceMark index={index} />
      <span class="source-url" title={url}>
        {withoutScheme(url)}
      </span>
      <span class="badge">{name ? INTERFACE_NAMES[name] : 'Auto'}</span>
      {onRemove && (
        <button type="button" class="remove" aria-label={`Remove ${url}`} onClick={onRemove} />
      )}
      {report && (
        <span class="source-figures">
          {formatCount(report.requests, 'request')} · {formatCount(report.rows, 'row')}
          {report.failures > 0 && ` · ${formatCount(report.failures, 'error')}`}
        </span>
      )}
      {failure && (
        <span class="source-failure" title={failure}>
          {failure.replace(`${url}: `, '')}
        </span>
      )}
    </li>
  );
}
