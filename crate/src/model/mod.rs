//! Terms, rows, the query algebra and errors.

mod algebra;
mod bag;
mod error;
mod expression;
mod lower;
mod lower_path;
mod options;
mod pattern;
mod query;
mod row;
mod stream;
mod syntax;
mod term;
mod text;
mod variables;

pub use algebra::{Aggregate, Algebra, Closure, Group, OrderKey, Service, Values};
pub use bag::Bag;
pub use error::{Code, Error, Result, Warning, WarningCode};
pub use expression::{Expression, Operator};
pub use options::{Limits, QueryOptions, SourceOptions, Switches};
pub use pattern::{Graph, Quad, QuadPattern, Slot, Subexpression};
pub use query::{Form, Query};
pub use row::{Fingerprint, Row};
pub use stream::{BATCH_ROWS, Emitter, Flow, Rows, generate, rows_of};
pub use term::{BlankScope, Term, fingerprint};
pub use text::{decode, excerpt, place, stray_character};
pub use variables::{Var, VarSet, Variables};
