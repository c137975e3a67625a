//! Plans a path closure: from which end it is searched, and its step as a pipeline.

use super::planner::Draft;
use super::{Input, Op, PathPlan, Planner, Start};
use crate::model::{Closure, Result, Slot, VarSet};
use std::rc::Rc;

impl Planner<'_> {
    pub(super) fn path(&mut self, closure: &Rc<Closure>, draft: &mut Draft) -> Result<()> {
        let input = &draft.input;
        let is_bound =
            |slot: &Slot| slot.variable().is_none_or(|variable| input.certain.has(variable));
        let (start, origin, slot) = match (is_bound(&closure.subject), is_bound(&closure.object)) {
            (true, _) => (Start::Subject, Some(closure.from), &closure.subject),
            (_, true) => (Start::Object, Some(closure.to), &closure.object),
            _ => (Start::Everywhere, None, &closure.subject),
        };
        let from = |variable: Option<usize>| {
            let mut from =
                Input { unit: false, once: false, wanted: input.wanted, ..input.isolated() };
            let bound = variable.into_iter().collect();
            from.bind(&bound, &bound);
            // A nested path treats its start as a constant, whether or not the graph holds it.
            from.nodes.extend(variable.map(|variable| (variable, closure.graph.clone())));
            from.rows = if slot.term().is_some() { 1.0 } else { input.rows };
            from
        };
        self.seeded = &self.seeded | &(&closure.step.mentioned() & &input.seed);
        let step = self.draft(&closure.step, from(origin))?;
        // The empty path leads from a constant to itself, but from a variable only within the graph.
        let is_node = |slot: &Slot| {
            slot.variable().is_none_or(|v| {
                input.certain.has(v)
                    && (input.seed.has(v) || input.nodes.contains(&(v, closure.graph.clone())))
            })
        };
        let unchecked =
            closure.reflexive && !is_node(&closure.subject) && !is_node(&closure.object);
        let nodes = unchecked
            .then(|| self.draft(&closure.nodes, from(origin.map(|_| closure.from))))
            .transpose()?;
        let ends: VarSet =
            [&closure.subject, &closure.object].into_iter().filter_map(Slot::variable).collect();
        if ends.len() == 2 && !ends.intersects(&input.seed) || !closure.reflexive {
            draft
                .input
                .nodes
                .extend(ends.iter().map(|&variable| (variable, closure.graph.clone())));
        }
        draft.input.bind(&ends, &ends);
        draft.input.rows = draft.input.rows.max(step.input.rows) * 2.0;
        let (nodes, wanted) = (nodes.map(|nodes| nodes.pipeline), draft.input.wanted);
        draft.push(
            Op::Path(PathPlan {
                closure: closure.clone(),
                start,
                step: step.pipeline,
                nodes,
                wanted,
            }),
            closure.text.clone(),
        );
        Ok(())
    }
}
