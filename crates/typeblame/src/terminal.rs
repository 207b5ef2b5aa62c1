//! What the commands say on the terminal besides their reports.

use std::io::{self, Write};

use explain::printable;

pub fn complain(message: &str) {
    // With standard error gone too, there is nobody left to tell.
    let _ = writeln!(io::stderr(), "typeblame: {}", printable(message));
}

/// "1 error", "2 errors".
pub fn count(n: usize, noun: &str) -> String {
    format!("{n} {noun}{}", if n == 1 { "" } else { "s" })
}
