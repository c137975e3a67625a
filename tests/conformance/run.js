// Prints the W3C tests that fail, and the totals.
//
//   node tests/conformance/run.js [--mode syntax|document|split] [--excluded] [--brief] [ID...]
//
// An ID selects the tests whose ids contain it. --excluded shows how the excluded tests fail, too.
import { parseArgs } from 'node:util';
import { skipWithout } from '../support/shared.js';
import { failureOf, modesOf } from './check.js';
import { reasonToExclude } from './exclusions.js';
import { SUITE } from './files.js';
import { loadTests } from './manifest.js';

const { values: options, positionals: ids } = parseArgs({
  allowPositionals: true,
  options: { mode: { type: 'string' }, excluded: { type: 'boolean' }, brief: { type: 'boolean' } },
});

const absent = skipWithout(SUITE);
if (absent) stop(absent);
const runs = loadTests()
  .filter(({ id }) => ids.length === 0 || ids.some((part) => id.includes(part)))
  .flatMap((test) => modesOf(test).map((mode) => ({ test, mode })))
  .filter(({ mode }) => mode === (options.mode ?? mode));
if (runs.length === 0) stop('No test matches.');

const totals = {};
for (const { test, mode } of runs) {
  const failure = await failureOf(test, mode);
  const reason = reasonToExclude(test, mode);
  const asListed = Boolean(failure) === Boolean(reason);
  totals[mode] ??= { passed: 0, excluded: 0, failed: 0 };
  totals[mode][asListed ? (reason ? 'excluded' : 'passed') : 'failed']++;
  if (!asListed) process.exitCode = 1;
  if (!asListed || (reason && options.excluded)) print(test, mode, failure, reason);
}
console.table(totals);

function print({ id, query }, mode, failure = 'passes, but is excluded', reason) {
  const title = `${reason ? 'EXCLUDED' : 'FAILED'} ${id} (${mode})`;
  if (options.brief) return console.log(`${title}: ${failure.split('\n')[0]}`);
  const body = query.replace(/^\s*(#|PREFIX\b.*>\s*$).*/gim, '').replace(/\s+/g, ' ');
  const shown = failure.replace(/<http:\/\/www.w3.org\/2001\/XMLSchema#(\w+)>/g, 'xsd:$1');
  console.log([title, body.trim(), ...shown.split('\n')].join('\n  '));
}

function stop(message) {
  console.error(message);
  process.exit(2);
}
