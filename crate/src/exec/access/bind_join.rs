//! The polymorphic bind join, and the symmetric hash join with a subexpression.
//!
//! Both join the input with a [`Relation`] as the two grow. They differ in how the relation is
//! filled: with one [`Reservoir`] of keys per source, or by scanning every source from the start.

use super::look_ahead::look_ahead;
use super::pace::{Load, Pace};
use super::reading::Reading;
use super::relation::Relation;
use super::reservoir::Reservoir;
use super::tactics::Supply;
use super::waiting::{Shape, Waiting};
use crate::exec::linger::Linger;
use crate::exec::scope::Run;
use crate::http::Meter;
use crate::model::{Emitter, Result, Row, Rows, generate};
use crate::plan::Access;
use futures::StreamExt;
use futures::future::poll_fn;

use std::rc::Rc;
use std::task::{Context, Poll};

pub fn bind_join(run: Run, access: Rc<Access>, meter: Rc<Meter>, input: Rows) -> Rows {
    generate(|out| async move {
        let relation = Relation::of(&run.scope, &access);
        let reservoir = |place: usize| {
            let reading = Reading {
                scope: run.scope.clone(),
                source: access.sources[place].source,
                meter: meter.clone(),
            };
            Reservoir::new(reading, access.clone(), relation.clone(), place)
        };
        let reservoirs = (0..access.sources.len()).map(reservoir).collect();
        let input = Some(input).filter(|_| !access.sources.is_empty());
        let adaptive = run.session().options.planner.adaptive;
        let pace = Pace::new(access.wanted, adaptive, access.sources.len());
        let join = Join {
            run,
            meter,
            access,
            relation,
            reservoirs,
            input,
            pace,
            anticipated: false,
            hurried: false,
            linger: Linger::default(),
            waiting: Waiting::default(),
            matched: 0,
        };
        join.run(out).await
    })
}

struct Join {
    run: Run,
    meter: Rc<Meter>,
    access: Rc<Access>,
    relation: Rc<Relation>,
    reservoirs: Vec<Reservoir>,
    input: Option<Rows>,
    pace: Pace,
    anticipated: bool,
    hurried: bool,
    linger: Linger,
    waiting: Waiting,
    /// The relation's tuples before this place have met all waiting rows.
    matched: usize,
}

enum Event {
    Input(Vec<Row>),
    Tuples,
    End,
}

impl Join {
    async fn run(mut self, out: Emitter<Vec<Row>>) -> Result<()> {
        let mut batch = Vec::new();
        loop {
            match poll_fn(|cx| self.poll(cx)).await? {
                Event::Input(rows) => self.take_rows(rows, &mut batch, &out).await,
                Event::Tuples => self.take_tuples(&mut batch, &out).await,
                Event::End => return Ok(()),
            }
            self.sweep();
            out.flush(&mut batch).await;
        }
    }

    async fn take_rows(&mut self, rows: Vec<Row>, batch: &mut Vec<Row>, out: &Emitter<Vec<Row>>) {
        self.pace.taken += rows.len();
        if self.pace.batches == 1 {
            look_ahead(&self.run.scope, &self.access, &self.meter, &rows);
        }
        let variables = &self.access.variables;
        let has_met_all = self.relation.is_complete() && self.matched == self.relation.len();
        for row in rows {
            let key = row.tuple(variables);
            let (waiting, print) = (self.waiting.shape_of(&key), key.fingerprint());
            for place in self.relation.places(&waiting.columns, print, self.matched) {
                if let Some(joined) = self.relation.joined(&row, variables, place) {
                    out.push(batch, joined).await;
                }
            }
            if !has_met_all {
                let same_key = waiting.rows.entry(print).or_insert_with(|| Vec::with_capacity(1));
                if same_key.is_empty() {
                    self.reservoirs.iter_mut().for_each(|reservoir| reservoir.add(&key));
                }
                same_key.push(row);
            }
        }
    }

    async fn take_tuples(&mut self, batch: &mut Vec<Row>, out: &Emitter<Vec<Row>>) {
        let end = self.relation.len();
        for Shape { columns, rows } in &self.waiting.shapes {
            for place in self.matched..end {
                let partners = rows.get(&self.relation.key(place, columns)).into_iter().flatten();
                for joined in partners
                    .filter_map(|row| self.relation.joined(row, &self.access.variables, place))
                {
                    out.push(batch, joined).await;
                }
            }
        }
        self.matched = end;
    }

    /// Only once every tuple has met the rows, as an answer may be among those that have not.
    fn sweep(&mut self) {
        if self.matched == self.relation.len() {
            let (relation, variables) = (&self.relation, &self.access.variables);
            self.waiting.sweep(|row| relation.is_answered(&row.tuple(variables)));
        }
    }

    fn poll(&mut self, cx: &mut Context) -> Poll<Result<Event>> {
        let running = self.running()?;
        if self.matched < self.relation.len() {
            return Poll::Ready(Ok(Event::Tuples));
        }
        let load = self.review(running);
        let (wants_input, ready) =
            (self.pace.wants_input(&load, &self.meter), self.pace.ready(&load));
        if wants_input
            && let Some(Poll::Ready(next)) =
                self.input.as_mut().map(|input| input.poll_next_unpin(cx))
        {
            self.pace.batches += 1;
            match next {
                Some(rows) => return Poll::Ready(rows.map(Event::Input)),
                None => {
                    self.input = None;
                    return self.poll(cx);
                }
            }
        }
        // Only now, so that the operators before this one get their requests out first.
        if !std::mem::replace(&mut self.anticipated, true) && self.access.wanted.is_none() {
            self.reservoirs.iter_mut().for_each(Reservoir::anticipate);
        }
        self.hurry_first_row();
        let supply = self.supply(wants_input, cx);
        for reservoir in &mut self.reservoirs {
            reservoir.dispatch(supply, self.pace.only_promising);
        }
        let running = self.running()?;
        let load = self.load(running);
        if self.input.is_none() && (self.waiting.shapes.is_empty() || running + load.backlog == 0) {
            return Poll::Ready(Ok(Event::End));
        }
        // Dispatching may have made room for input, freed the other keys, or used up the timer.
        // This cannot spin: unless keys are still flowing, a source with nothing running takes a block.
        let left = self.pace.ready(&load);
        let has_changed =
            if wants_input { supply == Supply::Paused && left > 0 } else { left < ready };
        let is_stuck = running == 0
            && (left < ready || supply != Supply::Flowing && (load.backlog > 0 || !wants_input));
        if has_changed || is_stuck {
            cx.waker().wake_by_ref();
        }
        self.run.scope.changed.register(cx);
        Poll::Pending
    }

    fn review(&mut self, running: usize) -> Load {
        if self.pace.wanted.is_some() && running == 0 && self.load(running).promising == 0 {
            self.reservoirs.iter_mut().for_each(Reservoir::promote_unmatched);
        }
        let load = self.load(running);
        self.pace.review(&load, &self.meter);
        self.reservoirs.iter_mut().for_each(|reservoir| reservoir.wanted = self.pace.wanted);
        load
    }

    /// The source from which the first key came is the likeliest to give the first row, so it is
    /// asked before the others, and without waiting for a full block.
    fn hurry_first_row(&mut self) {
        if !self.hurried
            && !self.relation.is_foreseen.get()
            && self.run.session().options.planner.adaptive
            && let Some(home) = self.reservoirs.iter_mut().find(|reservoir| reservoir.is_home())
        {
            home.dispatch(if self.input.is_some() { Supply::Paused } else { Supply::Ended }, true);
            self.hurried = true;
            self.linger.flushed();
        }
    }

    fn supply(&mut self, wants_input: bool, cx: &mut Context) -> Supply {
        let session = self.run.session();
        if self.input.is_none() {
            Supply::Ended
        } else if !wants_input
            || self.pace.ready(&self.load(0)) > 0
                && session.options.planner.adaptive
                && self.linger.is_over(session, cx)
        {
            Supply::Paused
        } else {
            Supply::Flowing
        }
    }

    fn load(&self, running: usize) -> Load {
        let most = |only_promising| {
            self.reservoirs
                .iter()
                .map(|reservoir| reservoir.backlog(only_promising))
                .max()
                .unwrap_or(0)
        };
        Load {
            backlog: most(false),
            promising: most(true),
            running,
            has_input: self.input.is_some(),
        }
    }

    fn running(&mut self) -> Result<usize> {
        self.reservoirs.iter_mut().map(Reservoir::running).sum()
    }
}
