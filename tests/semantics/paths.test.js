import { test } from 'node:test';
import { federate, onEachInterface } from './federation.js';

onEachInterface('a property path', (type) => {
  const data = [':a :p :b . :c :p :a . :a :q :b .', ':b :p :c . :c :p :d . :a :p :b . :d :n 1 .'];

  test('follows a cycle across sources, and gives each node once', async (t) => {
    const { answers } = federate(t, type, data);
    await answers('SELECT * { :a :p+ ?o }', '?o { :a :b :c :d }');
    await answers('SELECT * { ?s :p+ :d }', '?s { :a :b :c }');
    await answers('SELECT * { ?x :p+ ?x }', '?x { :a :b :c }');
    await answers('SELECT * { :b (:p/:p)+/:n ?n }', '?n { 1 }');
    await answers('ASK { :d :p+ :a }', false);
  });

  test('keeps the duplicates of an alternative and of a sequence', async (t) => {
    const { answers } = federate(t, type, data);
    await answers('SELECT * { :a :p|:q ?o }', '?o { :b :b }');
    await answers('SELECT * { :a (:p|:q)/:p ?o }', '?o { :c :c }');
    await answers('SELECT * { :a (:p|:q)? ?o }', '?o { :a :b }');
  });

  test('of length zero starts from a term that no source holds', async (t) => {
    const { answers } = federate(t, type, data);
    await answers('SELECT * { :nowhere :p* ?o }', '?o { :nowhere }');
    await answers('SELECT * { ?s :unused? :nowhere }', '?s { :nowhere }');
    await answers('SELECT * { "text" :p* ?o }', '?o { "text" }');
    await answers('ASK { :nowhere :p* :nowhere }', true);
    await answers('ASK { :nowhere :p+ :nowhere }', false);
  });

  test('of length zero between variables ranges over the terms of the merge', async (t) => {
    const { answers } = federate(t, type, data);
    await answers('SELECT ?x { ?x :unused* ?y }', '?x { :a :b :c :d 1 }');
    for (const path of [':p*', '(:p*)+', '(:q|:p?)+']) {
      await answers(`SELECT ?y { VALUES ?x { :nowhere :d 1 } ?x ${path} ?y }`, '?y { :d 1 }');
    }
  });

  test('may bar predicates in both directions', async (t) => {
    await federate(t, type, data).answers('SELECT * { :d !(:p|^:q) ?x }', '?x { 1 :c }');
  });
});
