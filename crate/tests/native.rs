//! The whole engine without a browser: a simulated network, and a clock that never waits.
#![cfg(test)]
#![cfg(not(target_arch = "wasm32"))]

mod support;

use futures::executor::{LocalPool, LocalSpawner};
use futures::future::{LocalBoxFuture, pending, ready};
use futures::task::LocalSpawnExt;
use ldfed::exec::{Engine, EngineOptions};
use ldfed::http::{RawResponse, Request, Runtime, Transport};
use ldfed::model::{Code, QueryOptions, Result, Switches};
use std::cell::RefCell;
use std::rc::Rc;
use support::{PAGE_SIZE, TPF, answer, chain_page, options};

const CHAIN: usize = 40;

struct Simulation {
    spawner: LocalSpawner,
    urls: RefCell<Vec<String>>,
}

impl Runtime for Simulation {
    fn spawn(&self, task: LocalBoxFuture<'static, ()>) {
        self.spawner.spawn_local(task).unwrap();
    }

    /// Pauses are over at once, and time-outs never come.
    fn sleep(&self, milliseconds: f64) -> LocalBoxFuture<'static, ()> {
        if milliseconds < QueryOptions::default().http_timeout {
            Box::pin(ready(()))
        } else {
            Box::pin(pending())
        }
    }

    fn now(&self) -> f64 {
        0.0
    }

    fn memory_in_use(&self) -> usize {
        0
    }
}

impl Transport for Simulation {
    fn fetch(&self, request: &Request) -> LocalBoxFuture<'static, Result<RawResponse, String>> {
        self.urls.borrow_mut().push(request.url.clone());
        let body =
            Box::pin(futures::stream::iter([Ok(chain_page(CHAIN, &request.url).into_bytes())]));
        Box::pin(ready(Ok(RawResponse {
            status: 200,
            url: String::new(),
            headers: Vec::new(),
            body,
        })))
    }

    fn lacks_cors(&self, _: &str) -> LocalBoxFuture<'static, bool> {
        Box::pin(ready(false))
    }

    fn is_secure_page(&self) -> bool {
        false
    }
}

/// The rows, and the URLs that were requested.
fn run(query: &str, options: QueryOptions) -> Result<(Vec<String>, Vec<String>)> {
    let mut pool = LocalPool::new();
    let simulation = Rc::new(Simulation { spawner: pool.spawner(), urls: RefCell::default() });
    let execution = Engine::new(simulation.clone(), &EngineOptions::default()).query(
        query,
        options,
        &[],
        simulation.clone(),
    )?;
    Ok((pool.run_until(answer(&execution))?, simulation.urls.take()))
}

fn over(documents: &[&str], query: &str) -> Vec<String> {
    let sources: Vec<_> = documents.iter().map(|&text| ("serialized", text)).collect();
    run(query, options(&sources)).unwrap().0
}

#[test]
fn a_triple_in_two_sources_counts_once_and_their_blank_nodes_differ() {
    let documents = ["<a> <p> <b> . _:x <q> 1 .", "<a> <p> <b> . _:x <r> 2 ."];
    assert_eq!(over(&documents, "SELECT (COUNT(*) AS ?n) { ?s <p> ?o }"), ["1"]);
    assert_eq!(over(&documents, "SELECT (COUNT(*) AS ?n) { ?x <q> 1 ; <r> 2 }"), ["0"]);
}

#[test]
fn a_filter_does_not_see_bindings_from_outside_its_group() {
    let data = ["<a> <p> 1 ; <q> 2 ."];
    assert_eq!(over(&data, "SELECT ?x ?y { ?s <p> ?x { ?s <q> ?y FILTER(!BOUND(?x)) } }"), ["1 2"]);
    assert_eq!(
        over(&data, "SELECT ?x ?y { ?s <p> ?x OPTIONAL { ?s <q> ?y FILTER(?x = 1) } }"),
        ["1 2"]
    );
    assert_eq!(
        over(&data, "SELECT ?x ?y { ?s <p> ?x OPTIONAL { { ?s <q> ?y FILTER(?x = 1) } } }"),
        ["1 -"]
    );
}

#[test]
fn a_path_crosses_sources_and_survives_a_cycle() {
    let sources = options(&[("tpf", TPF), ("serialized", "<n40> <next> <n38> .")]);
    assert_eq!(run("SELECT ?n { <n37> <next>+ ?n }", sources).unwrap().0, ["n38", "n39", "n40"]);
}

/// Algorithm 2 binds as long as that takes no more requests than reading all pages.
#[test]
fn the_paper_s_planner_takes_the_join_with_fewer_requests() {
    let pages = CHAIN / PAGE_SIZE;
    for (keys, binds, later_pages) in [(pages, pages, 0), (pages + 1, 0, pages - 1)] {
        let mut options = options(&[("tpf", TPF)]);
        options.planner = Switches { adaptive: false, ..Switches::default() };
        options.sources[0].page_size = Some(PAGE_SIZE);
        let values: String = (0..keys).map(|i| format!("<n{i}>")).collect();
        let (rows, urls) =
            run(&format!("SELECT ?b {{ ?a <next> ?b VALUES ?a {{ {values} }} }}"), options)
                .unwrap();
        let count = |part| urls.iter().filter(|url| url.contains(part)).count();
        assert_eq!((rows.len(), count("?s="), count("page=")), (keys, binds, later_pages));
    }
}

#[test]
fn a_limit_stops_the_paging() {
    let (rows, urls) = run("SELECT * { ?a <next> ?b } LIMIT 3", options(&[("tpf", TPF)])).unwrap();
    assert_eq!((rows.len(), urls.iter().filter(|url| url.contains("page=")).count()), (3, 1));
}

#[test]
fn mistakes_are_named_and_placed() {
    let cases = [
        ("SELECT * {\n  ?s foaf:name ?o }", Code::Syntax, Some((2, 6))),
        ("SELECT * { ?s ?p “x” }", Code::Syntax, Some((1, 18))),
        ("SELECT * { ?s ?p }", Code::Syntax, Some((1, 18))),
        ("DELETE WHERE { ?s ?p ?o }", Code::UpdateRefused, None),
        ("SELECT (<f>(1) AS ?x) {}", Code::Unsupported, None),
    ];
    for (query, code, place) in cases {
        let error = run(query, options(&[("serialized", "")])).unwrap_err();
        assert_eq!((error.code, error.line.zip(error.column)), (code, place), "{query}: {error}");
    }
}
