//! From a queue's traffic and service to its delay, by each method; or the reason why there is none.

pub(super) mod curves;
pub(super) mod method;
pub(super) mod queue;
pub(super) mod reason;
pub(super) mod server;
pub(super) mod service;
pub(super) mod symbolic;
pub(super) mod terms;
mod worked;
