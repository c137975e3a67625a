//! Chooses the order of joins and their operators. Given a [`Selection`], it needs no network.
//!
//! [`Selection`]: crate::select::Selection

mod ahead;
mod bgp;
mod condition;
mod explain;
mod input;
mod join;
mod modifier;
mod node;
mod path;
mod planner;
mod pushdown;
mod star;

pub use explain::Explanation;
pub use input::Input;
pub use node::{
    Access, Ahead, Delegate, Method, Node, Op, PathPlan, Pipeline, Plan, ServicePlan, StarLink,
    Start, Subplan,
};
pub use planner::Planner;
pub use pushdown::{as_written, has_vendor_service, is_for_endpoint, sole_endpoint};
