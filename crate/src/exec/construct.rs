use crate::model::{Row, Rows, Slot, Term, VarSet, generate};
use futures::TryStreamExt;
use rustc_hash::FxHashSet;

/// Fills the template in for each row. Triples that RDF does not allow are left out, as are repeats.
pub fn construct(template: Vec<[Slot; 3]>, fresh: VarSet, mut input: Rows) -> Rows {
    generate(|out| async move {
        let (mut seen, mut triples) = (FxHashSet::default(), Vec::new());
        while let Some(batch) = input.try_next().await? {
            for mut row in batch {
                fresh.iter().for_each(|&variable| {
                    row.set(variable, Term::new(oxrdf::BlankNode::default()))
                });
                for slots in &template {
                    if let terms @ [Some(subject), Some(predicate), Some(_)] =
                        slots.each_ref().map(|slot| slot.value(&row))
                        && !subject.is_literal()
                        && predicate.is_iri()
                        && let triple =
                            terms.into_iter().map(Option::<&Term>::cloned).collect::<Row>()
                        && seen.insert(triple.fingerprint())
                    {
                        out.push(&mut triples, triple).await;
                    }
                }
            }
            out.flush(&mut triples).await;
        }
        Ok(())
    })
}
