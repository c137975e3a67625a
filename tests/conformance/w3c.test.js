import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { skipWithout } from '../support/shared.js';
import { failureOf, modesOf } from './check.js';
import { EXCLUSIONS, reasonToExclude } from './exclusions.js';
import { SUITE } from './files.js';
import { loadTests } from './manifest.js';

const REQUIRED_SHARE = 0.98;

describe('the W3C SPARQL test suites', { skip: skipWithout(SUITE) }, () => {
  const tests = loadTests();

  for (const each of tests) {
    for (const mode of modesOf(each)) {
      const reason = reasonToExclude(each, mode);
      test(`${each.id} (${mode}${reason ? ', excluded' : ''})`, async () => {
        const failure = await failureOf(each, mode);
        if (reason) assert.ok(failure, 'It passes now: take it out of exclusions.js');
        else if (failure) assert.fail(`${failure}\n${each.query}`);
      });
    }
  }

  test('each exclusion names a test', () => {
    const known = new Set(tests.map(({ id }) => id));
    const unknown = EXCLUSIONS.flatMap((entry) => entry.tests).filter((id) => !known.has(id));
    assert.deepEqual(unknown, []);
  });

  test(`at least ${REQUIRED_SHARE * 100}% must pass with the data in one document`, () => {
    const required = tests.filter((each) => !reasonToExclude(each, modesOf(each)[0]));
    assert.ok(required.length / tests.length >= REQUIRED_SHARE);
  });
});
