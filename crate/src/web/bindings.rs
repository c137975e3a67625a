//! The engine as `pkg/src/engine` sees it.

use super::batch::{self, Batch};
use super::{EventLoop, Fetch, to_js};
use crate::exec::{Engine, Execution};
use crate::http::Runtime;
use crate::model::{Code, Error, Form, Row, Term};
use js_sys::{Array, Function, Promise, Uint32Array};
use std::cell::RefCell;
use std::rc::Rc;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::future_to_promise;

fn from_js<T: serde::de::DeserializeOwned>(value: JsValue) -> Result<T, Error> {
    serde_wasm_bindgen::from_value(value).map_err(|cause| {
        Error::new(Code::InvalidOption, format!("An option is not valid: {cause}"))
    })
}

#[wasm_bindgen(js_name = memoryInUse)]
pub fn memory_in_use() -> usize {
    EventLoop.memory_in_use()
}

/// A panic ends in a trap that no promise hears of, so running queries are told beforehand.
#[wasm_bindgen(js_name = onPanic)]
pub fn on_panic(listener: Function) {
    thread_local!(static LISTENER: RefCell<Option<Function>> = const { RefCell::new(None) });
    LISTENER.set(Some(listener));
    std::panic::set_hook(Box::new(|panic| {
        LISTENER.with_borrow(|listener| {
            drop(listener.as_ref().map(|f| f.call1(&JsValue::UNDEFINED, &panic.to_string().into())))
        });
    }));
}

#[wasm_bindgen]
pub struct JsEngine(Engine);

#[wasm_bindgen]
impl JsEngine {
    #[wasm_bindgen(constructor)]
    pub fn new(options: JsValue) -> Result<JsEngine, Error> {
        Ok(Self(Engine::new(Rc::new(EventLoop), &from_js(options)?)))
    }

    /// `text` and `headers` are a batch of the initial bindings, each name before its term.
    pub fn query(
        &self,
        query: &[u8],
        options: JsValue,
        text: &str,
        headers: &[u32],
        fetch: Function,
    ) -> Result<JsExecution, Error> {
        let terms: Vec<_> =
            batch::decode(text, headers).into_iter().flatten().map(Term::new).collect();
        let initial: Vec<_> = terms
            .as_chunks()
            .0
            .iter()
            .map(|[name, term]| (name.text().into(), term.clone()))
            .collect();
        let execution = self.0.query(
            &crate::model::decode(query)?,
            from_js(options)?,
            &initial,
            Rc::new(Fetch(fetch)),
        )?;
        Ok(JsExecution(Rc::new(execution)))
    }

    pub fn invalidate(&self, url: Option<String>) {
        self.0.cache.invalidate(url.as_deref());
    }
}

#[wasm_bindgen]
pub struct JsExecution(Rc<Execution>);

#[wasm_bindgen]
impl JsExecution {
    #[wasm_bindgen(js_name = resultType, unchecked_return_type = "'bindings' | 'boolean' | 'quads'")]
    pub fn result_type(&self) -> String {
        match self.0.query().form {
            Form::Select => "bindings",
            Form::Ask => "boolean",
            Form::Graph => "quads",
        }
        .into()
    }

    pub fn columns(&self) -> Vec<String> {
        self.0.query().columns.iter().map(|(name, _)| name.clone()).collect()
    }

    pub fn plan(&self) -> Promise {
        let execution = self.0.clone();
        future_to_promise(async move { Ok(execution.plan().await.map(|()| JsValue::UNDEFINED)?) })
    }

    /// Resolves to the number of rows and their batch, or to nothing at the end.
    #[wasm_bindgen(js_name = next, unchecked_return_type = "Promise<[number, string, Uint32Array] | undefined>")]
    pub fn next_batch(&self) -> Promise {
        let execution = self.0.clone();
        future_to_promise(async move {
            let Some(rows) = execution.next().await? else { return Ok(JsValue::UNDEFINED) };
            let (mut batch, mut above) = (Batch::default(), &Row::default());
            for row in &rows {
                execution
                    .query()
                    .columns
                    .iter()
                    .for_each(|&(_, variable)| batch.push(row.get(variable), above.get(variable)));
                above = row;
            }
            Ok(Array::of3(
                &rows.len().into(),
                &batch.text.into(),
                &Uint32Array::from(&batch.headers[..]),
            )
            .into())
        })
    }

    pub fn cancel(&self) {
        self.0.cancel();
    }

    pub fn progress(&self) -> JsValue {
        to_js(&self.0.progress())
    }

    #[wasm_bindgen(js_name = warningCount)]
    pub fn warning_count(&self) -> usize {
        self.0.warning_count()
    }

    pub fn timeline(&self) -> JsValue {
        to_js(&self.0.timeline())
    }

    pub fn explain(&self) -> JsValue {
        to_js(&self.0.explain())
    }
}
