import type { VNode } from 'preact';
import type { PruningTrial } from '../../run/pruning-trial.js';
import type { Run } from '../../run/run.js';
import type { Job } from '../../tasks/protocol.js';
import type { Actions } from '../actions.js';
import { AnswerChart } from './answer-chart.js';
import { Card } from './card.js';
import { Decomposition } from './decomposition.js';
import { OperatorTree } from './operator-tree.js';
import { Pruning } from './pruning.js';
import { Timeline } from './timeline.js';

interface Props {
  job: Job;
  run?: Run;
  trial?: PruningTrial;
  readOnly: boolean;
  actions: Actions;
}

export function PlanView(props: Props): VNode {
  const { run } = props;
  const { report, explanation } = run?.snapshot ?? {};
  const bgps = explanation?.bgps ?? [];
  return (
    <div class="plan">
      <Card wide title="Source pruning">
        <Pruning {...props} />
      </Card>
      {run &&
        bgps.map((bgp, index) => (
          <Card wide title={bgps.length > 1 ? `Decomposition ${index + 1}` : 'Decomposition'}>
            <Decomposition bgp={bgp} prefixes={run.prefixes} />
          </Card>
        ))}
      {run && explanation && (
        <Card wide title="Operators">
          <OperatorTree root={explanation.plan} prefixes={run.prefixes} />
        </Card>
      )}
      {run && report && (
        <>
          <Card title="Requests per source">
            <Timeline report={report} />
          </Card>
          <Card title="Answers over time">
            <AnswerChart arrivals={run.arrivals} elapsed={report.elapsed} />
          </Card>
        </>
      )}
      {!report && <p class="hint wide">Run the query to see how it is answered.</p>}
    </div>
  );
}
