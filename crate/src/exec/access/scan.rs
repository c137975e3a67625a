//! Streams all matches of a subexpression. Only their fingerprints are kept, so that a triple
//! that two sources hold counts once.

use super::reading::Reading;
use crate::exec::scope::Run;
use crate::http::Meter;
use crate::model::{BATCH_ROWS, Row, Rows, generate};
use crate::plan::Access;
use futures::TryStreamExt;
use futures::stream::select_all;
use rustc_hash::FxHashSet;
use std::rc::Rc;

pub fn scan(run: Run, access: Rc<Access>, meter: Rc<Meter>) -> Rows {
    generate(|out| async move {
        let mut seen = FxHashSet::default();
        let mut bind = |tuples: &[Row]| -> Vec<Row> {
            let new = tuples.iter().filter(|tuple| seen.insert(tuple.fingerprint()));
            new.filter_map(|tuple| run.seed.extended(&access.variables, tuple)).collect()
        };
        let reading = |source| Reading { scope: run.scope.clone(), source, meter: meter.clone() };
        // All that the probes brought goes first, as a LIMIT may need no more. The sources take
        // turns, so that one whose rows find no partners does not use up the next join's first block.
        let probed: Vec<_> = access
            .sources
            .iter()
            .map(|relevant| reading(relevant.source).probed(relevant))
            .collect();
        let mut turns = (0..probed.iter().map(|rows| rows.len()).max().unwrap_or(0))
            .flat_map(|i| probed.iter().filter_map(move |rows| rows.get(i).cloned()));
        while let tuples @ [_, ..] = &turns.by_ref().take(BATCH_ROWS).collect::<Vec<_>>()[..] {
            out.emit(bind(tuples)).await;
        }
        let unfinished = access.sources.iter().filter(|relevant| !relevant.is_complete());
        let mut rest = select_all(
            unfinished
                .map(|relevant| reading(relevant.source).scan(&access, relevant, access.wanted)),
        );
        while let Some((_, tuples)) = rest.try_next().await? {
            out.emit(bind(&tuples)).await;
        }
        Ok(())
    })
}
