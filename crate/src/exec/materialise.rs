//! Evaluates a pipeline once for all its readers. That saves requests, and makes a subquery with
//! LIMIT or RAND give every chunk the same rows.

use super::scope::{NodeKey, Run};
use crate::http::Task;
use crate::model::{BATCH_ROWS, Result, Row, Rows, generate};
use crate::plan::{Node, Pipeline};
use futures::TryStreamExt;
use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

#[derive(Default)]
pub struct Materialised {
    rows: RefCell<Vec<Row>>,
    end: RefCell<Option<Result<()>>>,
    /// A reader has seen all rows so far, and asks for more.
    wanted: Cell<bool>,
    task: OnceCell<Task>,
}

impl Run {
    pub fn materialised(&self, node: &Rc<Node>, pipeline: &Pipeline) -> Rows {
        let (run, pipeline) = (self.clone(), pipeline.clone());
        self.once(
            (Rc::as_ptr(node), self.seed.fingerprint()),
            Box::new(move || run.run_alone(&pipeline)),
        )
    }

    pub fn once(&self, key: NodeKey, evaluate: Box<dyn FnOnce() -> Rows>) -> Rows {
        let scope = self.scope.clone();
        generate(|out| async move {
            let shared = scope.materialised.borrow_mut().entry(key).or_default().clone();
            shared.task.get_or_init(|| {
                let (scope_, shared, mut rows) = (scope.clone(), shared.clone(), evaluate());
                scope.context.session.spawn(Box::pin(async move {
                    while shared.end.borrow().is_none() {
                        scope_.changed.until(|| shared.wanted.get()).await;
                        match rows.try_next().await {
                            Ok(Some(batch)) => shared.rows.borrow_mut().extend(batch),
                            end => drop(shared.end.replace(Some(end.map(drop)))),
                        }
                        shared.wanted.set(false);
                        scope_.changed.notify();
                    }
                }))
            });
            let mut read = 0;
            loop {
                let has_news =
                    || shared.rows.borrow().len() > read || shared.end.borrow().is_some();
                let ask = || {
                    if !has_news() && !shared.wanted.replace(true) {
                        scope.changed.notify();
                    }
                    has_news()
                };
                scope.changed.until(ask).await;
                let batch: Vec<_> =
                    shared.rows.borrow().iter().skip(read).take(BATCH_ROWS).cloned().collect();
                if batch.is_empty() {
                    return shared.end.borrow().clone().unwrap_or(Ok(()));
                }
                read += batch.len();
                out.emit(batch).await;
            }
        })
    }
}
