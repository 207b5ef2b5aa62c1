//! A fix as removed and added lines.

use analysis::report::Edit;
use annotate_snippets::renderer::AnsiColor;
use explain::printable;

use super::files::ShownFile;

/// How many bytes of a long line are shown on each side of a change.
const CONTEXT: usize = 100;

pub fn render(file: &ShownFile, edits: &[Edit]) -> String {
    let share_a_line = |a: &Edit, b: &Edit| file.line(a.range.end()).0 == file.line(b.range.start()).0;
    let width = edits.last().map_or(0, |edit| file.line(edit.range.end()).0.to_string().len());
    edits.chunk_by(share_a_line).map(|edits| hunk(file, edits, width)).collect()
}

fn hunk(file: &ShownFile, edits: &[Edit], width: usize) -> String {
    let changed = edits[0].range.cover(edits[edits.len() - 1].range);
    let lines = file.whole_lines(changed);
    let start = file.text.ceil_char_boundary(usize::from(changed.start()).saturating_sub(CONTEXT)).max(lines.start);
    let end = file.text.floor_char_boundary(usize::from(changed.end()) + CONTEXT).min(lines.end);

    let old = &file.text[start..end];
    let mut new = old.to_owned();
    for edit in edits.iter().rev() {
        new.replace_range(usize::from(edit.range.start()) - start..usize::from(edit.range.end()) - start, &edit.text);
    }

    let cut = |is_cut: bool| if is_cut { "..." } else { "" };
    let side = |sign: char, color: AnsiColor, text: &str| -> String {
        let (style, text) = (color.on_default(), [cut(start > lines.start), text, cut(end < lines.end)].concat());
        let row = |(line, number): (&str, usize)| {
            format!("{number:>width$} {style}{sign} {}{style:#}\n", printable(&line.replace('\t', "    ")))
        };
        text.lines().zip(file.line(changed.start()).0..).map(row).collect()
    };
    side('-', AnsiColor::Red, old) + &side('+', AnsiColor::Green, &new)
}
