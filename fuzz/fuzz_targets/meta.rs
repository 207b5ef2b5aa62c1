//! Any META file is read without a panic.

#![no_main]

use libfuzzer_sys::fuzz_target;
use project::meta::Meta;

fn visit(meta: &Meta) {
    for variable in ["requires", "directory", "ppx"] {
        std::hint::black_box(meta.get(variable));
    }
    meta.packages.iter().for_each(|(_, package)| visit(package));
}

fuzz_target!(|bytes: &[u8]| visit(&Meta::parse(&String::from_utf8_lossy(bytes))));
