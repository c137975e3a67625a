use crate::http::Session;
use futures::future::LocalBoxFuture;
use std::task::Context;

const LONGEST_WAIT: f64 = 2000.0;
/// A browser gets about this many answers in one round trip. With more sources, the answers to one
/// step arrive over several, and a flush in between would cost a request to every source.
const SOURCES_PER_WAVE: f64 = 16.0;

/// Decides when rows that fill no block have waited long enough for company.
///
/// The first wait is short, for a quick first row. Each further one is four times as long, so input
/// that trickles in causes few half-empty requests.
#[derive(Default)]
pub struct Linger {
    timer: Option<LocalBoxFuture<'static, ()>>,
    flushes: u8,
}

impl Linger {
    /// Starts the wait if it has not started. The task is woken when it is over.
    pub fn is_over(&mut self, session: &Session, cx: &mut Context) -> bool {
        let wait = || {
            let waves = (session.ledger.borrow().sources.len() as f64 / SOURCES_PER_WAVE).max(1.0);
            let growth = f64::from(1 << (2 * self.flushes.min(8)));
            (session.round_trip() * 0.5 * growth).min(LONGEST_WAIT) * waves
        };
        let over = self
            .timer
            .get_or_insert_with(|| session.runtime.sleep(wait()))
            .as_mut()
            .poll(cx)
            .is_ready();
        if over {
            self.flushed();
        }
        over
    }

    pub fn flushed(&mut self) {
        self.timer = None;
        self.flushes = self.flushes.saturating_add(1);
    }
}
