//! What a check read besides its own text. It outlives the document, so that a file need not stay open for us to know
//! whether its result still holds.

use std::path::PathBuf;
use std::rc::{Rc, Weak};

use project::{BuildContext, UnitId};

use crate::catalog::Answers;
use crate::library::Universe;
use crate::past::own_files;
use crate::texts::FileText;

/// All that the errors of one check depend on, apart from the text that was checked, its baseline and the settings.
#[derive(Clone)]
pub struct Inputs {
    /// The view of the project, in which alone the numbers of the units mean something.
    view: u64,
    /// The unit of the text that was checked.
    root: Option<UnitId>,
    /// The fingerprint of each interface that was used.
    interfaces: Vec<(UnitId, u64)>,
    /// The other texts that the errors may point into.
    texts: Vec<(UnitId, Weak<FileText>)>,
    /// What was asked of the other units on a load path, if anything was.
    answers: Option<Box<(Answers, BuildContext)>>,
}

impl Inputs {
    /// Those of an answer that rests on the build files alone.
    pub(crate) fn of_layout(view: u64) -> Self {
        Self { view, root: None, interfaces: Vec::new(), texts: Vec::new(), answers: None }
    }

    pub(crate) fn new<'a>(
        view: u64,
        root: Option<UnitId>,
        interfaces: Vec<(UnitId, u64)>,
        texts: impl Iterator<Item = (UnitId, &'a Rc<FileText>)>,
    ) -> Self {
        let texts = texts.map(|(unit, text)| (unit, Rc::downgrade(text))).collect();
        Self { view, root, interfaces, texts, answers: None }
    }

    pub(crate) fn with_answers(self, answers: &Answers, context: &BuildContext) -> Self {
        Self { answers: (!answers.is_empty()).then(|| Box::new((answers.clone(), context.clone()))), ..self }
    }

    pub(crate) fn hold(&self, view: u64, world: Universe) -> bool {
        if view != self.view {
            return false;
        }
        world.library.set_root(self.root);
        let is_same = |(unit, then): &(UnitId, Weak<FileText>)| {
            world.text(*unit).is_some_and(|now| Rc::as_ptr(&now) == then.as_ptr())
        };
        self.texts.iter().all(is_same)
            && self.interfaces.iter().all(|&(unit, then)| world.load(unit).fingerprint() == then)
            && self.answers.as_deref().is_none_or(|(answers, context)| answers.hold(world, context))
    }

    pub(crate) fn files(&self, view: u64, world: Universe) -> Vec<PathBuf> {
        let units: Vec<UnitId> = self.interfaces.iter().map(|&(unit, _)| unit).filter(|_| view == self.view).collect();
        own_files(world, &units).map(|(_, text)| text.file.path.clone()).collect()
    }
}
