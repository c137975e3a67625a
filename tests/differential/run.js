// Runs generated cases, and prints the failures, shrunk, and the totals.
//
//   node tests/differential/run.js [--from 1] [--count 2000] [--planner NAME] [--shrink 5]
//   node tests/differential/run.js --case JSON [--planner NAME]
//
// Failures after the first --shrink are listed by seed. --case also prints the plan and requests.
import { parseArgs } from 'node:util';
import { EXACT_PLANNERS } from '../semantics/execute.js';
import { Campaign, describeCase, describeFailure } from './campaign.js';
import { expectationOf } from './case.js';
import { checkCase } from './check.js';

const { values: options } = parseArgs({
  options: {
    from: { type: 'string', default: '1' },
    count: { type: 'string', default: '2000' },
    shrink: { type: 'string', default: '5' },
    planner: { type: 'string', multiple: true, default: Object.keys(EXACT_PLANNERS) },
    case: { type: 'string' },
  },
});
const [from, count, toShrink] = [options.from, options.count, options.shrink].map(Number);
if (![from, count, toShrink].every(Number.isInteger)) {
  throw new Error('--from, --count and --shrink take whole numbers');
}
if (!options.planner.every((name) => name in EXACT_PLANNERS)) {
  throw new Error(`--planner takes one of ${Object.keys(EXACT_PLANNERS).join(', ')}`);
}
const planners = Object.fromEntries(options.planner.map((name) => [name, EXACT_PLANNERS[name]]));

const passed = await (options.case ? runCase(JSON.parse(options.case)) : runSeeds());
process.exitCode = passed ? 0 : 1;

async function runSeeds() {
  const campaign = new Campaign(planners);
  let failures = 0;
  for (let seed = from; seed < from + count; seed++) {
    const found = await campaign.run(seed);
    if (found && ++failures <= toShrink) console.log(`${await describeFailure(found)}\n`);
    else if (found) console.log(`seed ${seed}, ${found.planner}: ${found.failure.split('\n')[0]}`);
    if (campaign.totals.cases % 5000 === 0) console.log(JSON.stringify(campaign.totals));
  }
  console.log(campaign.totals, campaign.reached);
  return failures === 0;
}

async function runCase(testCase) {
  const { outcomes, servers } = await checkCase(testCase, expectationOf(testCase), planners);
  console.log(describeCase(testCase));
  for (const { url, requests } of servers) {
    for (const { params, status } of requests) {
      console.log(status, url, [...params].map((pair) => pair.join('=')).join(' & '));
    }
  }
  for (const { planner, failure, incomplete, explanation } of outcomes) {
    console.log(`\n${planner}: ${failure ?? (incomplete ? 'marked incomplete' : 'exact')}`);
    if (explanation) console.log(explanation.text);
  }
  return outcomes.every(({ failure }) => !failure);
}
