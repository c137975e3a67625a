//! Requests: the transport, per-host concurrency, retries, cancellation and accounting.

mod client;
mod complaint;
mod exchange;
mod hosts;
mod ledger;
mod session;
mod signal;
mod transport;
pub mod url;

pub use client::{Client, Meter, Retry};
pub use complaint::server_message;
pub use exchange::Response;
pub use hosts::Hosts;
pub use ledger::{Ledger, Purpose, RequestReport, SourceReport};
pub use session::{Session, Task};
pub use signal::Signal;
pub use transport::{RawResponse, Request, Runtime, Transport};
