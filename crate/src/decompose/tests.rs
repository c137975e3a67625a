//! Expected values are those of the paper's examples 4.10 and 4.14.

use super::*;
use crate::model::{Graph, Slot, Term};

const C1: usize = 0;
const C2: usize = 1;

fn pattern(subject: usize, predicate: &str, object: usize) -> QuadPattern {
    let predicate = Slot::Term(Term::iri(format!("urn:{predicate}")));
    QuadPattern {
        triple: [Slot::Var(subject), predicate, Slot::Var(object)],
        graph: Graph::Default,
    }
}

fn patterns() -> [QuadPattern; 4] {
    [
        pattern(0, "position", 1),
        pattern(0, "party", 2),
        pattern(3, "sameAs", 0),
        pattern(3, "predecessor", 4),
    ]
}

fn example<'a>(patterns: &'a [QuadPattern], evaluates_joins: &'a dyn Fn(usize) -> bool) -> Bgp<'a> {
    Bgp { patterns, relevant: vec![vec![C1], vec![C1], vec![C1, C2], vec![C2]], evaluates_joins }
}

fn parts(parts: &[(&[usize], &[usize])]) -> Decomposition {
    parts
        .iter()
        .map(|(patterns, sources)| Part { patterns: patterns.to_vec(), sources: sources.to_vec() })
        .collect()
}

/// D*, D1, D2 and D3.
fn decompositions(bgp: &Bgp) -> [Decomposition; 4] {
    [
        bgp.atomic(),
        parts(&[(&[0, 1], &[C1]), (&[2], &[C1, C2]), (&[3], &[C2])]),
        parts(&[(&[0, 1], &[C1]), (&[2, 3], &[C2])]),
        parts(&[(&[0, 1, 2], &[C1]), (&[3], &[C2])]),
    ]
}

#[test]
fn densities_are_those_of_example_4_10() {
    let patterns = patterns();
    let bgp = example(&patterns, &|_| true);
    assert_eq!(decompositions(&bgp).map(|d| bgp.density(&d)), [1.0, 1.0, 9.0 / 11.0, 8.0 / 11.0]);
}

#[test]
fn costs_are_those_of_example_4_14() {
    let patterns = patterns();
    let (f1, f2) = (example(&patterns, &|_| true), example(&patterns, &|source| source == C2));
    assert_eq!(decompositions(&f1).map(|d| f1.cost(&d)), [5, 4, 2, 2]);
    assert_eq!(decompositions(&f2).map(|d| f2.cost(&d)), [5, 5, 3, 4]);
}

#[test]
fn only_an_endpoint_gets_its_exclusive_group() {
    let patterns = patterns();
    let (f1, f2) = (example(&patterns, &|_| true), example(&patterns, &|source| source == C2));
    assert_eq!(f1.grouped(f1.atomic()), decompositions(&f1)[1]);
    assert_eq!(f2.grouped(f2.atomic()), f2.atomic());
}

#[test]
fn one_subexpression_at_one_source_keeps_all_edges_between_patterns() {
    let patterns = &patterns()[..2];
    let bgp = Bgp { patterns, relevant: vec![vec![C1, C2]; 2], evaluates_joins: &|_| true };
    assert_eq!(bgp.density(&parts(&[(&[0, 1], &[C1])])), 3.0 / 5.0);
    assert_eq!(bgp.density(&parts(&[(&[0, 1], &[C1, C2])])), 4.0 / 5.0);
}

#[test]
fn pruning_keeps_the_best_source_and_those_of_a_whole_star_in_any_order() {
    let mut patterns =
        [pattern(0, "a", 1), pattern(0, "b", 2), pattern(0, "c", 3), pattern(3, "d", 4)];
    let mut relevant = [vec![0, 1, 2], vec![0, 2], vec![1, 2, 3], vec![0, 1]];
    // Sources 0, 1 and 2 match three patterns each, and only 2 matches the whole star.
    let mut expected = [vec![0, 2], vec![0, 2], vec![1, 2], vec![0]];
    for _ in 0..patterns.len() {
        let bgp =
            Bgp { patterns: &patterns, relevant: relevant.to_vec(), evaluates_joins: &|_| true };
        assert_eq!(bgp.pruned().into_iter().map(|part| part.sources).collect::<Vec<_>>(), expected);
        patterns.rotate_left(1);
        relevant.rotate_left(1);
        expected.rotate_left(1);
    }
}
