//! The project's own modules that only a build can tell: generated ones, and those behind an unknown preprocessor.

use std::cell::RefCell;
use std::rc::Rc;

use project::{Content, Ownership, UnitId, Unreadable};
use rustc_hash::FxHashMap;
use syntax::Name;
use types::{Imported, Module, Naming};

use crate::compiled::identity;
use crate::library::Universe;
use crate::texts::FileText;

/// A module as the last build has compiled it.
pub struct Built {
    identity: u64,
    pub imported: Imported,
}

/// What is asked again of the last build whenever any text changes.
#[derive(Default)]
pub struct LastBuild {
    /// The units that each was compiled against, but for those that are installed in compiled form.
    imports: RefCell<FxHashMap<UnitId, Rc<[UnitId]>>>,
    freshness: RefCell<FxHashMap<UnitId, Freshness>>,
}

/// Whether the build saw a unit as it is, after the text that this was asked of.
type Freshness = (Option<Rc<FileText>>, bool);

impl Universe<'_> {
    /// `None` if the unit is best read from its source, or if that or anything that it imports has changed since the
    /// build. `old` is what this gave last.
    pub(crate) fn built(self, unit: UnitId, old: Option<Built>) -> Option<Result<Built, Unreadable>> {
        let (library, about) = (self.library, self.library.unit(unit));
        let has_plain_source = about.origin == Ownership::Project
            && matches!(about.content, Content::File(_))
            && !library.has_unknown_build(unit);
        if about.origin == Ownership::Installed || has_plain_source {
            return None;
        }
        let reading = library.project.borrow_mut().compiled(unit)?;
        let cmi = match Some(reading).filter(|_| self.is_as_built(unit))? {
            Ok(cmi) => cmi,
            Err(unreadable) => return Some(Err(unreadable)),
        };
        let find = || {
            let all = cmi.imports().iter().filter_map(|name| library.project.borrow_mut().find_compiled(unit, name));
            all.filter(|&other| other != unit && !library.is_installed_compiled(other)).collect()
        };
        let others = library.last_build.imports.borrow_mut().entry(unit).or_insert_with(find).clone();
        others.iter().all(|&other| self.is_as_built(other)).then_some(())?;
        let given: Vec<(UnitId, Module)> = others.iter().map(|&other| (other, self.load(other))).collect();
        let identity = identity(&about, &cmi, &given);
        let naming = Naming { unit: Name::from(&about.name), members: Vec::new() };
        let import = || Built { identity, imported: library.compiled.import(unit, cmi, naming, given) };
        Some(Ok(old.filter(|old| old.identity == identity).unwrap_or_else(import)))
    }

    fn is_as_built(self, unit: UnitId) -> bool {
        let (library, text) = (self.library, self.text(unit));
        match library.last_build.freshness.borrow().get(&unit) {
            Some((then, answer)) if then.as_ref().map(Rc::as_ptr) == text.as_ref().map(Rc::as_ptr) => return *answer,
            _ => {}
        }
        let answer = library.project.borrow_mut().is_as_built(unit, text.as_ref().map(|text| &*text.file.text));
        library.last_build.freshness.borrow_mut().insert(unit, (text, answer));
        answer
    }
}
