//! What only a browser can show: its `fetch`, its timers and its regular expressions.
#![cfg(test)]
#![cfg(target_arch = "wasm32")]

mod support;

use js_sys::{Function, Reflect};
use ldfed::exec::{Engine, EngineOptions, Execution};
use ldfed::model::{Code, QueryOptions};
use ldfed::web::{EventLoop, Fetch};
use std::rc::Rc;
use support::{TPF, answer, chain_page, options};
use wasm_bindgen::prelude::*;
use wasm_bindgen_test::{wasm_bindgen_test, wasm_bindgen_test_configure};

wasm_bindgen_test_configure!(run_in_browser);

fn start(query: &str, options: QueryOptions, fetch: Function) -> Execution {
    let engine = Engine::new(Rc::new(EventLoop), &EngineOptions::default());
    engine.query(query, options, &[], Rc::new(Fetch(fetch))).unwrap()
}

fn serving_chain() -> Function {
    let respond =
        |url: String| web_sys::Response::new_with_opt_str(Some(&chain_page(20, &url))).unwrap();
    Closure::<dyn Fn(String) -> web_sys::Response>::new(respond).into_js_value().unchecked_into()
}

#[wasm_bindgen_test]
async fn joins_fragments_with_a_document() {
    let sources =
        options(&[("tpf", TPF), ("serialized", "<n3> <name> 'three' . <n20> <name> 'last' .")]);
    let execution = start(
        "SELECT ?before ?name { ?before <next> ?n . ?n <name> ?name }",
        sources,
        serving_chain(),
    );
    assert_eq!(answer(&execution).await.unwrap(), ["n19 last", "n2 three"]);
    assert!(execution.progress().complete);
}

#[wasm_bindgen_test]
async fn regular_expressions_are_unicode_aware() {
    let query = r#"SELECT (REGEX("ÉTÉ", "^\\w+é$", "i") AS ?a) (REPLACE("𝄞é-𝄞ü", "𝄞(.)", "<$1>") AS ?b) (REGEX("a", "(") AS ?c) {}"#;
    assert_eq!(
        answer(&start(query, options(&[]), serving_chain())).await.unwrap(),
        ["true <é>-<ü> -"]
    );
}

#[wasm_bindgen_test]
async fn a_silent_server_times_out_and_its_request_is_aborted() {
    let hang = Function::new_with_args(
        "url, init",
        "globalThis.lastSignal = init.signal; return new Promise(() => {})",
    );
    let options =
        QueryOptions { http_timeout: 10.0, ..options(&[("sparql", "http://endpoint.test/")]) };
    let error = answer(&start("ASK {}", options, hang)).await.unwrap_err();
    assert_eq!((error.code, error.url.as_deref()), (Code::Timeout, Some("http://endpoint.test/")));
    let signal = Reflect::get(&js_sys::global(), &"lastSignal".into()).unwrap();
    assert!(signal.unchecked_into::<web_sys::AbortSignal>().aborted());
}
