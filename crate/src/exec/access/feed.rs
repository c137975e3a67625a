//! What one source has been asked for on behalf of one relation.

use super::relation::Relation;
use crate::exec::scope::Scope;
use crate::http::Task;
use crate::model::{Fingerprint, Result, Row, Var};
use crate::select::Relevant;
use crate::source::Matches;
use futures::TryStreamExt;
use rustc_hash::FxHashMap;
use std::cell::{Cell, OnceCell, RefCell};
use std::rc::{Rc, Weak};

/// Requests whose matches go into relations, in the background.
#[derive(Default)]
pub struct Job {
    pub outcome: OnceCell<Result<()>>,
    /// The joins that wait for the job hold its task. If they all stop, so does the job.
    task: OnceCell<Weak<Task>>,
}

/// A join's interest in a job.
pub struct Claim {
    pub job: Rc<Job>,
    _task: Option<Rc<Task>>,
}

impl Job {
    /// `relations[i]` takes the matches with index `i`.
    pub fn start(scope: &Rc<Scope>, mut matches: Matches, relations: Vec<Rc<Relation>>) -> Claim {
        let job = Rc::new(Job::default());
        let (job_, scope_) = (job.clone(), scope.clone());
        let task = Rc::new(scope.context.session.spawn(Box::pin(async move {
            let session = &scope_.context.session;
            let work = async {
                while let Some((index, rows)) = matches.try_next().await? {
                    relations[index].insert(rows);
                    scope_.changed.notify();
                    session.checkpoint().await?;
                    session.until_wanted().await;
                }
                Ok(())
            };
            drop(job_.outcome.set(work.await));
            scope_.changed.notify();
        })));
        job.task.get_or_init(|| Rc::downgrade(&task));
        Claim { job, _task: Some(task) }
    }

    pub fn has_succeeded(&self) -> bool {
        matches!(self.outcome.get(), Some(Ok(())))
    }

    /// Nothing if the job was given up before its end.
    pub fn claim(self: &Rc<Self>) -> Option<Claim> {
        let task = self.task.get().and_then(Weak::upgrade);
        (task.is_some() || self.outcome.get().is_some())
            .then(|| Claim { job: self.clone(), _task: task })
    }
}

pub struct Feed {
    pub relevant: Relevant,
    /// The job that fetches all matches.
    pub scan: RefCell<Option<Rc<Job>>>,
    /// The job that fetches all matches with blank nodes.
    pub blanks: RefCell<Option<Rc<Job>>>,
    /// What the blocks so far have cost, in requests.
    pub spent: Cell<f64>,
    pub blocks: Cell<u32>,
    asked: RefCell<FxHashMap<Fingerprint, Rc<Job>>>,
    /// The sets of columns that the keys in `asked` have.
    shapes: RefCell<Vec<Vec<Var>>>,
}

impl Feed {
    pub fn new(relevant: Relevant) -> Self {
        Self {
            relevant,
            scan: RefCell::default(),
            blanks: RefCell::default(),
            spent: Cell::new(0.0),
            blocks: Cell::new(0),
            asked: RefCell::default(),
            shapes: RefCell::default(),
        }
    }

    pub fn is_complete(&self) -> bool {
        self.relevant.is_complete()
            || self.scan.borrow().as_ref().is_some_and(|job| job.has_succeeded())
    }

    /// The job that fetches this key's matches, perhaps among others.
    pub fn job_for(&self, key: &Row) -> Option<Claim> {
        let asked = self.asked.borrow();
        let shapes = self.shapes.borrow();
        let narrower =
            shapes.iter().filter(|shape| shape.iter().all(|&column| key.get(column).is_some()));
        let jobs = narrower.filter_map(|shape| asked.get(&key.fingerprint_of(shape)));
        jobs.chain(self.scan.borrow().as_ref()).find_map(Job::claim)
    }

    /// `keys` are tuples for `columns`, which are in ascending order.
    pub fn record(&self, columns: &[Var], keys: &[Row], job: &Rc<Job>, cost: f64) {
        self.spent.update(|spent| spent + cost);
        self.blocks.update(|blocks| blocks + 1);
        if !self.shapes.borrow().iter().any(|shape| shape == columns) {
            self.shapes.borrow_mut().push(columns.into());
        }
        let prints = keys
            .iter()
            .filter_map(|key| Row::default().extended(columns, key))
            .map(|key| key.fingerprint());
        self.asked.borrow_mut().extend(prints.map(|print| (print, job.clone())));
    }
}
