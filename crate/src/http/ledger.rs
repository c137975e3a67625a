//! What a query has cost so far, and why its answer may be incomplete.

use crate::model::Warning;
use serde::Serialize;

const TIMELINE_LENGTH: usize = 10_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Purpose {
    Discovery,
    Probe,
    Scan,
    Bind,
    Query,
    Check,
}

#[derive(Clone, Debug, Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct SourceReport {
    pub url: String,
    pub interface: Option<&'static str>,
    pub requests: u32,
    pub active: u32,
    pub bytes: f64,
    pub rows: f64,
    pub time: f64,
    pub failures: u32,
    pub last_failure: Option<String>,
}

#[derive(Clone, Debug, Serialize)]
pub struct RequestReport {
    pub source: usize,
    pub purpose: Purpose,
    pub start: f64,
    pub end: Option<f64>,
    pub status: Option<u16>,
    pub bytes: f64,
}

#[derive(Default)]
pub struct Ledger {
    pub sources: Vec<SourceReport>,
    pub timeline: Vec<RequestReport>,
    pub warnings: Vec<Warning>,
}

impl Ledger {
    /// Returns the request's place in the timeline, which may be past its end.
    pub(super) fn open(&mut self, request: &RequestReport) -> usize {
        let source = &mut self.sources[request.source];
        source.requests += 1;
        source.active += 1;
        let place = self.timeline.len();
        if place < TIMELINE_LENGTH {
            self.timeline.push(request.clone());
        }
        place
    }

    pub(super) fn close(&mut self, place: usize, request: &RequestReport) {
        let source = &mut self.sources[request.source];
        source.active -= 1;
        source.time += request.end.unwrap_or(request.start) - request.start;
        if let Some(entry) = self.timeline.get_mut(place) {
            *entry = request.clone();
        }
    }
}
