use super::{Purpose, Request, Response, Session, SourceReport, exchange, url};
use crate::model::{Code, Error, Result, SourceOptions, Warning, WarningCode};
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// What one operator of the plan has done.
#[derive(Debug, Default)]
pub struct Meter {
    pub rows: Cell<u64>,
    pub requests: Cell<u64>,
    pub techniques: RefCell<Vec<&'static str>>,
}

impl Meter {
    pub fn note(&self, technique: &'static str) {
        let mut techniques = self.techniques.borrow_mut();
        if !techniques.contains(&technique) {
            techniques.push(technique);
        }
    }
}

/// Sends one query's requests to one source.
#[derive(Clone)]
pub struct Client {
    pub session: Rc<Session>,
    pub options: Rc<SourceOptions>,
    /// The source's place in the ledger.
    pub index: usize,
    pub meter: Rc<Meter>,
    /// The source's URL, free of credentials.
    pub url: Rc<str>,
    is_tentative: bool,
}

impl Client {
    pub fn new(session: &Rc<Session>, url: &str, options: SourceOptions) -> Self {
        let sources = &mut session.ledger.borrow_mut().sources;
        sources.push(SourceReport { url: url.into(), ..SourceReport::default() });
        let (index, meter) = (sources.len() - 1, Rc::default());
        Self {
            session: session.clone(),
            options: Rc::new(options),
            index,
            meter,
            url: url.into(),
            is_tentative: false,
        }
    }

    /// The same client, with its requests counted for one operator.
    pub fn metered(&self, meter: &Rc<Meter>) -> Self {
        Self { meter: meter.clone(), ..self.clone() }
    }

    /// The same client, for requests that the answer does not depend on. They are not repeated,
    /// and their faults are not reported.
    pub fn tentative(&self) -> Self {
        Self { is_tentative: true, ..self.clone() }
    }

    pub fn concurrency(&self) -> usize {
        self.options.concurrency.unwrap_or(self.session.hosts.concurrency).max(1)
    }

    /// One attempt. Any status but 2xx is an error.
    pub async fn send(&self, request: &Request, purpose: Purpose) -> Result<Response> {
        Box::pin(exchange::send(self, request.clone(), purpose)).await
    }

    pub fn retry(&self) -> Retry<'_> {
        Retry { client: self, retries: 0 }
    }

    /// Adds the source's headers and credentials, if the request goes to the source's origin.
    pub(super) fn authorise(&self, request: &Request) -> Result<Request> {
        let (Some(mut target), Some(home)) = (url::split(&request.url), url::split(&self.url))
        else {
            return Err(self.error(Code::UrlRefused, "it links to a URL that is not http or https"));
        };
        // A server behind a proxy often does not know that it is reached by https.
        if home.secure && !target.secure && target.host() == home.host() {
            target.authority = home.authority;
            target.secure = true;
        }
        if self.session.transport.is_secure_page() && !target.secure && !target.is_loopback() {
            let cause = "an https page may not fetch an http URL (mixed content); use the source's https URL";
            return Err(self.error(Code::MixedContent, cause));
        }
        let mut request = Request { url: target.plain(), ..request.clone() };
        if target.origin() == home.origin() {
            let own = &self.options.headers;
            request
                .headers
                .retain(|(name, _)| !own.iter().any(|(other, _)| other.eq_ignore_ascii_case(name)));
            request.headers.extend(own.iter().cloned());
            request.credentials = self.options.credentials.clone();
            // `fetch` keeps Authorization from another origin, but would pass any other header on.
            request.manual_redirects =
                own.iter().any(|(name, _)| !name.eq_ignore_ascii_case("authorization"));
        } else {
            request.credentials = Some("omit".into());
        }
        Ok(request)
    }

    /// An error that names this source. Servers echo headers in their messages, so those are hidden.
    pub fn error(&self, code: Code, cause: &str) -> Error {
        Error::new(code, self.redact(cause)).from_source(&self.url)
    }

    pub fn redact(&self, text: &str) -> String {
        let values = self.options.headers.iter().map(|(_, value)| value.trim());
        let secrets = values.flat_map(|value| [value, value.rsplit(' ').next().unwrap_or(value)]);
        secrets
            .filter(|secret| secret.len() > 3)
            .fold(text.into(), |text, secret| text.replace(secret, "[hidden]"))
    }

    pub fn warn(&self, code: WarningCode, cause: &str) {
        if self.is_tentative {
            return;
        }
        let message = format!("{}: {cause}", self.url);
        self.session.warn(Warning {
            code,
            message,
            source: Some(self.url.to_string()),
            density: None,
        });
    }

    pub fn report(&self, change: impl FnOnce(&mut SourceReport)) {
        change(&mut self.session.ledger.borrow_mut().sources[self.index]);
    }
}

/// Counts the attempts at one request.
pub struct Retry<'a> {
    client: &'a Client,
    retries: u32,
}

impl Retry<'_> {
    /// Waits until it is time for the next attempt, or gives the error back if there is none.
    pub async fn after(&mut self, error: Error) -> Result<()> {
        if self.client.is_tentative {
            return Err(error);
        }
        let session = &self.client.session;
        self.client.report(|source| {
            source.failures += 1;
            source.last_failure = Some(error.message.clone());
        });
        // One failure that looks like CORS may have been a dropped connection. Two were not.
        let hopeless = !error.transient || error.code == Code::Cors && self.retries > 0;
        if hopeless || self.retries >= session.options.http_retry_count {
            return Err(error);
        }
        let delay = session.options.http_retry_delay * f64::from(1 << self.retries.min(8));
        self.retries += 1;
        session.runtime.sleep(delay).await;
        Ok(())
    }
}
