//! The only code that knows the browser: `fetch`, timers, and what JavaScript may call.

mod batch;
mod bindings;
mod fetch;
mod runtime;
mod serializer;

pub use fetch::Fetch;
pub use runtime::EventLoop;

use crate::model::Error;
use wasm_bindgen::JsValue;

fn to_js(value: &impl serde::Serialize) -> JsValue {
    serde_wasm_bindgen::to_value(value).unwrap_or_default()
}

/// A plain object, of which the JavaScript side makes an `LdfedError`.
impl From<Error> for JsValue {
    fn from(error: Error) -> Self {
        to_js(&error)
    }
}
