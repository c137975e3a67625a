//! A SPARQL federation engine: the answer is the answer over the merge of the sources, or the
//! user is told why not.
//!
//! A query flows through the modules in this order, and each uses only those before it:
//! [`model`], [`http`], [`source`], [`select`], [`decompose`], [`plan`], [`exec`], `web`.

pub mod decompose;
pub mod exec;
pub mod http;
pub mod model;
pub mod plan;
pub mod select;
pub mod source;
#[cfg(target_arch = "wasm32")]
pub mod web;
