//! Layouts made in temporary folders, with a toolchain of a few empty files.

mod builds;
mod builtin;
mod dune;
mod findlib;
mod folders;
mod readers;
mod source;
mod toolchain;
mod tree;
