//! All that the engine needs from its host.

use futures::future::LocalBoxFuture;
use futures::stream::LocalBoxStream;

#[derive(Clone, Debug, Default)]
pub struct Request {
    pub url: String,
    /// A form to POST.
    pub body: Option<String>,
    pub headers: Vec<(String, String)>,
    pub credentials: Option<String>,
    /// Redirects come back as responses.
    pub manual_redirects: bool,
}

impl Request {
    /// `accept` must be at most 128 bytes, or the browser sends a preflight.
    pub fn get(url: String, accept: &str) -> Self {
        Self { url, headers: vec![("accept".into(), accept.into())], ..Self::default() }
    }

    pub fn post(url: String, accept: &str, form: String) -> Self {
        let mut request = Self { body: Some(form), ..Self::get(url, accept) };
        request.headers.push(("content-type".into(), "application/x-www-form-urlencoded".into()));
        request
    }
}

pub struct RawResponse {
    /// 0 for a redirect whose target the browser hides.
    pub status: u16,
    /// After redirects. May be empty.
    pub url: String,
    /// With names in lower case.
    pub headers: Vec<(String, String)>,
    pub body: LocalBoxStream<'static, Result<Vec<u8>, String>>,
}

pub trait Transport {
    /// Dropping the future or the body aborts the request.
    fn fetch(&self, request: &Request) -> LocalBoxFuture<'static, Result<RawResponse, String>>;

    /// Whether a server whose response could not be read is up, but gives no CORS permission.
    fn lacks_cors(&self, url: &str) -> LocalBoxFuture<'static, bool>;

    /// Whether the page is https, so that it may not fetch http.
    fn is_secure_page(&self) -> bool;
}

pub trait Runtime {
    fn spawn(&self, task: LocalBoxFuture<'static, ()>);

    fn sleep(&self, milliseconds: f64) -> LocalBoxFuture<'static, ()>;

    /// Milliseconds since 1970.
    fn now(&self) -> f64;

    fn memory_in_use(&self) -> usize;
}
