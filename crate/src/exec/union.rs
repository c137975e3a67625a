//! UNION. Each branch gets all input rows, and the branches run side by side.

use super::scope::Run;
use crate::http::Signal;
use crate::model::{Result, Row, Rows};
use crate::plan::Pipeline;
use futures::StreamExt;
use futures::stream::{Fuse, poll_fn, select_all};
use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;
use std::task::Poll;

struct Tee {
    input: Fuse<Rows>,
    /// For each branch, what another has read before it.
    queues: Vec<VecDeque<Result<Vec<Row>>>>,
}

/// One branch's end of the tee.
struct Reader(Rc<(RefCell<Tee>, Signal)>);

impl Drop for Reader {
    /// The input may hold this branch's waker, so another branch must take over the waiting.
    fn drop(&mut self) {
        self.0.1.notify();
    }
}

pub fn union(run: &Run, branches: &[Pipeline], input: Rows) -> Rows {
    let tee = Tee { input: input.fuse(), queues: vec![VecDeque::new(); branches.len()] };
    let shared = Rc::new((RefCell::new(tee), Signal::default()));
    let copy = |branch: usize| -> Rows {
        let reader = Reader(shared.clone());
        Box::pin(poll_fn(move |cx| {
            let (tee, changed) = &*reader.0;
            let tee = &mut *tee.borrow_mut();
            if tee.queues[branch].is_empty() {
                let Poll::Ready(next) = tee.input.poll_next_unpin(cx) else {
                    changed.register(cx);
                    return Poll::Pending;
                };
                tee.queues.iter_mut().for_each(|queue| queue.extend(next.clone()));
                changed.notify();
            }
            Poll::Ready(tee.queues[branch].pop_front())
        }))
    };
    Box::pin(select_all(
        branches.iter().enumerate().map(|(branch, pipeline)| run.run(pipeline, copy(branch))),
    ))
}
