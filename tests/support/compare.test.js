import assert from 'node:assert/strict';
import { test } from 'node:test';
import { toQuads } from '../servers/rdf.js';
import { difference, isSubMultiset } from './compare.js';
import { answerOver } from './oracle.js';

const cycles = (...rings) =>
  toQuads(
    rings
      .flatMap((ring) => [...ring].map((node, i) => `_:${node} <urn:p> _:${ring.at(i - 1)} .`))
      .join('\n'),
  );

test('answers are compared as multisets, or as sequences on request', () => {
  const [a, b] = [{ x: '<urn:a>' }, { x: '<urn:b>' }];
  assert.equal(difference([a, b], [b, a]), undefined);
  assert.match(difference([a, b], [b, a], { ordered: true }), /missing/);
  assert.match(difference([a, a, b], [a, b, b]), /missing \(1\):\n {2}x=<urn:b>/);
  assert.ok(isSubMultiset([a], [a, b]));
  assert.ok(!isSubMultiset([a, a], [a, b]));
});

test('blank nodes may be renamed, but not merged or split', () => {
  assert.equal(difference(cycles('abc', 'defghi'), cycles('uvwxyz', 'rst')), undefined);
  assert.match(difference(cycles('abc', 'def'), cycles('uvwxyz')), /blank nodes/);
  assert.match(
    difference([{ x: '_:a' }, { x: '_:a' }], [{ x: '_:a' }, { x: '_:b' }]),
    /blank nodes/,
  );
});

test('the oracle counts a shared triple once and keeps blank nodes apart', () => {
  const data = '<urn:a> <urn:p> 1 . _:b <urn:p> 2 .';
  const rows = answerOver([data, toQuads(data)], 'SELECT ?s { ?s ?p ?o }');
  assert.equal(difference(rows, [{ s: '<urn:a>' }, { s: '_:x' }, { s: '_:y' }]), undefined);
});
