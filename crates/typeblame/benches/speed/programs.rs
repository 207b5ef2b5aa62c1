//! The programs that are timed, and the slips made in them.

use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::Command;

use analysis::{Analysis, Settings, TextSize};

use crate::measure::compiler_accepts;

/// A well-typed file, alone in its folder.
pub struct Program {
    pub name: String,
    pub path: PathBuf,
    pub text: String,
}

impl Program {
    fn new(folder: &Path, name: &str, text: String) -> Self {
        let path = folder.join(name).join("subject.ml");
        fs::create_dir_all(folder.join(name)).and_then(|()| fs::write(&path, &text)).expect("the folder is writable");
        Self { name: name.to_owned(), path, text }
    }

    pub fn lines(&self) -> usize {
        self.text.lines().count()
    }

    /// A copy in which the integer at `slip` has become a string.
    pub fn with_slip(&self, slip: &Range<usize>) -> PathBuf {
        let text = format!("{}\"{}\"{}", &self.text[..slip.start], &self.text[slip.clone()], &self.text[slip.end..]);
        Self::new(self.path.parent().expect("it is in a folder"), "slip", text).path
    }

    /// Up to `count` integers, spread over the file, that the compiler rejects as strings.
    pub fn slips(&self, count: usize) -> Vec<Range<usize>> {
        let all = integers(&self.path, &self.text);
        let parts = all.chunks(all.len().div_ceil(count).max(1));
        let is_slip = |slip: &&Range<usize>| !compiler_accepts(&self.with_slip(slip));
        parts.filter_map(|part| part[part.len() / 2..].iter().find(is_slip).cloned()).collect()
    }
}

/// The integer constants of a program, without those in its comments and strings.
pub fn integers(path: &Path, text: &str) -> Vec<Range<usize>> {
    let mut analysis = Analysis::new(Settings::default());
    let doc = analysis.open(Some(path), text.to_owned());
    let digits =
        text.match_indices([' ', '(']).map(|(at, _)| at + 1).filter(|&at| text[at..].starts_with(['0', '1', '2']));
    let digits: Vec<usize> = digits.collect();
    let sample = digits.iter().step_by(digits.len().div_ceil(200).max(1));
    let typed = sample.filter_map(|&at| analysis.type_at(doc, TextSize::new(at as u32)));
    typed
        .map(|(range, _)| range.into())
        .filter(|range: &Range<usize>| text[range.clone()].parse::<u32>().is_ok())
        .collect()
}

/// The installed sources of the standard library and of Yojson that have 1,000 lines or more.
pub fn real(folder: &Path) -> Vec<Program> {
    let output = Command::new("ocamlc").arg("-where").output().expect("ocamlc is on the PATH");
    let stdlib = PathBuf::from(String::from_utf8_lossy(&output.stdout).trim());
    let names = ["format.ml", "scanf.ml", "camlinternalFormat.ml", "yojson/yojson.ml"];
    let copy = |name: &str| {
        let text = analysis::read(&stdlib.join(name)).ok()?.text;
        Some(Program::new(folder, Path::new(name).file_name()?.to_str()?, text))
    };
    names
        .into_iter()
        .filter_map(copy)
        .filter(|program| program.lines() >= 1000 && compiler_accepts(&program.path))
        .collect()
}

pub fn generated(folder: &Path, lines: usize) -> Program {
    Program::new(folder, &format!("generated-{lines}"), generated_text(lines))
}

/// Core ML of about this many lines, in blocks that each use the one before.
pub fn generated_text(lines: usize) -> String {
    let mut text = "let run_0 (n : int) = n\n".to_owned();
    for block in 1..=lines.div_ceil(BLOCK.lines().count()) {
        text += &BLOCK.replace("PREVIOUS", &(block - 1).to_string()).replace("THIS", &block.to_string());
    }
    text
}

const BLOCK: &str = "
type tree_THIS = Leaf_THIS | Node_THIS of tree_THIS * int * tree_THIS
type stats_THIS = { size_THIS : int; names_THIS : string list }

let rec insert_THIS key tree =
  match tree with
  | Leaf_THIS -> Node_THIS (Leaf_THIS, key, Leaf_THIS)
  | Node_THIS (left, here, right) ->
      if key < here then Node_THIS (insert_THIS key left, here, right)
      else Node_THIS (left, here, insert_THIS (key + 1) right)

let rec fold_THIS f acc = function
  | Leaf_THIS -> acc
  | Node_THIS (left, here, right) -> fold_THIS f (f (fold_THIS f acc left) here) right

let describe_THIS tree =
  let add stats key =
    { size_THIS = stats.size_THIS + 1; names_THIS = string_of_int key :: stats.names_THIS }
  in
  fold_THIS add { size_THIS = 0; names_THIS = [] } tree

let run_THIS n =
  let tree = List.fold_right insert_THIS [ n; run_PREVIOUS n; 2 ] Leaf_THIS in
  let stats = describe_THIS tree in
  stats.size_THIS + String.length (String.concat \", \" stats.names_THIS)
";
