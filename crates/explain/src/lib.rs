//! Words and fixes for an error source.

pub mod report;
