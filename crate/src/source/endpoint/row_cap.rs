//! Many endpoints cut a result off at some number of rows and still answer 200.

use super::Endpoint;
use crate::http::{Client, Purpose};
use crate::model::{Result, WarningCode};
use std::cell::Cell;
use std::rc::Rc;

/// What is known of an endpoint's cap.
#[derive(Default)]
pub struct RowCap {
    /// The longest response so far: the cap is no lower.
    floor: Cell<usize>,
    cap: Cell<Option<usize>>,
}

impl RowCap {
    pub fn note_response(&self, rows: usize) {
        self.floor.update(|floor| floor.max(rows));
        self.cap.update(|cap| cap.filter(|&cap| cap >= rows));
    }

    /// Takes the length of a response that was cut off, and says whether a cap can explain it.
    pub fn note_cap(&self, rows: usize) -> bool {
        let is_possible = rows >= self.floor.get().max(1);
        if is_possible {
            self.cap.set(Some(rows));
        }
        is_possible
    }

    pub fn known(&self) -> Option<usize> {
        self.cap.get()
    }
}

impl Endpoint {
    /// Whether a response of this length may have been cut off. If no longer one has been seen,
    /// the endpoint is asked, once, for more empty rows than that, which touches none of its data.
    pub(super) async fn may_be_capped(
        self: &Rc<Self>,
        client: &Client,
        rows: usize,
    ) -> Result<bool> {
        if rows == 0 || rows < self.row_cap.floor.get() {
            return Ok(false);
        }
        if let Some(cap) = self.row_cap.known() {
            return Ok(rows >= cap);
        }
        client.meter.note("cap-check");
        let wanted = (rows + 1).max(rows.saturating_mul(2).clamp(200, 2000));
        let digits: String = (0..=wanted.ilog10())
            .map(|i| format!("VALUES ?d{i} {{0 1 2 3 4 5 6 7 8 9}} "))
            .collect();
        let received = match self
            .select(
                client,
                format!("SELECT ?none {{ {digits}}} LIMIT {wanted}"),
                &[],
                Purpose::Check,
            )
            .await
        {
            Ok(received) => received.len(),
            // Without an answer, all that is left to go by is that people choose round numbers.
            Err(error) if error.is_refusal() => {
                return Ok(rows.is_multiple_of(50) || rows > 32 && rows.is_power_of_two());
            }
            Err(error) if error.url.is_some() => {
                client.warn(
                    WarningCode::Truncated,
                    &format!("its row limit could not be checked ({})", error.message),
                );
                return Ok(false);
            }
            Err(error) => return Err(error),
        };
        if (rows..wanted).contains(&received) {
            self.row_cap.note_cap(received);
        }
        Ok(received <= rows)
    }
}
