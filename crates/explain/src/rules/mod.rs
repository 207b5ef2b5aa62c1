//! Words for the rarer rules of the language, one subject a file.

pub(super) mod classes;
pub(super) mod declarations;
pub(super) mod expressions;
pub(super) mod forms;
pub(super) mod modules;
