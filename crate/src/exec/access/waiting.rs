//! The input rows of a join for which matches may yet come.

use crate::model::{Fingerprint, Row, Var};
use rustc_hash::FxHashMap;

/// With fewer keys than this, it does not pay to look for those that are answered.
const FIRST_SWEEP: usize = 8192;

/// The rows that bind the same columns of the subexpression, by key.
pub struct Shape {
    pub columns: Vec<Var>,
    pub rows: FxHashMap<Fingerprint, Vec<Row>>,
}

#[derive(Default)]
pub struct Waiting {
    pub shapes: Vec<Shape>,
    /// The keys that the last sweep left.
    kept: usize,
}

impl Waiting {
    pub fn shape_of(&mut self, key: &Row) -> &mut Shape {
        let columns = || key.bindings().map(|(column, _)| column);
        let found = self.shapes.iter().position(|s| s.columns.iter().copied().eq(columns()));
        let place = found.unwrap_or_else(|| {
            self.shapes.push(Shape { columns: columns().collect(), rows: FxHashMap::default() });
            self.shapes.len() - 1
        });
        &mut self.shapes[place]
    }

    /// Lets go of the rows that have had all their matches, each time the keys have doubled.
    pub fn sweep(&mut self, is_answered: impl Fn(&Row) -> bool) {
        if self.keys() >= FIRST_SWEEP.max(2 * self.kept) {
            for shape in &mut self.shapes {
                shape.rows.retain(|_, rows| !rows.first().is_some_and(&is_answered));
            }
            self.kept = self.keys();
        }
    }

    fn keys(&self) -> usize {
        self.shapes.iter().map(|shape| shape.rows.len()).sum()
    }
}
