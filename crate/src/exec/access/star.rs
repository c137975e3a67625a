//! The relations that one block of keys can fill together.

use super::feed::Feed;
use super::reading::Reading;
use super::relation::Relation;
use crate::model::Row;
use crate::plan::{Access, StarLink};
use crate::source::{Lookup, Source};
use std::rc::Rc;

/// A lookup, with the relation that takes its matches.
pub struct Arm {
    pub lookup: Lookup,
    pub relation: Rc<Relation>,
    /// The place of the source's feed in the relation.
    pub place: usize,
}

impl Arm {
    pub fn feed(&self) -> &Feed {
        &self.relation.feeds[self.place]
    }
}

/// `own`, then the arms of the access's star for which the source has yet to be asked `key`.
pub fn star(
    reading: &Reading,
    access: &Access,
    source: &dyn Source,
    own: Arm,
    key: &Row,
) -> Vec<Arm> {
    let keyed_by =
        own.lookup.variables.iter().map(|&column| access.variables[column]).collect::<Vec<_>>();
    let arm = |link: &StarLink| {
        let other = link.other.upgrade().filter(|_| keyed_by == [link.key])?;
        let place = other.sources.iter().position(|relevant| relevant.source == reading.source)?;
        let column = other.variables.iter().position(|&variable| variable == link.other_key)?;
        let lookup = Lookup { subexpression: other.subexpression.clone(), variables: vec![column] };
        Some(Arm { lookup, relation: Relation::of(&reading.scope, &other), place })
    };
    let mut star = vec![own];
    for arm in access.star.borrow().iter().filter_map(arm) {
        if !arm.feed().is_complete()
            && arm.feed().job_for(&arm.lookup.bound(key)).is_none()
            && !star.iter().any(|known| Rc::ptr_eq(&known.relation, &arm.relation))
            && source.joins_star(&star[0].lookup, &arm.lookup)
        {
            star.push(arm);
        }
    }
    star
}
