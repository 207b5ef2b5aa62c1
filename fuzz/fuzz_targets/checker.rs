//! Any text is typed, localized and explained without a panic, and the same after an edit as from cold.

#![no_main]

mod session;

use libfuzzer_sys::fuzz_target;

// The text between the first two NULs is typed in.
fuzz_target!(|bytes: &[u8]| {
    let input = String::from_utf8_lossy(bytes);
    let is_interface = input.starts_with('\n');
    let parts: Vec<&str> = input.splitn(3, '\0').collect();
    let text = parts.concat();
    let cold = session::check(is_interface, &[&text]);
    if let [head, _, tail] = parts[..] {
        let warm = session::check(is_interface, &[&[head, tail].concat(), &text]);
        // An answer that the clock cut short is not a function of the text.
        if warm.iter().chain(&cold).all(|(optimal, _)| *optimal) {
            assert_eq!(warm, cold);
        }
    }
});
