//! Hovers: the explanation on a blamed location and on its evidence, the type elsewhere.

use std::collections::HashSet;

use analysis::report::{Evidence, Location, Place};
use analysis::{TextRange, TextSize};
use tower_lsp_server::ls_types::{Hover, HoverContents, Range};

use super::page::Page;
use super::view::{ShownError, View, head, touches};
use crate::abilities::Abilities;
use crate::uris::path_of;

/// The most characters of code that name a place.
const QUOTE: usize = 40;

pub fn of_type(abilities: Abilities, printed: &str, range: Range) -> Hover {
    let mut page = Page::new(abilities.markdown);
    page.code_block(printed);
    finish(page, range)
}

fn finish(page: Page, range: Range) -> Hover {
    Hover { contents: HoverContents::Markup(page.finish()), range: Some(range) }
}

pub fn of_error(view: &View, offset: TextSize) -> Option<Hover> {
    let mut page = Page::new(view.abilities.markdown);
    let errors = view.errors().map(|shown| shown.underlined());
    let blamed: Vec<_> = errors.flat_map(|shown| shown.source().locations.iter().map(move |at| (shown, at))).collect();

    let under = blamed.iter().filter(|(_, at)| touches(&head(at), TextRange::empty(offset)));
    if let Some(&(shown, location)) = under.min_by_key(|(_, at)| at.head.len()) {
        write_blame(&mut page, view, shown, location);
        return Some(finish(page, view.range(location.head)));
    }
    let evidence = blamed.iter().flat_map(|&(_, at)| at.evidence.iter().map(move |evidence| (at, evidence)));
    let under = evidence.filter(|(_, it)| it.place.file.is_none() && it.place.range.contains(offset));
    let (location, evidence) = under.min_by_key(|(_, it)| it.place.range.len())?;
    write_evidence(&mut page, view, location, evidence);
    Some(finish(page, view.range(evidence.place.range)))
}

fn write_blame(page: &mut Page, view: &View, shown: ShownError, location: &Location) {
    if !view.abilities.shared_hover {
        page.text(&location.message);
        for evidence in &location.evidence {
            link(page.item(), view, &evidence.place).words(": ").text(&evidence.message);
        }
    }
    let mut explained = HashSet::new();
    for fix in view.fixes_of(shown).map(|it| &it.fix) {
        page.paragraph();
        if explained.insert(fix.mistake) {
            page.text(&fix.explanation).words(" ");
        }
        page.bold("Quick fix:").words(" ").text(&fix.title);
    }
    if shown.source().locations.len() > 1 {
        let partners = shown.source().locations.iter().filter(|other| other.place != location.place);
        quote_all(page.paragraph().bold("Must change too:").words(" "), view, partners);
    }
    if let Some(range) = shown.error.compiler {
        quote(page.paragraph().words("The compiler will point at "), view, &Place { file: None, range }).words(".");
    }
    if shown.error.sources.len() > 1 {
        page.paragraph().bold("Other candidates:");
        for (_, source) in shown.others() {
            quote_all(page.item(), view, source.locations.iter());
        }
    }
    if !shown.error.optimal {
        page.paragraph().words("Time ran out: changing this mends the error, but a likelier place may exist.");
    }
}

fn write_evidence(page: &mut Page, view: &View, blamed: &Location, evidence: &Evidence) {
    page.text(&evidence.message).paragraph().words("This is evidence for the error in ");
    quote(page, view, &head(blamed)).words(":").paragraph().text(&blamed.message);
}

fn quote_all<'a>(page: &mut Page, view: &View, locations: impl Iterator<Item = &'a Location>) {
    for (index, location) in locations.enumerate() {
        quote(page.words(if index == 0 { "" } else { " and " }), view, &head(location));
    }
}

/// "`code` on line 3".
fn quote<'p>(page: &'p mut Page, view: &View, place: &Place) -> &'p mut Page {
    let chars = |text: &ropey::Rope| -> String {
        let code = text.get_byte_slice(usize::from(place.range.start())..usize::from(place.range.end()));
        code.iter().flat_map(|code| code.chars()).take_while(|c| !matches!(c, '\n' | '\r')).take(QUOTE).collect()
    };
    let code = view.in_text(place, chars);
    let more = if code.len() < place.range.len().into() { " …" } else { "" };
    link(page.code(&(code + more)).words(" on "), view, place)
}

/// "line 3", or "line 3 of other.ml".
fn link<'p>(page: &'p mut Page, view: &View, place: &Place) -> &'p mut Page {
    let start = view.in_text(place, |text| view.abilities.encoding.position(text, place.range.start()));
    let name = place.file.as_ref().and_then(|file| file.path.file_name());
    let of_file = name.map(|name| format!(" of {}", name.display())).unwrap_or_default();
    let uri = view.locate(place).map(|location| location.uri).filter(|uri| path_of(uri).is_some());
    let target = uri.map(|uri| format!("{}#L{},{}", uri.as_str(), start.line + 1, start.character + 1));
    page.link(&format!("line {}{of_file}", start.line + 1), target.as_deref())
}
