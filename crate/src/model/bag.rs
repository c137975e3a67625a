use super::Row;
use rustc_hash::FxHashMap;

/// Remembers the rows that have been passed on, so that a second evaluation of the same query can
/// take over from one that broke off, with no row lost or repeated.
#[derive(Default)]
pub struct Bag {
    passed: Vec<u64>,
    /// The rows that this evaluation has yet to give again, with their multiplicities.
    owed: FxHashMap<u64, usize>,
}

impl Bag {
    /// Says whether the row goes beyond what earlier evaluations gave.
    pub fn is_new(&mut self, row: &Row) -> bool {
        let print = (row.fingerprint() >> 64) as u64;
        match self.owed.get_mut(&print) {
            Some(count) if *count > 0 => {
                *count -= 1;
                false
            }
            _ => {
                self.passed.push(print);
                true
            }
        }
    }

    /// Begins another evaluation.
    pub fn replay(&mut self) {
        self.owed.clear();
        for &print in &self.passed {
            *self.owed.entry(print).or_default() += 1;
        }
    }

    /// Whether this evaluation has given every row that was passed on.
    pub fn is_replayed(&self) -> bool {
        self.owed.values().all(|&count| count == 0)
    }
}
