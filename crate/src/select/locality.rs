//! Lusail's locality check: at each endpoint, does every match of one pattern find a partner for
//! the other there? That does not rule out further partners elsewhere, so it proves nothing.

use super::{Selection, pair_id};
use crate::model::{Algebra, Fingerprint, Form, Graph, QuadPattern, Result, Slot};
use crate::source::{Answer, Delegation, Member, is_plainly_writable};
use futures::stream::FuturesUnordered;
use futures::{StreamExt, TryStreamExt};
use rustc_hash::FxHashSet;
use std::rc::Rc;

pub async fn local_pairs(
    selection: &Selection,
    members: &[Rc<Member>],
    algebra: &Algebra,
) -> Result<FxHashSet<Fingerprint>> {
    let sources =
        |pattern| selection.relevant(pattern).iter().map(|r| r.source).collect::<Vec<_>>();
    let writable = |p: &QuadPattern| {
        p.graph == Graph::Default && p.slots().filter_map(Slot::term).all(is_plainly_writable)
    };
    let (mut pairs, mut checks) = (FxHashSet::default(), FuturesUnordered::new());
    algebra.walk(&mut |part| {
        let Algebra::Bgp(patterns) = part else { return };
        for (i, a) in patterns.iter().enumerate().filter(|(_, a)| writable(a)) {
            let shared = sources(a);
            if shared.len() < 2 || !shared.iter().all(|&source| selection.speaks_sparql(source)) {
                continue;
            }
            for b in patterns[..i]
                .iter()
                .filter(|b| writable(b) && a.variables().intersects(&b.variables()))
            {
                if sources(b) == shared && pairs.insert(pair_id(a, b)) {
                    checks.extend(shared.iter().map(|&source| check(&members[source], a, b)));
                }
            }
        }
    });
    while let Some(outcome) = checks.next().await {
        if let Some(failed) = outcome? {
            pairs.remove(&failed);
        }
    }
    Ok(pairs)
}

/// Gives the pair's id if it fails.
async fn check(member: &Member, a: &QuadPattern, b: &QuadPattern) -> Result<Option<Fingerprint>> {
    let failed = Ok(Some(pair_id(a, b)));
    let Some(source) = member.source() else { return failed };
    let name = |variable| format!("?v{variable}");
    // Where one pattern's object is the other's subject, only the objects need partners.
    let leads_to = |from: &QuadPattern, to: &QuadPattern| {
        from.triple[2] == *to.subject() && from.subject() != to.subject()
    };
    let directions =
        [(a, b), (b, a)].into_iter().filter(|(from, to)| leads_to(from, to) || !leads_to(to, from));
    let orphans = directions.map(|(from, to)| {
        format!("{{ {} FILTER NOT EXISTS {{ {} }} }}", from.show(&name), to.show(&name))
    });
    let text = format!("ASK {{ {} }}", orphans.collect::<Vec<_>>().join(" UNION "));
    let mut answers = source.delegate(
        member.client.clone(),
        Delegation { text, form: Form::Ask, columns: Vec::new(), limit: None },
    );
    loop {
        match answers.try_next().await {
            Ok(None) => return Ok(None),
            Ok(Some(Answer::Rows(rows))) if rows.is_empty() => {}
            Err(error) if !error.is_refusal() => return member.tolerate(error).and(failed),
            _ => return failed,
        }
    }
}
