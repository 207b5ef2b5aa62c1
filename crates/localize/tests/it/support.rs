//! Typing a text.

use analysis::{Analysis, Settings};
use typeblame_localize::{Cost, SearchOptions};
use types::Subject;

pub fn typed<T: Send>(text: &str, work: impl FnOnce(&dyn Subject) -> T + Send) -> T {
    let run = || {
        let mut analysis = Analysis::new(Settings::default());
        let doc = analysis.open(None, text.to_owned());
        analysis.with_subject(doc, work).unwrap()
    };
    std::thread::scope(|scope| {
        std::thread::Builder::new().stack_size(analysis::STACK_SIZE).spawn_scoped(scope, run).unwrap().join().unwrap()
    })
}

pub fn under(cost: Cost) -> SearchOptions {
    SearchOptions { cost, ..SearchOptions::default() }
}
