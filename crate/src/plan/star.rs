//! Finds the bind joins that will ask about the same subjects, so that one request can serve all.

use super::{Access, Method, Op, Pipeline};
use std::rc::Rc;

/// More would make the first request slow for the sake of rows that may never be needed.
const MAX_STAR: usize = 8;

pub fn link(pipeline: &Pipeline) {
    let mut joins = Vec::new();
    collect(pipeline, &mut joins);
    let mut linked = vec![false; joins.len()];
    for (first, leader) in joins.iter().enumerate() {
        let [key] = leader.keys[..] else { continue };
        let by_subject = |access: &Access| {
            let subject = |pattern: &crate::model::QuadPattern| {
                pattern.subject().variable().map(|v| access.variables[v])
            };
            access.keys.has(key)
                && access.subexpression.patterns.iter().all(|pattern| subject(pattern) == Some(key))
        };
        let later = (first + 1..joins.len()).filter(|&i| !linked[i] && by_subject(joins[i]));
        let star: Vec<_> = [first]
            .into_iter()
            .chain(later)
            .take(if linked[first] { 0 } else { MAX_STAR })
            .collect();
        for &member in &star {
            linked[member] = true;
            let others = star.iter().filter(|&&other| other != member);
            joins[member]
                .star
                .replace(others.map(|&other| (Rc::downgrade(joins[other]), key)).collect());
        }
    }
}

/// The bind joins that the pipeline's rows pass through. Other pipelines have stars of their own.
fn collect<'a>(pipeline: &'a Pipeline, joins: &mut Vec<&'a Rc<Access>>) {
    for node in pipeline {
        match &node.op {
            Op::Access(access) if access.method == Method::Bind => joins.push(access),
            Op::LeftJoin(_) | Op::AntiJoin(_) | Op::Exists { .. } | Op::Union(_) => {
                node.op.pipelines().into_iter().for_each(|inner| collect(inner, joins));
            }
            other => other.pipelines().into_iter().for_each(link),
        }
    }
}
