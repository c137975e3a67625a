use crate::http::{RawResponse, Request, Transport, url};
use futures::future::LocalBoxFuture;
use futures::stream;
use gloo_net::http::{Headers, Response};
use js_sys::{Function, Object, Promise, Reflect, Uint8Array};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::AbortController;

/// A function that behaves as `fetch`.
pub struct Fetch(pub Function);

/// Aborts its request when it is dropped before the end of the body.
struct Guard(Option<AbortController>);

impl Drop for Guard {
    fn drop(&mut self) {
        self.0.iter().for_each(AbortController::abort);
    }
}

fn property(object: &JsValue, name: &str) -> JsValue {
    Reflect::get(object, &name.into()).unwrap_or_default()
}

fn invoke(object: &JsValue, method: &str) -> Result<JsValue, JsValue> {
    property(object, method).unchecked_into::<Function>().call0(object)
}

/// Node says only "fetch failed", and keeps the reason in `cause`.
fn describe(error: JsValue) -> String {
    let messages =
        [property(&error, "cause"), error.clone()].map(|e| property(&e, "message").as_string());
    messages
        .into_iter()
        .flatten()
        .find(|text| !text.is_empty())
        .or(error.as_string())
        .unwrap_or_else(|| "no reason given".into())
}

/// The page's or worker's own origin; nothing outside a browser.
fn own_origin() -> Option<String> {
    property(&js_sys::global(), "origin").as_string()
}

impl Fetch {
    fn call(
        &self,
        url: &str,
        options: Vec<(&str, JsValue)>,
    ) -> impl Future<Output = Result<(Response, Guard), JsValue>> + use<> {
        let started = AbortController::new().and_then(|controller| {
            let init = Object::new();
            for (name, value) in options.into_iter().chain([("signal", controller.signal().into())])
            {
                Reflect::set(&init, &name.into(), &value)?;
            }
            let promise =
                Promise::resolve(&self.0.call2(&JsValue::UNDEFINED, &url.into(), &init)?);
            Ok((JsFuture::from(promise), Guard(Some(controller))))
        });
        async move {
            let (response, guard) = started?;
            Ok((response.await?.unchecked_into::<web_sys::Response>().into(), guard))
        }
    }
}

impl Transport for Fetch {
    fn fetch(&self, request: &Request) -> LocalBoxFuture<'static, Result<RawResponse, String>> {
        let headers = Headers::new();
        request.headers.iter().for_each(|(name, value)| headers.set(name, value.trim()));
        let method = if request.body.is_some() { "POST" } else { "GET" };
        let mut options = vec![("method", method.into()), ("headers", headers.into_raw().into())];
        options.extend(request.body.as_ref().map(|form| ("body", form.into())));
        options.extend(request.credentials.as_ref().map(|mode| ("credentials", mode.into())));
        options.extend(request.manual_redirects.then(|| ("redirect", "manual".into())));
        let pending = self.call(&request.url, options);
        Box::pin(async move {
            let (response, guard) = pending.await.map_err(describe)?;
            let reader = response
                .body()
                .map(|body| invoke(&body, "getReader"))
                .transpose()
                .map_err(describe)?;
            let body = stream::try_unfold((reader, guard), async |(reader, mut guard)| {
                let step = match &reader {
                    Some(reader) => {
                        JsFuture::from(Promise::resolve(&invoke(reader, "read").map_err(describe)?))
                            .await
                            .map_err(describe)?
                    }
                    None => JsValue::UNDEFINED,
                };
                let chunk = property(&step, "value");
                if chunk.is_undefined() {
                    guard.0 = None;
                    return Ok(None);
                }
                Ok(Some((chunk.unchecked_into::<Uint8Array>().to_vec(), (reader, guard))))
            });
            let readable =
                ["content-type", "location", "retry-after", "x-sparql-maxrows", "x-sql-state"];
            let all = response.headers();
            let headers =
                readable.iter().filter_map(|&name| Some((name.into(), all.get(name)?))).collect();
            Ok(RawResponse {
                status: response.status(),
                url: response.url(),
                headers,
                body: Box::pin(body),
            })
        })
    }

    /// A `no-cors` request succeeds whenever the server answers at all.
    fn lacks_cors(&self, target: &str) -> LocalBoxFuture<'static, bool> {
        let is_cross_origin = own_origin().is_some_and(|own| url::origin(target) != Some(own));
        let options = vec![
            ("method", "HEAD".into()),
            ("mode", "no-cors".into()),
            ("credentials", "omit".into()),
        ];
        let pending =
            is_cross_origin.then(|| self.call(target.split('?').next().unwrap_or(target), options));
        Box::pin(async move {
            let Some(pending) = pending else { return false };
            pending.await.is_ok()
        })
    }

    fn is_secure_page(&self) -> bool {
        own_origin().is_some_and(|origin| origin.starts_with("https:"))
    }
}
