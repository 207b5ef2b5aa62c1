//! Where the source of an installed library declares a value that was read from its compiled interface.

use std::path::Path;

use explain::report::Place;
use project::{Content, UnitId};
use syntax::{TextRange, TextSize};
use types::Written;

use crate::library::Universe;

/// The place of `name` in its declaration. `None` if the source is not there, or is not what was compiled. The standard
/// library is left out, as it would have a part in most errors and tell little.
pub fn place(world: Universe, written: &Written, name: &str) -> Option<Place> {
    let unit = UnitId(written.unit.0);
    let Content::File(source) = &world.library.unit(unit).content else { return None };
    (!world.library.project.borrow().is_standard(unit)).then_some(())?;
    let ending = Path::new(&written.file).extension()?;
    let text = world.text_at(unit, &project::real_path(&source.with_extension(ending)));
    let start = written.bytes.start
        + usize::from(crate::notices::mention(text.file.text.get(written.bytes.clone())?, name)?.start());
    Some(Place { file: Some(text.file.clone()), range: TextRange::at(TextSize::new(start as u32), TextSize::of(name)) })
}
