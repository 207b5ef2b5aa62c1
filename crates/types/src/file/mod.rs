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

use crate::env::{Binding, Doubt, Entry, Loader, Mod, ModTy, Module, Query, Scope, Search, Store, UnitKey, Units};
use crate::{Compiler, Namespace, fingerprint};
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
    /// A preprocessor turns `x |> f a` into `f a x`.
    pub rewrites_pipes: bool,
    /// `-no-strict-formats`
    pub lax_formats: bool,
    /// `module A = B` is allowed although there is no `B`.
    pub lax_aliases: bool,
    /// The file is compiled, so the rules that the toplevel lacks hold too.
    pub is_built: bool,
    pub compiler: Compiler,
    /// The name of the file's module.
    pub unit: Name,
    /// Its build gives it an empty interface.
    pub exports_nothing: bool,
    /// The standard library may have names that are not known.
    pub may_be_newer: bool,
    /// A library is missing, and any of its modules may hide one of the standard library's.
    pub lacks_library: bool,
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
            self.rewrites_pipes,
            self.lax_formats,
            self.lax_aliases,
            self.is_built,
            self.may_be_newer,
            self.lacks_library,
            self.compiler,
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

pub(crate) fn predefined(store: &Rc<Store>) -> &Block {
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
        guesses: Vec::new(),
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

    pub fn name(&self) -> Name {
        self.name
    }

    pub fn check(&mut self, items: &[Placed], options: &FileOptions, loader: &dyn Loader) -> Rc<Checked> {
        let initial = initial_scope(&self.store, options, loader);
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
        Rc::new(Checked::new(self, options, initial, whole, inferred, cancelled))
    }
}

fn initial_scope(store: &Rc<Store>, options: &FileOptions, loader: &dyn Loader) -> Scope {
    let (mut scope, mut units) = (Scope::default(), Units::new(loader));
    let open = |scope: &mut Scope, module: Mod, name: Name| {
        // A wrapper has a name that no program can write.
        let name = if name.contains('#') { Name::default() } else { name };
        scope.push(match module.ty {
            ModTy::Signature(signature) => Binding::nameless(Entry::Open(signature, name), false),
            _ => Binding::gap(Doubt::Module(name), false),
        });
    };
    open(&mut scope, Mod::nameless(ModTy::Signature(predefined(store).signature())), Name::default());
    // A project's units hide the standard library's modules, but not those of other opens.
    let (standard, others) =
        options.opens.split_at(usize::from(options.opens.first().is_some_and(|it| *it == "Stdlib")));
    for &name in standard {
        open(&mut scope, loader.find(name).map_or(Mod::UNKNOWN, |module| units.force(&module.unit)), name);
    }
    scope.push(Binding::nameless(Entry::Units, false));
    for path in others {
        let mut steps = path.split('.').map(Name::from);
        let query = |name| Query { namespace: Namespace::Module, name, is_past_gap: false };
        let find = |name| Search::all(&[scope.frame()], query(name), Some(loader)).visible().pop();
        let mut load =
            |entry| if let Some(Entry::Module(module)) = entry { units.force(&module) } else { Mod::UNKNOWN };
        let root = load(steps.next().and_then(find));
        let module = steps.fold(root, |module, name| match module.ty {
            ModTy::Signature(signature) => load(signature.scope.member(Namespace::Module, name)),
            _ => Mod::UNKNOWN,
        });
        open(&mut scope, module, *path);
    }
    options.prelude.iter().for_each(|module| open(&mut scope, units.force(&module.unit), Name::default()));
    scope.extend(options.ppx.then(|| Binding::gap(Doubt::Preprocessor, false)));
    scope
}
