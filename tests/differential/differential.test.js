import assert from 'node:assert/strict';
import { before, describe, test } from 'node:test';
import { Campaign, describeFailure } from './campaign.js';

const SEEDS = 2100;
const AGREED_WITH_OXIGRAPH = 2000;
const FAILURES_SHOWN = 3;

const OPERATORS = `Scan BindJoin HashJoin Values Union LeftJoin AntiJoin Minus Exists Filter Extend
  Path Graph Service Delegate Group OrderBy Distinct Slice Construct Identity`;
const TECHNIQUES = `star switch-to-scan eager-scan shared refine filter-pushdown limit-pushdown
  aggregate-pushdown prefetch-pages blank-snapshot paging split-block cap-check take-over
  simpler-query look-ahead`;

describe(`${SEEDS} generated federations and queries`, () => {
  const campaign = new Campaign();
  const { totals, reached } = campaign;
  const failures = [];

  before(async () => {
    for (let seed = 1; seed <= SEEDS && failures.length < FAILURES_SHOWN; seed++) {
      const found = await campaign.run(seed);
      if (found) failures.push(await describeFailure(found));
    }
  });

  test('every exact planner gives the answer over the merge', (t) => {
    t.diagnostic(JSON.stringify(totals));
    if (failures.length > 0) assert.fail(failures.join('\n\n'));
  });

  test("the expected answer is nearly always Oxigraph's", () => {
    assert.ok(totals.cases - totals.disputed >= AGREED_WITH_OXIGRAPH, JSON.stringify(totals));
  });

  test('few answers are marked incomplete for blank nodes', () => {
    assert.ok(totals.incomplete < totals.runs * 0.01, JSON.stringify(totals));
  });

  test('the exact runs reach every operator and technique, and no unlisted one', () => {
    assert.deepEqual(Object.keys(reached).sort(), `${OPERATORS} ${TECHNIQUES}`.split(/\s+/).sort());
  });
});
