//! Which of the units on a document's load path may have a name. It looks at their words, and types none of them.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::rc::Rc;
use std::sync::Arc;

use cmi::{Interface, ItemKind, ModuleType, SignatureId, TypeKind};
use project::{Addition, BuildContext, Content, Ownership, UnitId};
use repair::{Catalog, FileEdits, OtherFile, Provider, Question};
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::{Edit, Name, TextRange, TextSize};
use types::Namespace;

use crate::library::Universe;
use crate::notices;

/// How many units answer one question, as each is then typed.
const MOST_UNITS: usize = 12;
/// How many modules deep the names of a compiled interface are collected.
const DEEPEST: usize = 2;

type Names = FxHashSet<(Namespace, Name)>;

/// The names in the compiled interfaces that have been looked at.
#[derive(Default)]
pub struct CompiledNames(RefCell<FxHashMap<UnitId, Rc<Names>>>);

/// The questions of one check, with their answers.
#[derive(Clone, Default)]
pub struct Answers(RefCell<Vec<(Question, Vec<UnitId>)>>);

impl Answers {
    pub fn is_empty(&self) -> bool {
        self.0.borrow().is_empty()
    }

    /// Whether each question would get the same answer again.
    pub fn hold(&self, world: Universe, context: &BuildContext) -> bool {
        self.0.borrow().iter().all(|(question, then)| answer(world, context, question) == *then)
    }
}

pub struct LoadPath<'a> {
    pub world: Universe<'a>,
    pub context: &'a BuildContext,
    pub answers: &'a Answers,
}

impl Catalog for LoadPath<'_> {
    fn units(&self, question: &Question) -> Vec<Vec<Name>> {
        let mut answers = self.answers.0.borrow_mut();
        let known = answers.iter().position(|(asked, _)| asked == question).unwrap_or_else(|| {
            answers.push((question.clone(), answer(self.world, self.context, question)));
            answers.len() - 1
        });
        // Whether a wrapper is open, only the checker knows.
        let paths = |&unit: &UnitId| {
            let steps: Vec<Name> = self.world.library.unit(unit).name.split('.').map(Name::from).collect();
            (0..steps.len()).rev().map(move |start| steps[start..].to_vec())
        };
        answers[known].1.iter().flat_map(paths).collect()
    }

    fn providers(&self, module: Name) -> Vec<Provider> {
        let provider = |Addition { library, file, text, offset, inserted }| {
            let edit = Edit { range: TextRange::empty(TextSize::try_from(offset).ok()?), text: inserted };
            let file = Some(Arc::new(OtherFile { path: file, text: text.into() }));
            Some(Provider { library, edits: FileEdits { file, edits: vec![edit] } })
        };
        let additions = self.world.library.project.borrow_mut().additions(self.context, &module);
        additions.into_iter().filter_map(provider).collect()
    }
}

fn answer(world: Universe, context: &BuildContext, question: &Question) -> Vec<UnitId> {
    let units = world.library.project.borrow_mut().reachable(context);
    let mut counted: Vec<(UnitId, usize)> =
        units.into_iter().map(|unit| (unit, count(world, unit, question))).collect();
    counted.retain(|&(_, count)| count > 0);
    counted.sort_by_key(|&(_, count)| Reverse(count));
    let uses_the_file = |unit: UnitId| context.unit.is_some_and(|own| notices::chain(world, &[unit], own).is_some());
    counted.into_iter().map(|(unit, _)| unit).filter(|&unit| !uses_the_file(unit)).take(MOST_UNITS).collect()
}

/// How well a unit answers a question. It does not at all with 0.
fn count(world: Universe, id: UnitId, question: &Question) -> usize {
    let (library, unit) = (world.library, world.library.unit(id));
    // A wrapper has a module of each of its units' names.
    let is_inner = |name: Name| unit.name.strip_suffix(name.as_str()).is_some_and(|wrapper| wrapper.ends_with('.'));
    let compiled = (unit.origin == Ownership::Installed).then(|| library.project.borrow_mut().compiled(id)?.ok());
    let compiled = compiled.flatten();
    let source = compiled.is_none().then(|| world.text(id)).flatten();
    let text = match (&source, &unit.content) {
        (Some(source), _) => &source.file.text,
        (None, Content::Builtin(text)) => *text,
        _ => "",
    };
    match question {
        Question::Declaring(names) => {
            let compiled = compiled.map(|interface| compiled_names(world, id, &interface));
            let declares = |&&(namespace, name): &&(Namespace, Name)| match &compiled {
                _ if namespace == Namespace::Module && is_inner(name) => true,
                Some(compiled) => compiled.contains(&(namespace, name)),
                None => project::declares(text, &name, heralds(namespace)),
            };
            names.iter().filter(declares).count()
        }
        Question::Mentioning(modules) => {
            let mentions = |module: &Name| match &compiled {
                Some(interface) => interface.imports().iter().any(|import| import.rsplit("__").next() == Some(module)),
                None => notices::mention(text, module).is_some(),
            };
            usize::from(modules.iter().all(mentions))
        }
    }
}

/// What stands before a name where it is declared.
fn heralds(namespace: Namespace) -> &'static [&'static str] {
    match namespace {
        Namespace::Value => &["\nlet", "\nlet rec", "\nand", "\n  let", "\n  let rec", "val", "external"],
        Namespace::Type | Namespace::Class => &["type", "and", "nonrec", "class", "'a", "'b)", "_", "_)"],
        Namespace::Constructor => &["=", "|", "exception", "private"],
        Namespace::Field => &["{", ";", "mutable", "*)"],
        Namespace::Module | Namespace::ModuleType => &["module", "type", "rec", "and"],
        Namespace::TypeVariable => &[],
    }
}

fn compiled_names(world: Universe, unit: UnitId, interface: &Interface) -> Rc<Names> {
    let read = || {
        let mut names = Names::default();
        interface.start_pass();
        collect(interface, interface.signature(), DEEPEST, &mut names);
        Rc::new(names)
    };
    world.library.compiled_names.0.borrow_mut().entry(unit).or_insert_with(read).clone()
}

fn collect(interface: &Interface, signature: SignatureId, depth: usize, names: &mut Names) {
    for item in interface.items(signature).unwrap_or_default() {
        let namespace = match item.kind {
            ItemKind::Value(_) => Namespace::Value,
            ItemKind::Extension(_) => Namespace::Constructor,
            ItemKind::ModuleType(_) => Namespace::ModuleType,
            ItemKind::Class(_) | ItemKind::ClassType(_) => Namespace::Class,
            ItemKind::Module(ty) => {
                if let (Some(ModuleType::Signature(inner)), Some(depth)) =
                    (interface.module_type(ty), depth.checked_sub(1))
                {
                    collect(interface, inner, depth, names);
                }
                Namespace::Module
            }
            ItemKind::Type(declaration) => {
                match interface.type_declaration(declaration).map(|declaration| declaration.kind) {
                    Some(TypeKind::Record { fields, .. }) => {
                        names.extend(fields.iter().map(|field| (Namespace::Field, Name::from(&*field.name))));
                    }
                    Some(TypeKind::Variant(all)) => {
                        names.extend(all.iter().map(|one| (Namespace::Constructor, Name::from(&*one.name))));
                    }
                    _ => {}
                }
                Namespace::Type
            }
        };
        names.insert((namespace, Name::from(&*item.name)));
    }
}
