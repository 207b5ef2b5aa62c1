//! What a keystroke costs, by whether the text parses after it.

use std::ops::Range;
use std::path::Path;

use analysis::Settings;
use analysis::report::ErrorKind;

use crate::measure::{Session, median};
use crate::programs::{self, Program};
use crate::sections::heading;

const LINES: usize = 5000;
/// One line in this many is edited.
const STRIDE: usize = 47;

/// The time of a keystroke, and the kinds of the errors after it.
type Keystroke = (f64, Vec<ErrorKind>);

pub fn keystrokes(folder: &Path) {
    heading(&["Keystrokes", "No error, ms", "Parses, ms", "Does not parse, ms", "Ratio"]);
    let program = programs::generated(folder, LINES);
    let mut session = Session::new(&program.path, &program.text, Settings::default());
    session.keep_as_baseline();
    let lines = edited_lines(&program);
    let typed = lines.iter().flat_map(|line| retype(&mut session, &program, line)).collect();
    row("Typing a line anew", typed);
    let positions = lines.into_iter().flatten();
    let ends = positions
        .clone()
        .filter(|&at| program.text[..at].ends_with(char::is_numeric) && program.text[at..].starts_with([' ', ')']));
    for sign in [")", ":"] {
        let added = ends.clone().flat_map(|at| [" ", sign].map(|key| session.visit(&(at..at), key))).collect();
        row(&format!("A blank or a `{sign}` after a word"), added);
    }
    row("Deleting one character", positions.map(|at| session.visit(&(at..at + 1), "")).collect());
}

/// Without their indentation.
fn edited_lines(program: &Program) -> Vec<Range<usize>> {
    let mut end = 0;
    let lines = program.text.split_inclusive('\n').map(|line| {
        end += line.len();
        end - line.trim_start().len().max(1)..end - 1
    });
    lines.step_by(STRIDE).filter(|line| !line.is_empty()).collect()
}

fn retype(session: &mut Session, program: &Program, line: &Range<usize>) -> Vec<Keystroke> {
    session.edit(line.clone(), "");
    line.clone().map(|at| session.edit(at..at, &program.text[at..=at])).collect()
}

fn row(name: &str, keystrokes: Vec<Keystroke>) {
    let of =
        |is_counted: fn(&[ErrorKind]) -> bool| median(keystrokes.iter().filter(|it| is_counted(&it.1)).map(|it| it.0));
    let (parses, broken) =
        (of(|kinds| !kinds.contains(&ErrorKind::Syntax)), of(|kinds| kinds.contains(&ErrorKind::Syntax)));
    println!("| {name} | {:.2} | {parses:.2} | {broken:.2} | {:.1} |", of(<[_]>::is_empty), broken / parses);
}
