//! Any bytes are read as a compiled interface whose digest is forged, and all of it is used, without a panic.

#![no_main]

#[path = "../../crates/types/tests/it/forged.rs"]
mod forged;

use libfuzzer_sys::fuzz_target;

fuzz_target!(|bytes: &[u8]| {
    forged::use_all(bytes);
});
