//! What a user should know of a file's surroundings: what is missing, and cycles.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use explain::report::Notice;
use project::UnitId;
use rustc_hash::FxHashMap;
use syntax::{TextRange, TextSize};

use crate::library::{Library, World};
use crate::typing::Scope;

/// One notice for each missing library, and for each module that the file names and that has no interface.
pub fn gaps(library: &Library, scope: &Scope, text: &str) -> Vec<Notice> {
    let gap = |id: UnitId| {
        let (why, unit) = (library.gap(id)?, library.unit(id));
        let (name, range) = (unit.module(), mention(text, unit.module()));
        // Any other unit was used only by an earlier version of the text, or through another module.
        let is_named = range.is_some() || scope.context.opens.iter().any(|open| open == name);
        is_named.then(|| Notice { range, message: format!("The module {name} is not checked: {why}.") })
    };
    let mut modules: Vec<Notice> = scope.uses().into_iter().filter_map(gap).collect();
    modules.sort_by_key(|notice| (notice.range.map(TextRange::start), notice.message.clone()));
    let general = scope.context.notices().iter().map(|message| Notice { range: None, message: message.clone() });
    general.chain(modules).collect()
}

/// The notice for a document that is on a cycle of dependencies.
pub fn cycle(world: World, scope: &Scope, text: &str) -> Option<Notice> {
    let library = world.library;
    let own = scope.context.unit?;
    // The uses may include those of earlier versions, but they spare most edits a look at the whole text.
    let mut first: Vec<UnitId> = scope.uses().into_iter().filter(|&unit| unit != own).collect();
    chain(world, &first, own)?;
    let named = project::named_modules(text);
    first.retain(|&unit| named.contains(library.unit(unit).module()));
    first.sort_by_key(|&unit| library.unit(unit).name.clone());
    let names: Vec<String> =
        chain(world, &first, own)?.iter().map(|&unit| library.unit(unit).module().to_owned()).collect();
    let cycle = format!("{} -> {}", library.unit(own).module(), names.join(" -> "));
    let message = format!("There is a dependency cycle, which cannot be built: {cycle}.");
    Some(Notice { range: mention(text, &names[0]), message })
}

/// The shortest chain of dependencies from one of `first` to `last`, with both its ends.
fn chain(world: World, first: &[UnitId], last: UnitId) -> Option<Vec<UnitId>> {
    let mut reached_from: FxHashMap<UnitId, Option<UnitId>> = FxHashMap::default();
    let mut queue: VecDeque<_> = first.iter().map(|&unit| (unit, None)).collect();
    while let Some((unit, from)) = queue.pop_front() {
        let Entry::Vacant(unreached) = reached_from.entry(unit) else { continue };
        unreached.insert(from);
        if unit == last {
            let mut chain: Vec<UnitId> = std::iter::successors(Some(last), |unit| reached_from[unit]).collect();
            chain.reverse();
            return Some(chain);
        }
        queue.extend(world.named_by(unit).into_iter().map(|named| (named, Some(unit))));
    }
    None
}

/// The first place where `name` stands as a whole word.
fn mention(text: &str, name: &str) -> Option<TextRange> {
    let goes_on = |character: char| character.is_alphanumeric() || "_'".contains(character);
    let is_word = |&at: &usize| !text[..at].ends_with(goes_on) && !text[at + name.len()..].starts_with(goes_on);
    let start = text.match_indices(name).map(|(at, _)| at).find(is_word).filter(|_| !name.is_empty())?;
    Some(TextRange::at(TextSize::new(start as u32), TextSize::of(name)))
}
