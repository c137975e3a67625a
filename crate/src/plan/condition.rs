//! Places filters, and prepares expressions for evaluation.

use super::planner::Draft;
use super::{Input, Op, Planner};
use crate::model::{Algebra, Code, Error, Expression, Operator, Result};
use spargebra::algebra::Function;
use std::mem::take;
use std::rc::Rc;

const XSD: &str = "http://www.w3.org/2001/XMLSchema#";
const CASTS: &str = "string boolean integer decimal float double dateTime date time duration \
    dayTimeDuration yearMonthDuration gYear gYearMonth gMonth gMonthDay gDay";

impl Planner<'_> {
    /// Plans `inner`, with each part of the condition tested as early as it can be.
    pub(super) fn filtered(
        &mut self,
        inner: &Algebra,
        condition: Option<&Expression>,
        draft: &mut Draft,
    ) -> Result<()> {
        let conjuncts: Vec<_> =
            condition.iter().flat_map(|condition| condition.conjuncts()).map(Rc::new).collect();
        let stays = |conjunct: &Expression| conjunct.has_exists() || conjunct.is_volatile();
        draft.input.filters.extend(conjuncts.iter().filter(|conjunct| !stays(conjunct)).cloned());
        self.add(inner, draft)?;
        for conjunct in conjuncts {
            let waiting =
                draft.input.filters.iter().position(|filter| Rc::ptr_eq(filter, &conjunct));
            if waiting.map(|place| draft.input.filters.remove(place)).is_some() || stays(&conjunct)
            {
                self.test(&conjunct, draft)?;
            }
        }
        Ok(())
    }

    pub(super) fn test_ready_filters(&mut self, draft: &mut Draft) -> Result<()> {
        let certain = draft.input.certain.clone();
        let ready: Vec<_> = draft
            .input
            .filters
            .extract_if(.., |filter| filter.variables().is_subset(&certain))
            .collect();
        ready.iter().try_for_each(|filter| self.test(filter, draft))
    }

    fn test(&mut self, condition: &Expression, draft: &mut Draft) -> Result<()> {
        let prepared = self.prepare(condition, draft)?;
        if let Expression::Bound(variable) = condition {
            draft.input.certain.insert(*variable);
        }
        draft.push(Op::Filter(prepared), self.show(condition));
        Ok(())
    }

    /// Refuses unknown functions, and has each EXISTS answered beforehand, into a variable.
    pub(super) fn prepare(
        &mut self,
        expression: &Expression,
        draft: &mut Draft,
    ) -> Result<Expression> {
        match expression {
            Expression::Call(Operator::Function(Function::Custom(name)), _)
                if name
                    .as_str()
                    .strip_prefix(XSD)
                    .is_none_or(|local| !CASTS.split(' ').any(|cast| cast == local)) =>
            {
                Err(Error::new(Code::Unsupported, format!("The function {name} is not supported")))
            }
            Expression::Call(operator, arguments) => {
                let arguments = arguments.iter().map(|argument| self.prepare(argument, draft));
                Ok(Expression::Call(operator.clone(), arguments.collect::<Result<_>>()?))
            }
            Expression::Exists(pattern) => {
                let outer = &draft.input;
                let substituted = &(&pattern.mentioned() & &outer.possible) - &outer.seed;
                let wanted = if substituted.is_empty() { Some(1) } else { outer.wanted };
                let input = Input {
                    seed: &outer.seed | &substituted,
                    once: false,
                    wanted,
                    ..outer.chunked()
                };
                let seeded = take(&mut self.seeded);
                let pipeline = self.draft(pattern, input)?.pipeline;
                let correlated = self.seeded.intersects(&substituted).then_some(substituted);
                self.seeded = &self.seeded | &seeded;
                let into = self.variables.fresh();
                draft.push(
                    Op::Exists { subplan: self.subplan(pipeline, &draft.input), into, correlated },
                    String::new(),
                );
                Ok(Expression::Variable(into))
            }
            _ => Ok(expression.clone()),
        }
    }
}
