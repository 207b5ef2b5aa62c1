//! Any string is read as a format without a panic.

#![no_main]

mod session;

use libfuzzer_sys::fuzz_target;

fuzz_target!(|bytes: &[u8]| {
    let format = String::from_utf8_lossy(bytes).replace('\\', "\\\\").replace('"', "\\\"");
    session::check(false, &[&format!("let f : (_, _, _, _, _, _) format6 = \"{format}\"")]);
});
