//! One request and its response. It runs as a task of its own, so that a reader who is busy
//! elsewhere neither holds up the host's queue nor runs into the time-out.

use super::complaint::{ERROR_BODY_BYTES, retry_after, server_message};
use super::hosts::Permit;
use super::{Client, Purpose, RawResponse, Request, RequestReport, Signal, Task, url};
use crate::model::{Code, Error, Result};
use futures::StreamExt;
use futures::channel::oneshot;
use futures::future::{Either, poll_fn, select};
use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::pin::pin;
use std::rc::Rc;
use std::task::Poll;

/// Bytes of a body that are read before the reader asks for them.
const READ_AHEAD: usize = 256 << 10;
/// Larger chunks are cut up, so that batches stay small however the body arrives.
const CHUNK_BYTES: usize = 64 << 10;
const MAX_REDIRECTS: usize = 10;

pub struct Response {
    pub status: u16,
    pub url: String,
    /// Unique within the engine: the scope of blank node labels.
    pub id: u64,
    headers: Vec<(String, String)>,
    pipe: Rc<Pipe>,
    _task: Task,
}

#[derive(Default)]
struct Pipe {
    chunks: RefCell<VecDeque<Vec<u8>>>,
    buffered: Cell<usize>,
    end: RefCell<Option<Result<()>>>,
    changed: Signal,
}

impl Response {
    pub fn header(&self, name: &str) -> Option<&str> {
        header(&self.headers, name)
    }

    /// In lower case and without parameters.
    pub fn media_type(&self) -> String {
        let value = self.header("content-type").unwrap_or_default();
        value.split(';').next().unwrap_or_default().trim().to_ascii_lowercase()
    }

    pub async fn chunk(&self) -> Result<Option<Vec<u8>>> {
        let pipe = &self.pipe;
        pipe.changed
            .until(|| !pipe.chunks.borrow().is_empty() || pipe.end.borrow().is_some())
            .await;
        let Some(chunk) = pipe.chunks.borrow_mut().pop_front() else {
            return pipe.end.borrow().clone().unwrap_or(Ok(())).map(|()| None);
        };
        pipe.buffered.set(pipe.buffered.get() - chunk.len());
        pipe.changed.notify();
        Ok(Some(chunk))
    }

    pub async fn bytes(&self, client: &Client) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        while let Some(chunk) = self.chunk().await? {
            bytes.extend(chunk);
            client.session.checkpoint().await?;
        }
        Ok(bytes)
    }
}

fn header<'a>(headers: &'a [(String, String)], name: &str) -> Option<&'a str> {
    headers.iter().find(|(key, _)| key == name).map(|(_, value)| value.trim())
}

pub(super) async fn send(client: &Client, request: Request, purpose: Purpose) -> Result<Response> {
    thread_local!(static RESPONSES: Cell<u64> = const { Cell::new(0) });
    let (sender, head) = oneshot::channel();
    let pipe = Rc::new(Pipe::default());
    let (client_, pipe_) = (client.clone(), pipe.clone());
    let task = client.session.spawn(Box::pin(async move {
        let (mut exchange, mut raw) = match open(client_, request, purpose).await {
            Ok(opened) => opened,
            Err(error) => return drop(sender.send(Err(error))),
        };
        drop(sender.send(Ok((
            raw.status,
            std::mem::take(&mut raw.url),
            std::mem::take(&mut raw.headers),
        ))));
        let outcome = exchange.pump(raw, &pipe_).await;
        drop(exchange);
        pipe_.end.replace(Some(outcome));
        pipe_.changed.notify();
    }));
    let (status, url, headers) = head.await.map_err(|_| Error::aborted())??;
    let id = RESPONSES.replace(RESPONSES.get() + 1) + 1;
    Ok(Response { status, url, id, headers, pipe, _task: task })
}

/// Follows redirects up to a successful response's headers.
async fn open(
    client: Client,
    mut request: Request,
    purpose: Purpose,
) -> Result<(Exchange, RawResponse)> {
    for _ in 0..MAX_REDIRECTS {
        let authorised = client.authorise(&request)?;
        let mut exchange = Exchange::begin(&client, &authorised.url, purpose).await;
        let mut raw = exchange.head(&authorised).await?;
        match (raw.status, header(&raw.headers, "location")) {
            (200..300, _) => {
                exchange.permit.host.note_success();
                if raw.url.is_empty() {
                    raw.url = authorised.url;
                }
                return Ok((exchange, raw));
            }
            (300..400, Some(location)) => request.url = url::resolve(&authorised.url, location),
            (0, _) => {
                let cause = "it redirects to a place that the browser hides, where its headers must not go; give the final URL";
                return Err(client.error(Code::UrlRefused, cause));
            }
            _ => return Err(exchange.refusal(raw).await),
        }
    }
    Err(client.error(Code::BadResponse, "its redirects do not end"))
}

/// Holds a connection and the ledger's entry while a request is open.
struct Exchange {
    client: Client,
    permit: Permit,
    report: RequestReport,
    place: usize,
}

impl Drop for Exchange {
    fn drop(&mut self) {
        self.report.end = Some(self.client.session.elapsed());
        self.client.session.ledger.borrow_mut().close(self.place, &self.report);
    }
}

impl Exchange {
    async fn begin(client: &Client, url: &str, purpose: Purpose) -> Self {
        let session = &client.session;
        let host = session.hosts.get(&url::origin(url).unwrap_or_default(), session.runtime.now());
        let permit = loop {
            session.until_wanted().await;
            // A block's answer is needed for certain and at once; a page is one of many.
            let permit = host.clone().acquire(client.concurrency(), purpose == Purpose::Scan).await;
            // The consumer may have stopped reading meanwhile. Other queries can then use the connection.
            if session.is_wanted() {
                break permit;
            }
        };
        while let pause = permit.host.resume_at.get() - session.runtime.now()
            && pause > 0.0
        {
            session.runtime.sleep(pause).await;
        }
        let start = session.elapsed();
        let report = RequestReport {
            source: client.index,
            purpose,
            start,
            end: None,
            status: None,
            bytes: 0.0,
        };
        let place = session.ledger.borrow_mut().open(&report);
        client.meter.requests.set(client.meter.requests.get() + 1);
        Self { client: client.clone(), permit, report, place }
    }

    async fn in_time<T>(&self, work: impl Future<Output = T>) -> Result<T> {
        let session = &self.client.session;
        let timeout = session.options.http_timeout;
        match select(pin!(work), session.runtime.sleep(timeout)).await {
            Either::Left((outcome, _)) => Ok(outcome),
            Either::Right(_) => Err(self
                .client
                .error(Code::Timeout, &format!("it was silent for {} ms", timeout as u64))),
        }
    }

    async fn head(&mut self, request: &Request) -> Result<RawResponse> {
        let (client, session) = (&self.client, &self.client.session);
        let cause = match self.in_time(session.transport.fetch(request)).await? {
            Err(cause) => cause,
            Ok(raw) => {
                let took = session.elapsed() - self.report.start;
                session
                    .round_trip
                    .set(Some(session.round_trip.get().map_or(took, |old| 0.8 * old + 0.2 * took)));
                session.note_turn();
                self.report.status = Some(raw.status);
                return Ok(raw);
            }
        };
        // Throttling answers often lack the CORS header, so a source that has answered is retried.
        let has_answered = session.ledger.borrow().sources[client.index].bytes > 0.0;
        if !has_answered && self.in_time(session.transport.lacks_cors(&request.url)).await? {
            let cause = "the server answers, but the browser may not read it: most likely it sends no CORS header (Access-Control-Allow-Origin), or does not allow this request's headers";
            return Err(client.error(Code::Cors, cause).transient());
        }
        Err(client.error(Code::Network, &format!("it could not be reached ({cause})")).transient())
    }

    async fn read(&mut self, raw: &mut RawResponse) -> Result<Option<Vec<u8>>> {
        let chunk = self.in_time(raw.body.next()).await?.transpose().map_err(|cause| {
            self.client
                .error(Code::Network, &format!("its response broke off ({cause})"))
                .transient()
        })?;
        let length = chunk.as_ref().map_or(0, Vec::len) as f64;
        self.report.bytes += length;
        self.client.report(|source| source.bytes += length);
        let limit = self.client.session.options.limits.response_bytes;
        if self.report.bytes > limit as f64 {
            return Err(self.client.error(
                Code::ResponseTooLarge,
                &format!("its response is longer than {limit} bytes"),
            ));
        }
        Ok(chunk)
    }

    async fn pump(&mut self, mut raw: RawResponse, pipe: &Pipe) -> Result<()> {
        let mut draining = false;
        while let Some(chunk) = self.read(&mut raw).await? {
            pipe.buffered.set(pipe.buffered.get() + chunk.len());
            pipe.chunks.borrow_mut().extend(chunk.chunks(CHUNK_BYTES).map(<[u8]>::to_vec));
            pipe.changed.notify();
            self.permit.set_stalled(true);
            poll_fn(|cx| {
                if pipe.buffered.get() < READ_AHEAD {
                    return Poll::Ready(());
                }
                draining |= self.permit.blocks_host();
                pipe.changed.register(cx);
                self.permit.host.changed.register(cx);
                if draining { Poll::Ready(()) } else { Poll::Pending }
            })
            .await;
            self.permit.set_stalled(false);
            self.client.session.checkpoint().await?;
        }
        Ok(())
    }

    async fn refusal(&mut self, mut raw: RawResponse) -> Error {
        let (status, session) = (raw.status, self.client.session.clone());
        let now = session.runtime.now();
        let retry_after =
            header(&raw.headers, "retry-after").and_then(|value| retry_after(value, now));
        // A pause that is longer than the user would wait for a response is not taken.
        let too_long = retry_after.filter(|&pause| pause > session.options.http_timeout);
        let transient = matches!(status, 408 | 429 | 502..=504) && too_long.is_none();
        if transient && (status == 429 || retry_after.is_some()) {
            self.permit
                .host
                .throttle(now + retry_after.unwrap_or(session.options.http_retry_delay));
        }
        let mut body = Vec::new();
        while body.len() < ERROR_BODY_BYTES
            && let Ok(Some(chunk)) = self.read(&mut raw).await
        {
            body.extend(chunk);
        }
        let wait = too_long
            .map(|pause| format!(" and asks to wait {} s", (pause / 1000.0) as u64))
            .unwrap_or_default();
        let cause = format!(
            "it answered with status {status}{wait}: {}",
            server_message(&self.client, &body)
        );
        let error = self.client.error(Code::HttpStatus, cause.trim_end_matches([':', ' ']));
        Error { status: Some(status), transient, ..error }
    }
}
