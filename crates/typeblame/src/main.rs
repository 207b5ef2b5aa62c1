//! Shows where an OCaml type error really comes from.

fn main() {}
