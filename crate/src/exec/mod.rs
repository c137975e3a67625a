//! The operators, one to a file. Each is a lazy stream of row batches: pulling it drives
//! requests, and dropping it aborts them.

mod access;
mod chunks;
mod construct;
mod context;
mod delegate;
mod distinct;
mod engine;
mod exists;
mod expression;
mod extend;
mod filter;
mod graph;
mod group;
mod hash_join;
mod left_join;
mod linger;
mod materialise;
mod minus;
mod order_by;
mod path;
mod scope;
mod service;
mod slice;
mod union;

pub use engine::{Engine, EngineOptions, Execution, Phase, Progress};
