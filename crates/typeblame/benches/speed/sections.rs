//! The tables.

use std::path::Path;

use analysis::{Caches, Settings};

use crate::measure::{self, Session, median, worst};
use crate::programs::{self, Program};

const SLIPS: usize = 8;

pub fn heading(columns: &[&str]) {
    println!("| {} |\n|---{}|", columns.join(" | "), "|--:".repeat(columns.len() - 1));
}

/// For each of some slips: the time from cold, and the time after the edit that makes it.
fn cold_and_warm(program: &Program, slips: usize) -> (Vec<f64>, Vec<f64>) {
    let mut session = Session::new(&program.path, &program.text, Settings::default());
    program.slips(slips).iter().map(|slip| (measure::cold(&program.with_slip(slip), &[]), session.slip(slip))).unzip()
}

/// Slips in real code, beside the compiler's time for the mended file.
pub fn files(folder: &Path) {
    heading(&["File", "Lines", "ocamlc, ms", "Cold, ms", "Cold, worst", "Edit, ms", "Edit, worst"]);
    for program in programs::real(folder) {
        let compiler = measure::compiler(&program.path);
        let (cold, warm) = cold_and_warm(&program, SLIPS);
        let [cold, warm] = [cold, warm].map(|all| format!("{:.1} | {:.1}", median(all.clone()), worst(all)));
        println!("| {} | {} | {compiler:.0} | {cold} | {warm} |", program.name, program.lines());
    }
}

/// Edits with each cache turned off: one that makes a slip, and one elsewhere while slips stand.
pub fn caches(folder: &Path) {
    heading(&["Cache turned off", "Making a slip, ms", "Editing beside slips, ms"]);
    let program = programs::generated(folder, 5000);
    let slips = program.slips(SLIPS);
    let all = Caches::default();
    let choices = [
        ("none", all),
        ("trees", Caches { trees: false, ..all }),
        ("types and expansions", Caches { types: false, ..all }),
        ("solutions", Caches { solutions: false, ..all }),
        ("all", Caches { trees: false, types: false, solutions: false }),
    ];
    for (name, caches) in choices {
        let mut session = Session::new(&program.path, &program.text, Settings { caches, ..Settings::default() });
        let making = median(slips.iter().map(|slip| session.slip(slip)));
        slips[1..].iter().rev().for_each(|slip| _ = session.edit(slip.clone(), "\"slip\""));
        let beside = median((10..20).map(|number| session.visit(&slips[0], &number.to_string()).0));
        println!("| {name} | {making:.2} | {beside:.2} |");
    }
}

/// The two solvers from cold, under the size cost.
pub fn solvers(folder: &Path) {
    heading(&["Lines", "ocamlc, ms", "`cores`, ms", "`datatypes`, ms"]);
    for lines in [50, 200, 1000] {
        let program = programs::generated(folder, lines);
        let file = program.with_slip(&program.slips(1)[0]);
        let [cores, datatypes] = ["cores", "datatypes"]
            .map(|solver| measure::cold(&file, &["--format=short", "--cost=size", "--solver", solver]));
        println!("| {} | {:.0} | {cores:.1} | {datatypes:.0} |", program.lines(), measure::compiler(&program.path));
    }
}

/// How time and memory grow with the file.
pub fn scale(folder: &Path) {
    heading(&["Lines", "ocamlc, ms", "Cold, ms", "Edit, ms", "Peak memory, MB"]);
    let [small, large] = [5000, 50_000].map(|lines| {
        let program = programs::generated(folder, lines);
        let (cold, warm) = cold_and_warm(&program, 4);
        let row = [measure::compiler(&program.path), median(cold), median(warm), measure::memory(&program, 0).peak];
        println!("| {} | {:.0} | {:.0} | {:.2} | {:.0} |", program.lines(), row[0], row[1], row[2], row[3]);
        row
    });
    println!(
        "| growth | {} |",
        [0, 1, 2, 3].map(|column| format!("{:.1}×", large[column] / small[column])).join(" | ")
    );
}

/// Memory over a long run of edits, a third of which are type errors and a third syntax errors.
pub fn memory(folder: &Path) {
    heading(&["Edits to 6,000 lines", "Memory at the end, MB", "Peak, MB"]);
    let program = programs::generated(folder, 6000);
    for edits in [0, 1000, 10_000] {
        let memory = measure::memory(&program, edits);
        println!("| {edits} | {:.0} | {:.0} |", memory.at_end, memory.peak);
    }
}
