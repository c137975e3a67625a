//! Finds the runs of bind joins that an endpoint could get through in one request.

use super::{Access, Ahead, Method, Node, Op, Pipeline};
use std::rc::Rc;

/// More patterns would be slow to plan at the endpoint, and unlikely to match there together.
const MAX_RUN: usize = 8;

/// Tells the first join of each run what follows it.
pub fn link(pipeline: &Pipeline) {
    let mut rest = &pipeline[..];
    while let Some((node, following)) = rest.split_first() {
        rest = following;
        if let Op::Union(branches) = &node.op {
            branches.iter().for_each(link);
        }
        let Some(first) = bind_join(node).filter(|access| !access.repeated) else { continue };
        let required;
        (required, rest) = run(rest);
        let optional = match rest.first().map(|node| &node.op) {
            Some(Op::LeftJoin(subplan)) => run(&subplan.pipeline).0,
            _ => Vec::new(),
        };
        let is_held =
            rest.iter().any(|node| matches!(node.op, Op::Group { .. } | Op::OrderBy { .. }));
        first.ahead.get_or_init(|| Ahead { required, optional, is_held });
    }
}

fn bind_join(node: &Node) -> Option<&Rc<Access>> {
    match &node.op {
        Op::Access(access) if access.method == Method::Bind => Some(access),
        _ => None,
    }
}

/// The bind joins at the start of `nodes`, and the nodes after them.
fn run(nodes: &[Rc<Node>]) -> (Vec<Rc<Access>>, &[Rc<Node>]) {
    let is_in_run = |node: &&Rc<Node>| {
        bind_join(node).is_some() || matches!(node.op, Op::Filter(_) | Op::Extend(..))
    };
    let (run, rest) = nodes.split_at(nodes.iter().take(MAX_RUN).take_while(is_in_run).count());
    (run.iter().filter_map(|node| bind_join(node)).cloned().collect(), rest)
}
