//! Per-document state and caches, behind the one API that both front ends call.

pub use explain::report;
