use super::{Hosts, Ledger, Runtime, Signal, Transport};
use crate::model::{Code, Error, QueryOptions, Result, Warning, WarningCode};
use futures::future::{AbortHandle, Abortable, LocalBoxFuture};
use rustc_hash::FxHashMap;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// How long the engine may compute before it lets the page breathe.
const TIME_SLICE: f64 = 30.0;

/// One query's view of the network: its tasks, its costs and its consumer's appetite.
pub struct Session {
    pub runtime: Rc<dyn Runtime>,
    pub options: QueryOptions,
    pub ledger: RefCell<Ledger>,
    pub(super) transport: Rc<dyn Transport>,
    pub(super) hosts: Rc<Hosts>,
    /// A moving average of the time to a response's headers.
    pub(super) round_trip: Cell<Option<f64>>,
    started: f64,
    slice_started: Cell<f64>,
    tasks: RefCell<FxHashMap<u64, AbortHandle>>,
    next_task: Cell<u64>,
    closed: Cell<bool>,
    wanted: Cell<bool>,
    appetite: Signal,
}

/// Work that goes on while nobody polls it, until this handle is dropped.
pub struct Task(AbortHandle);

impl Drop for Task {
    fn drop(&mut self) {
        self.0.abort();
    }
}

impl Session {
    pub fn new(
        runtime: Rc<dyn Runtime>,
        transport: Rc<dyn Transport>,
        hosts: Rc<Hosts>,
        options: QueryOptions,
    ) -> Rc<Self> {
        let started = runtime.now();
        Rc::new(Self {
            runtime,
            options,
            ledger: RefCell::default(),
            transport,
            hosts,
            round_trip: Cell::new(None),
            started,
            slice_started: Cell::new(started),
            tasks: RefCell::default(),
            next_task: Cell::new(0),
            closed: Cell::new(false),
            wanted: Cell::new(true),
            appetite: Signal::default(),
        })
    }

    pub fn elapsed(&self) -> f64 {
        self.runtime.now() - self.started
    }

    pub fn round_trip(&self) -> f64 {
        self.round_trip.get().unwrap_or(20.0)
    }

    pub fn spawn(self: &Rc<Self>, work: LocalBoxFuture<'static, ()>) -> Task {
        let (handle, registration) = AbortHandle::new_pair();
        if !self.closed.get() {
            let (session, id) = (self.clone(), self.next_task.replace(self.next_task.get() + 1));
            self.tasks.borrow_mut().insert(id, handle.clone());
            self.runtime.spawn(Box::pin(async move {
                let _ = Abortable::new(work, registration).await;
                session.tasks.borrow_mut().remove(&id);
            }));
        }
        Task(handle)
    }

    /// Starts `work` now. The returned future gives its outcome, and cancels it when dropped.
    pub fn start<T: 'static>(
        self: &Rc<Self>,
        work: LocalBoxFuture<'static, Result<T>>,
    ) -> LocalBoxFuture<'static, Result<T>> {
        let (sender, receiver) = futures::channel::oneshot::channel();
        let task = self.spawn(Box::pin(async { drop(sender.send(work.await)) }));
        Box::pin(async move {
            let _task = task;
            receiver.await.unwrap_or_else(|_| Err(Error::aborted()))
        })
    }

    /// Aborts every task, and so every request. None can follow.
    pub fn close(&self) {
        self.closed.set(true);
        self.tasks.take().values().for_each(AbortHandle::abort);
    }

    /// Says whether the consumer is waiting for rows. While it is not, no request starts.
    pub fn set_wanted(&self, wanted: bool) {
        self.wanted.set(wanted);
        if wanted {
            self.appetite.notify();
        }
    }

    pub fn is_wanted(&self) -> bool {
        self.wanted.get()
    }

    pub async fn until_wanted(&self) {
        self.appetite.until(|| self.wanted.get()).await;
    }

    /// To be awaited between batches of work: enforces the memory limit, and gives the event loop
    /// a turn now and then, so that a cancellation can arrive.
    pub async fn checkpoint(&self) -> Result<()> {
        self.check_memory()?;
        if self.runtime.now() - self.slice_started.get() > TIME_SLICE {
            self.runtime.sleep(0.0).await;
            self.note_turn();
        }
        Ok(())
    }

    pub fn check_memory(&self) -> Result<()> {
        let limit = self.options.limits.memory_bytes;
        if self.runtime.memory_in_use() > limit {
            return Err(Error::new(
                Code::MemoryLimit,
                format!("The query needs more than {limit} bytes of memory"),
            ));
        }
        Ok(())
    }

    /// The event loop has just had a turn.
    pub(super) fn note_turn(&self) {
        self.slice_started.set(self.runtime.now());
    }

    pub fn warn(&self, warning: Warning) {
        let warnings = &mut self.ledger.borrow_mut().warnings;
        match warnings.iter_mut().find(|w| w.code == warning.code && w.source == warning.source) {
            // Of several decompositions, the sparsest says most about the risk.
            Some(earlier) if warning.density < earlier.density => *earlier = warning,
            Some(_) => {}
            None => warnings.push(warning),
        }
    }

    /// Records a failure that the query goes on without.
    pub fn tolerate(&self, code: WarningCode, error: Error) {
        self.warn(Warning { code, message: error.message, source: error.url, density: None });
    }
}
