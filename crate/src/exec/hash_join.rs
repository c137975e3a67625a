//! The symmetric hash join: a row from either side is matched with all that the other has given.

use crate::model::{Fingerprint, Row, Rows, VarSet, generate};
use futures::{StreamExt, TryStreamExt, stream};
use rustc_hash::FxHashMap;

/// `keys` are variables that both sides always bind. Other shared ones are compared row by row.
pub fn join(left: Rows, right: Rows, keys: VarSet) -> Rows {
    let side = |rows: Rows, side: usize| {
        rows.map_ok(move |batch| (side, Some(batch))).chain(stream::iter([Ok((side, None))]))
    };
    let mut both = stream::select(side(left, 0), side(right, 1));
    generate(|out| async move {
        let mut tables: [FxHashMap<Fingerprint, Vec<Row>>; 2] = Default::default();
        let (mut ended, mut joined) = ([false; 2], Vec::new());
        while let Some((side, batch)) = both.try_next().await? {
            let other = 1 - side;
            let Some(batch) = batch else {
                if tables[side].is_empty() && !ended[other] {
                    break;
                }
                (ended[side], tables[other]) = (true, FxHashMap::default());
                continue;
            };
            for row in batch {
                let key = row.fingerprint_of(&keys);
                for merged in tables[other]
                    .get(&key)
                    .into_iter()
                    .flatten()
                    .filter_map(|partner| row.merge(partner))
                {
                    out.push(&mut joined, merged).await;
                }
                if !ended[other] {
                    tables[side].entry(key).or_default().push(row);
                }
            }
            out.flush(&mut joined).await;
        }
        Ok(())
    })
}
