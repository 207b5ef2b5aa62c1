//! Checking a file item by item, and keeping what an edit leaves valid.

mod block;
mod checked;
mod layout;
mod patch;

use std::rc::Rc;
use std::sync::Arc;

use syntax::ast::{Decl, DeclKind};
use syntax::{Cancel, FileKind, Item, Name, Placed, TextRange, TextSize};

pub use block::{Block, TypedItem};
pub use checked::Checked;
pub use layout::{Layout, Replay, Used};

use crate::env::{Binding, Entry, Loader, Lookup, ModTy, Module, Scope, Store, UnitKey};
use crate::{Namespace, fingerprint};
use block::{Pass, Surroundings};
use patch::Whole;

#[derive(Clone, Debug, Default)]
pub struct FileOptions {
    /// The file is an `.mli`.
    pub interface: bool,
    /// The modules that are open from the start, `Stdlib` first. A name may have dots.
    pub opens: Vec<Name>,
    /// The interface that the file must match.
    pub signature: Option<Module>,
    pub rectypes: bool,
    pub nolabels: bool,
    pub strict_sequence: bool,
    /// `module A = B` is allowed although there is no `B`.
    pub lax_aliases: bool,
    /// The file is compiled, so the rules that the toplevel lacks hold too.
    pub is_built: bool,
    /// The compiler is OCaml 5.5 or later, where a function's type may depend on a module that it takes.
    pub has_explicits: bool,
    /// The compiler is known to be older than OCaml 5, which allows more.
    pub is_before_5: bool,
    /// Its build gives it an empty interface.
    pub exports_nothing: bool,
    /// The standard library may have names that are not known.
    pub may_be_newer: bool,
    /// A preprocessor may define any name that is otherwise unbound.
    pub ppx: bool,
    /// Opened after `opens`: the files that a script has `#use`d.
    pub prelude: Vec<Module>,
    /// It must change whenever any answer of the loader may have.
    pub revision: u64,
    pub cancel: Cancel,
}

impl FileOptions {
    pub(crate) fn is_cancelled(&self) -> bool {
        self.cancel.is_cancelled()
    }

    /// What changes the typing rules themselves.
    fn rules(&self) -> u64 {
        fingerprint((
            self.interface,
            self.rectypes,
            self.nolabels,
            self.strict_sequence,
            self.lax_aliases,
            self.is_built,
            self.may_be_newer,
            self.has_explicits,
            self.is_before_5,
        ))
    }
}

/// One source file, and the result of its last check.
#[derive(Clone)]
pub struct FileChecker {
    store: Rc<Store>,
    identity: u64,
    name: Name,
    last: Option<(u64, Rc<Whole>)>,
}

struct NoUnits;

impl Loader for NoUnits {
    fn find(&self, _: Name) -> Option<Module> {
        None
    }

    fn load(&self, _: UnitKey) -> Module {
        Module::unknown()
    }
}

fn predefined(store: &Rc<Store>) -> &Block {
    store.predefined.get_or_init(|| {
        let parsed = syntax::parse(FileKind::Interface, include_str!("predefined.ml"));
        let options = FileOptions::default();
        let session = Pass { is_predefined: true, ..Pass::new(store, &NoUnits, &options) };
        session.block(Surroundings::default(), &parsed.items, &[], None)
    })
}

/// An item with no text at the end of a file, where it is checked against its interface.
fn interface_check(signature: &Module) -> Placed {
    let decl = Decl { kind: DeclKind::MatchInterface, span: TextRange::default(), derived: None };
    let item = Item {
        decl,
        nodes: Vec::new(),
        len: TextSize::default(),
        hash: signature.fingerprint(),
        unread: 0,
        breaches: Vec::new(),
    };
    Placed { offset: TextSize::default(), item: Arc::new(item) }
}

impl FileChecker {
    /// `identity` tells this file's types from those of all others. `name` is that of its module.
    pub fn new(store: &Rc<Store>, identity: u64, name: &str) -> Self {
        Self { store: store.clone(), identity, name: Name::from(name), last: None }
    }

    pub fn check(&mut self, items: &[Placed], options: &FileOptions, loader: &dyn Loader) -> Rc<Checked> {
        let initial = self.initial_scope(options, loader);
        let session = Pass::new(&self.store, loader, options);
        let around = Surroundings {
            frames: &[initial.frame()],
            key: self.identity,
            path: self.name,
            prefix: fingerprint((options.revision, initial.bindings())),
        };
        let setting = fingerprint((around.prefix, options.signature.as_ref().map(Module::fingerprint)));
        let count = items.len() + usize::from(options.signature.is_some());
        let mut last = self.last.take().filter(|(rules, _)| *rules == options.rules()).map(|(_, whole)| whole);
        let is_patched = (last.as_mut())
            .filter(|whole| whole.setting == Some(setting) && whole.block.members.len() == count)
            .is_some_and(|whole| Rc::make_mut(whole).patch(&session, around, items));
        let whole = last.clone().filter(|_| is_patched).unwrap_or_else(|| {
            session.weak.borrow_mut().clear();
            let with_check =
                options.signature.as_ref().map(|signature| [items, &[interface_check(signature)]].concat());
            let previous = last.as_ref().map(|whole| &whole.block);
            let block = session.block(around, with_check.as_deref().unwrap_or(items), &[], previous);
            Rc::new(Whole::new(block, Some(setting).filter(|_| !options.is_cancelled())))
        });
        let cancelled = options.is_cancelled();
        self.last = Some((options.rules(), last.filter(|_| cancelled).unwrap_or_else(|| whole.clone())));
        let (inferred, options) =
            (session.inferred.get(), FileOptions { cancel: Cancel::default(), ..options.clone() });
        Rc::new(Checked::new(&self.store, options, initial, whole, inferred, cancelled))
    }

    fn initial_scope(&self, options: &FileOptions, loader: &dyn Loader) -> Scope {
        let mut scope = Scope::default();
        let open = |scope: &mut Scope, module: ModTy, name: Name| {
            // A wrapper has a name that no program can write.
            let name = if name.contains('#') { Name::default() } else { name };
            let entry = if let ModTy::Signature(signature) = load(module, loader) {
                Entry::Open(signature, name)
            } else {
                Entry::OpenUnknown
            };
            scope.push(Binding::nameless(entry, false));
        };
        open(&mut scope, ModTy::Signature(predefined(&self.store).signature()), Name::default());
        // A project's units hide the standard library's modules, but not those of other opens.
        let (standard, others) =
            options.opens.split_at(usize::from(options.opens.first().is_some_and(|it| *it == "Stdlib")));
        for &name in standard {
            open(&mut scope, loader.find(name).map_or(ModTy::Unknown, |module| module.0.ty), name);
        }
        scope.push(Binding::nameless(Entry::Units, false));
        for path in others {
            let mut steps = path.split('.').map(Name::from);
            let root =
                steps.next().and_then(|name| Lookup::all(&[scope.frame()], Namespace::Module, name, loader).pop());
            let member = |entry: Option<Entry>, name| match entry {
                Some(Entry::Module(module)) => match load(module, loader) {
                    ModTy::Signature(signature) => signature.scope.member(Namespace::Module, name),
                    _ => None,
                },
                _ => None,
            };
            let module =
                if let Some(Entry::Module(module)) = steps.fold(root, member) { module } else { ModTy::Unknown };
            open(&mut scope, module, *path);
        }
        options.prelude.iter().for_each(|module| open(&mut scope, module.0.ty.clone(), Name::default()));
        scope.extend(options.ppx.then(|| Binding::nameless(Entry::Generated(None), false)));
        scope
    }
}

fn load(module: ModTy, loader: &dyn Loader) -> ModTy {
    (0..8).fold(module, |module, _| if let ModTy::Unit(unit) = module { loader.load(unit).0.ty } else { module })
}
