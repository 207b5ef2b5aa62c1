//! What a user should know of a file's surroundings: what is missing, and cycles.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use explain::report::Notice;
use project::{BuildContext, Content, UnitId, Unreadable};
use rustc_hash::FxHashMap;
use syntax::{TextRange, TextSize};

use crate::library::Universe;

/// One notice for each of the `uses` of a file that has no interface, and one if they lead back to it.
pub fn of_uses(world: Universe, context: &BuildContext, uses: &[UnitId], text: &str) -> Vec<Notice> {
    let gap = |&id: &UnitId| {
        let (why, unit) = (world.library.gap(id)?, world.library.unit(id));
        let name = unit.module();
        if unit.is_afar {
            return Some(Notice {
                range: None,
                message: format!("A file that a directive names is not checked: {why}."),
            });
        }
        // Any other unit without a name is one that a directive asked for, which has its own notice.
        let message = (!name.is_empty()).then(|| format!("The module {name} is not checked: {why}."))?;
        Some(Notice { range: mention(text, name), message })
    };
    let mut notices: Vec<Notice> = uses.iter().filter_map(gap).collect();
    notices.sort_by_key(|notice| (notice.range.map(TextRange::start), notice.message.clone()));
    notices.extend(unreadable(world, uses));
    notices.extend(context.unit.and_then(|own| cycle(world, own, uses, text)));
    notices
}

/// One notice for each library, as its files mostly share a fate.
fn unreadable(world: Universe, uses: &[UnitId]) -> Vec<Notice> {
    let mut all = world.library.unreadable(uses);
    all.sort_by(|(_, a), (_, b)| (a.file.parent(), &a.file).cmp(&(b.file.parent(), &b.file)));
    all.dedup_by(|(_, a), (_, b)| a.file.parent() == b.file.parent());
    let notice = |(id, file): (UnitId, Unreadable)| {
        let unit = world.library.unit(id);
        let effect = match unit.content {
            _ if file.is_standard => "all libraries are read from their sources, and may not be seen whole".to_owned(),
            Content::Missing(_) => format!("the module {} is not checked", unit.name),
            _ if uses.contains(&id) => "the source is read instead, and may not be seen whole".to_owned(),
            _ => format!("the types of {} are not checked", unit.name),
        };
        Notice { range: None, message: format!("The compiled interface {file}, so {effect}.") }
    };
    all.into_iter().map(notice).collect()
}

fn cycle(world: Universe, own: UnitId, uses: &[UnitId], text: &str) -> Option<Notice> {
    let library = world.library;
    let mut first: Vec<UnitId> = uses.iter().copied().filter(|&unit| unit != own).collect();
    // This spares most edits a look at the whole text.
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
pub fn chain(world: Universe, first: &[UnitId], last: UnitId) -> Option<Vec<UnitId>> {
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
pub fn mention(text: &str, name: &str) -> Option<TextRange> {
    let goes_on = |character: char| character.is_alphanumeric() || "_'".contains(character);
    let is_word = |&at: &usize| !text[..at].ends_with(goes_on) && !text[at + name.len()..].starts_with(goes_on);
    let start = text.match_indices(name).map(|(at, _)| at).find(is_word)?;
    Some(TextRange::at(TextSize::new(start as u32), TextSize::of(name)))
}
