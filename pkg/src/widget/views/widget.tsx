import type { VNode } from 'preact';
import type { PruningTrial } from '../run/pruning-trial.js';
import type { Run } from '../run/run.js';
import type { Job } from '../tasks/protocol.js';
import type { Actions } from './actions.js';
import { Notices } from './notices.js';
import { PlanView } from './plan/plan-view.js';
import { QueryField } from './query-field.js';
import { Downloads } from './results/downloads.js';
import { ResultsView } from './results/results-view.js';
import { TurtleView } from './results/turtle-view.js';
import { RunBar } from './run-bar.js';
import { SourceList } from './source-list.js';
import { Tabs } from './tabs.js';

interface Props {
  job: Job;
  run?: Run;
  trial?: PruningTrial;
  readOnly: boolean;
  resultsOnly: boolean;
  actions: Actions;
}

export function Widget({ job, run, trial, readOnly, resultsOnly, actions }: Props): VNode {
  function onKeyDown(event: KeyboardEvent): void {
    if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey) || event.repeat) return;
    event.preventDefault();
    actions.run();
  }

  const form = { job, run, readOnly, actions };
  const tabs: Record<string, VNode> = { Results: <ResultsView run={run} /> };
  if (run?.answer?.resultType === 'quads')
    tabs.Turtle = <TurtleView run={run} answer={run.answer} />;
  if (!resultsOnly) tabs.Plan = <PlanView {...form} trial={trial} />;

  return (
    <div class="widget" part="frame" onKeyDown={onKeyDown}>
      {!resultsOnly && (
        <div class="form">
          <QueryField {...form} />
          <SourceList {...form} />
        </div>
      )}
      <RunBar job={job} run={run} resultsOnly={resultsOnly} actions={actions} />
      <Notices run={run} />
      <Tabs panels={tabs} aside={run?.answer && <Downloads run={run} answer={run.answer} />} />
    </div>
  );
}
