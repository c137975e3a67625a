use super::{Evaluator, SortKey};
use crate::model::{Aggregate, Operator, Row, Term};
use rustc_hash::FxHashSet;
use spargebra::algebra::AggregateFunction::{
    Avg, Count, Custom, GroupConcat, Max, Min, Sample, Sum,
};

/// One aggregate of one group, so far.
#[derive(Default)]
pub struct Accumulator {
    count: usize,
    /// The sum, the extreme or the sample.
    value: Option<Term>,
    text: String,
    seen: FxHashSet<u128>,
    failed: bool,
}

impl Accumulator {
    pub fn add(&mut self, aggregate: &Aggregate, row: &Row, evaluator: &Evaluator) {
        let Some(argument) = &aggregate.argument else {
            self.count += usize::from(
                !aggregate.distinct || self.seen.insert(row.fingerprint_of(&aggregate.in_scope)),
            );
            return;
        };
        let Some(term) = evaluator.value(argument, row) else {
            self.failed |= !matches!(aggregate.function, Count | Sample);
            return;
        };
        if aggregate.distinct && !self.seen.insert(term.hash()) {
            return;
        }
        self.count += 1;
        match (&aggregate.function, self.value.take()) {
            (Sum | Avg, sum) => {
                self.value = evaluator
                    .apply(&Operator::Add, &[sum.unwrap_or_else(|| Term::integer(0)), term]);
                self.failed |= self.value.is_none();
            }
            (GroupConcat { separator }, _) => {
                self.failed |= term.is_blank();
                self.text.extend([
                    if self.count > 1 { separator.as_deref().unwrap_or(" ") } else { "" },
                    term.text(),
                ]);
            }
            (function @ (Min | Max), Some(extreme)) => {
                let order =
                    SortKey::of(Some(term.clone())).cmp(&SortKey::of(Some(extreme.clone())));
                let beats = if *function == Min { order.is_lt() } else { order.is_gt() };
                self.value = Some(if beats { term } else { extreme });
            }
            (_, first) => self.value = first.or(Some(term)),
        }
    }

    /// Nothing for an error.
    pub fn finish(self, aggregate: &Aggregate, evaluator: &Evaluator) -> Option<Term> {
        match (&aggregate.function, self.value) {
            _ if self.failed => None,
            (Count, _) => Some(Term::integer(self.count)),
            (Sum | Avg, None) => Some(Term::integer(0)),
            (Avg, Some(sum)) => {
                evaluator.apply(&Operator::Divide, &[sum, Term::integer(self.count)])
            }
            (GroupConcat { .. }, _) => Some(Term::string(self.text)),
            (Sum | Min | Max | Sample | Custom(_), value) => value,
        }
    }
}
