//! Finds the bind joins that will ask about the same subjects, so that one request can serve all.

use super::{Access, Method, Op, Pipeline, StarLink, Start};
use crate::model::{QuadPattern, Var};
use std::rc::Rc;

/// More would make the first request slow for the sake of rows that may never be needed.
const MAX_STAR: usize = 8;

struct Join<'a> {
    access: &'a Rc<Access>,
    /// In a path's step: the step's start, and the path's end, which takes the same values.
    alias: Option<(Var, Var)>,
}

impl Join<'_> {
    fn outer(&self, variable: Var) -> Var {
        self.alias.filter(|(start, _)| *start == variable).map_or(variable, |(_, end)| end)
    }

    /// Its own variable for `key`, if that is bound and is the subject of all its patterns.
    fn subject(&self, key: Var) -> Option<Var> {
        let Access { keys, subexpression, variables, .. } = &**self.access;
        let own = *keys.iter().find(|&&variable| self.outer(variable) == key)?;
        let is_subject = |pattern: &QuadPattern| {
            pattern.subject().variable().is_some_and(|v| variables[v] == own)
        };
        subexpression.patterns.iter().all(is_subject).then_some(own)
    }
}

pub fn link(pipeline: &Pipeline) {
    let mut joins = Vec::new();
    collect(pipeline, None, &mut joins);
    while !joins.is_empty() {
        let leader = joins.remove(0);
        let [own] = leader.access.keys[..] else { continue };
        let key = leader.outer(own);
        let followers = joins.extract_if(.., |join| join.subject(key).is_some()).take(MAX_STAR - 1);
        let mut star = vec![(leader.access, own)];
        star.extend(followers.filter_map(|join| Some((join.access, join.subject(key)?))));
        for &(member, key) in &star {
            let others = star.iter().filter(|(other, _)| !Rc::ptr_eq(other, member));
            let link = |&(other, other_key): &(&Rc<Access>, Var)| StarLink {
                key,
                other: Rc::downgrade(other),
                other_key,
            };
            member.star.replace(others.map(link).collect());
        }
    }
}

/// The bind joins that the pipeline's rows pass through. Other pipelines have stars of their own.
fn collect<'a>(pipeline: &'a Pipeline, alias: Option<(Var, Var)>, joins: &mut Vec<Join<'a>>) {
    for node in pipeline {
        match &node.op {
            Op::Access(access) if access.method == Method::Bind => {
                joins.push(Join { access, alias })
            }
            Op::LeftJoin(_) | Op::AntiJoin(_) | Op::Exists { .. } | Op::Union(_) => {
                node.op.pipelines().into_iter().for_each(|inner| collect(inner, alias, joins));
            }
            Op::Path(path) if path.start == Start::Subject => {
                collect(
                    &path.step,
                    path.closure.object.variable().map(|end| (path.closure.from, end)),
                    joins,
                );
            }
            other => other.pipelines().into_iter().for_each(link),
        }
    }
}
