//! Requests: the transport, per-host concurrency, retries, cancellation and accounting.

mod client;
mod exchange;
mod hosts;
mod ledger;
mod session;
mod signal;
mod transport;
pub mod url;

pub use client::{Client, Meter, Retry};
pub use exchange::{Response, server_message};
pub use hosts::Hosts;
pub use ledger::{Ledger, Purpose, RequestReport, SourceReport};
pub use session::{Session, Task};
pub use signal::Signal;
pub use transport::{RawResponse, Request, Runtime, Transport};
