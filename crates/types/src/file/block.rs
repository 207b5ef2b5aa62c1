//! Typing the items of one structure in order, each only if something that it read has changed.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;
use syntax::ast::{DeclKind, Pat};
use syntax::{Item, Name, Placed, TextRange};

use super::FileOptions;
use crate::env::{Binding, Frame, Loader, Origin, Scope, Search, Signature, Store, Value};
use crate::infer::{Infer, Inferred, ItemContext, Mode, PlacedDecl, World, naming_faults};
use crate::ty::WeakId;
use crate::{Problem, fingerprint};

/// The result of typing one item without holes.
#[derive(Debug)]
pub struct TypedItem {
    pub key: u64,
    pub path: Name,
    pub outcome: Inferred,
    /// The same with reasons, made when a conflict first reaches into the item: its part of the expansion set.
    pub expansion: OnceCell<Rc<Inferred>>,
    /// Covers its text and all that it read.
    pub version: u64,
    text: u64,
    /// Covers all that later items can see of it.
    pub(super) effect: u64,
    /// Covers everything before it, when it was last found valid.
    prefix: Cell<u64>,
}

#[derive(Clone, Debug)]
pub struct BlockItem {
    pub placed: Placed,
    /// The length of the block's scope before it.
    pub position: usize,
    /// Covers everything before it.
    pub prefix: u64,
    pub typed: Rc<TypedItem>,
}

/// A typed structure, or a typed file.
#[derive(Clone, Debug, Default)]
pub struct Block {
    /// What the enclosing item had bound, then what the members bind.
    pub scope: Rc<Scope>,
    pub members: Vec<BlockItem>,
    start: usize,
    signature: OnceCell<Rc<Signature>>,
}

impl Block {
    pub fn signature(&self) -> Rc<Signature> {
        self.signature.get_or_init(|| Signature::new(self.scope.bindings()[self.start..].iter().cloned())).clone()
    }

    /// The names that it defines twice, or else the type that it hides although a member needs it.
    pub fn naming_faults(&self, store: &Store) -> Vec<(TextRange, Problem)> {
        let decls = self.members.iter().map(|it| PlacedDecl {
            decl: &it.placed.item.decl,
            offset: it.placed.offset,
            position: it.position,
        });
        naming_faults(decls, || store.hidden_type(&self.scope, self.start))
    }
}

#[derive(Clone, Copy, Default)]
pub struct Surroundings<'a> {
    pub frames: &'a [Frame<'a>],
    pub key: u64,
    pub path: Name,
    /// Covers `frames`, and the weak variables fixed so far.
    pub prefix: u64,
}

/// One check of a file.
pub struct Pass<'a> {
    pub store: &'a Rc<Store>,
    pub loader: &'a dyn Loader,
    pub options: &'a FileOptions,
    pub is_predefined: bool,
    pub weak: RefCell<FxHashMap<WeakId, Rc<Value>>>,
    pub inferred: Cell<usize>,
}

/// What an item is called, for as long as its name stays.
pub fn title(item: &Item) -> u64 {
    let name = match &item.decl.kind {
        DeclKind::Let { bindings, .. } => bindings.first().and_then(|binding| match *item.pat(binding.pat) {
            Pat::Var(name) => Some(name),
            _ => None,
        }),
        DeclKind::Val { name, .. } | DeclKind::ModType { name, .. } => Some(name.name),
        DeclKind::Types { decls, .. } => decls.first().map(|decl| decl.name.name),
        DeclKind::Module { name, .. } | DeclKind::ModuleSpec { name, .. } => name.map(|name| name.name),
        DeclKind::Classes(classes) => classes.first().map(|class| class.name.name),
        DeclKind::RecModules(_) | DeclKind::Open(_) | DeclKind::Include(_) if !item.nested().is_empty() => {
            Some(Name::default())
        }
        _ => None,
    };
    name.map_or(item.hash, |name| fingerprint((std::mem::discriminant(&item.decl.kind), name)))
}

/// The key of the `count`th item with this title in a block.
pub fn item_key(block: u64, title: u64, count: u32) -> u64 {
    fingerprint((block, title, count))
}

/// The members of a block as it was, found by key. Most are where they were.
struct OldItems<'a> {
    members: &'a [BlockItem],
    next: usize,
    index: Option<FxHashMap<u64, usize>>,
}

impl<'a> OldItems<'a> {
    fn take(&mut self, key: u64) -> Option<&'a Rc<TypedItem>> {
        let members = self.members;
        if members.get(self.next).is_none_or(|member| member.typed.key != key) {
            let keys = || members.iter().enumerate().map(|(index, member)| (member.typed.key, index)).collect();
            self.next = *self.index.get_or_insert_with(keys).get(&key)?;
        }
        self.next += 1;
        Some(&members[self.next - 1].typed)
    }
}

impl<'a> Pass<'a> {
    pub fn new(store: &'a Rc<Store>, loader: &'a dyn Loader, options: &'a FileOptions) -> Self {
        Self { store, loader, options, is_predefined: false, weak: RefCell::default(), inferred: Cell::new(0) }
    }

    pub fn block(&self, around: Surroundings, items: &[Placed], locals: &[Binding], previous: Option<&Block>) -> Block {
        let mut scope = Scope::with_capacity(previous.map_or(items.len(), |block| block.scope.len()));
        scope.extend(locals.iter().cloned());
        let mut previous = OldItems { members: previous.map_or(&[], |block| &block.members), next: 0, index: None };
        let mut prefix = fingerprint((around.prefix, locals, around.path));
        let mut counts = FxHashMap::with_capacity_and_hasher(items.len(), Default::default());
        let mut members = Vec::with_capacity(items.len());
        for placed in items {
            let title = title(&placed.item);
            let count: &mut u32 = counts.entry(title).or_default();
            *count += 1;
            let key = item_key(around.key, title, *count);
            let old = previous.take(key);
            let typed = match old.filter(|old| old.text == placed.item.hash && old.prefix.get() == prefix) {
                Some(same) => self.reuse(same),
                None if self.options.is_cancelled() => break,
                None => {
                    let frames = [around.frames, &[scope.frame()]].concat();
                    self.item(Surroundings { frames: &frames, key, path: around.path, prefix }, &placed.item, old)
                }
            };
            let (position, after) = (scope.len(), fingerprint((prefix, typed.effect)));
            typed.outcome.exports.iter().for_each(|binding| scope.push(binding.clone()));
            members.push(BlockItem { placed: placed.clone(), position, prefix, typed });
            prefix = after;
        }
        Block { scope: Rc::new(scope), members, start: locals.len(), signature: OnceCell::new() }
    }

    fn reuse(&self, typed: &Rc<TypedItem>) -> Rc<TypedItem> {
        for member in typed.outcome.blocks.iter().flat_map(|block| &block.members) {
            self.reuse(&member.typed);
        }
        typed.outcome.weak().for_each(|(id, value)| drop(self.weak.borrow_mut().insert(id, value.clone())));
        typed.clone()
    }

    pub fn item(&self, around: Surroundings, item: &Item, old: Option<&Rc<TypedItem>>) -> Rc<TypedItem> {
        // The match with the interface reads the whole file.
        let is_match = item.decl.kind == DeclKind::MatchInterface;
        if let Some(valid) = old.filter(|old| old.text == item.hash && !is_match && self.is_valid(old, around)) {
            valid.prefix.set(around.prefix);
            return self.reuse(valid);
        }
        let world = Nesting { session: self, around, old: old.map_or(&[], |old| &old.outcome.blocks) };
        let Surroundings { frames, key, path, prefix } = around;
        let Self { store, loader, options, .. } = *self;
        let cx = ItemContext {
            store,
            loader,
            options,
            world: &world,
            frames,
            item,
            key,
            path,
            holes: &[],
            known_faults: None,
        };
        let mut infer = Infer::new(cx, if self.is_predefined { Mode::Predefine } else { Mode::Check });
        infer.run();
        let outcome = infer.finish();
        self.inferred.set(self.inferred.get() + usize::from(outcome.blocks.is_empty() && !is_match));
        outcome.weak().for_each(|(id, value)| drop(self.weak.borrow_mut().insert(id, value.clone())));
        let nested = outcome
            .blocks
            .iter()
            .flat_map(|block| &block.members)
            .fold(0, |sum, it| fingerprint((sum, it.typed.effect)));
        let is_partial = options.is_cancelled();
        Rc::new(TypedItem {
            key,
            path,
            expansion: OnceCell::new(),
            version: fingerprint((
                item.hash,
                &outcome.dependencies,
                (is_match || nested != 0).then_some((prefix, nested)),
            )),
            text: if is_partial { !item.hash } else { item.hash },
            effect: fingerprint((&outcome.exports, outcome.principals_fingerprint(), nested)),
            prefix: Cell::new(prefix),
            outcome,
        })
    }

    /// Whether all that the item read is as it was. A module's nested items answer for themselves.
    fn is_valid(&self, old: &TypedItem, around: Surroundings) -> bool {
        let Inferred { blocks, faults, dependencies, .. } = &old.outcome;
        let weak = |id| fingerprint(self.weak.borrow().get(id).cloned());
        let answer = |query| fingerprint(Search::all(around.frames, query, Some(self.loader)));
        // The suggestions for an unbound name depend on every name in scope, and fixing a weak variable on their order.
        blocks.is_empty()
            && old.path == around.path
            && !faults.iter().any(|(_, problem)| matches!(problem, Problem::Unbound { .. }))
            && old.outcome.weak().next().is_none()
            && dependencies.weak.iter().all(|(id, was)| weak(id) == *was)
            && dependencies.names.iter().all(|&(query, was)| answer(query) == was)
            && dependencies.units.iter().all(|&(unit, was)| self.loader.load(unit).fingerprint() == was)
    }
}

/// The world of an item during a check, where nested structures are checked in their turn.
struct Nesting<'a> {
    session: &'a Pass<'a>,
    around: Surroundings<'a>,
    old: &'a [Rc<Block>],
}

impl World for Nesting<'_> {
    fn principal(&self, _: Origin) -> Option<Rc<Value>> {
        None
    }

    fn weak(&self, id: WeakId) -> Option<Rc<Value>> {
        self.session.weak.borrow().get(&id).cloned()
    }

    fn block(&self, index: usize, items: &[Placed], locals: &[Binding], path: Name) -> Rc<Block> {
        // An earlier structure of the same item may have fixed a weak variable.
        let fixed = self.session.weak.borrow().iter().filter(|_| index > 0).map(fingerprint).fold(0, u64::wrapping_add);
        let (key, prefix) = (fingerprint((self.around.key, index)), self.around.prefix ^ fixed);
        let previous = self.old.get(index).map(|block| &**block);
        Rc::new(self.session.block(Surroundings { key, path, prefix, ..self.around }, items, locals, previous))
    }
}
