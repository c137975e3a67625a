use crate::http::Session;
use futures::future::LocalBoxFuture;
use std::task::Context;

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
        let wait =
            || (session.round_trip() * 0.5 * f64::from(1 << (2 * self.flushes.min(8)))).min(2000.0);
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
