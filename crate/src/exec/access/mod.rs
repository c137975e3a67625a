//! Reading a subexpression from its sources, alone or joined with input rows.

mod bind_join;
mod feed;
mod look_ahead;
mod pace;
mod reading;
mod relation;
mod reservoir;
mod scan;
mod star;
mod tactics;
mod waiting;

pub use relation::Relations;

use super::scope::Run;
use crate::http::Meter;
use crate::model::Rows;
use crate::plan::{Access, Method};
use std::rc::Rc;

pub fn join(run: Run, access: Rc<Access>, meter: Rc<Meter>, input: Rows) -> Rows {
    let equals = run
        .scope
        .plan
        .accesses
        .iter()
        .filter(|other| other.subexpression.id == access.subexpression.id);
    let shared = equals.count() > 1;
    if shared {
        meter.note("shared");
    }
    match access.method {
        Method::Scan if !shared => scan::scan(run, access, meter),
        _ => bind_join::bind_join(run, access, meter, input),
    }
}
