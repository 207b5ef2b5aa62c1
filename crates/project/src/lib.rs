//! Toolchains, dune and findlib layouts, and reading files.
