//! What a scope or a module offers, indexed by head types, for the search for terms that fit a place.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use syntax::Name;
use syntax::ast::Label;

use super::TypedProgram;
use super::recheck::HoleEffects;
use crate::env::{Binding, Entry, Frame, ModTy, Outline, Provenance, Signature, Stamp, Value};
use crate::infer::{Binder, Infer, Mode};
use crate::{ItemId, Namespace, Shape, Shown, TypePart, Visible};

#[derive(Default)]
pub(super) struct Indexes(RefCell<FxHashMap<Vantage, Rc<Index>>>);

/// The item that looks, and the path that it writes. The empty path is its own scope.
type Vantage = (ItemId, Vec<Name>);

struct Index {
    /// `None` for a scope, and for a module that is unknown.
    module: Option<Rc<Signature>>,
    /// The latest first, without those that are hidden.
    values: OnceCell<Vec<Indexed>>,
}

struct Indexed {
    name: Name,
    value: Rc<Value>,
    outline: Outline,
    shown: OnceCell<Rc<Visible>>,
}

/// Visits the bindings of a frame from the latest back, with those of the modules that it opens.
fn each_binding(frame: Frame, visit: &mut dyn FnMut(Namespace, Name, &Binding)) {
    for binding in frame.scope.bindings()[..frame.len].iter().rev() {
        match (binding.key, &binding.entry) {
            (Some((namespace, name)), _) => visit(namespace, name, binding),
            (None, Entry::Open(signature, _)) => each_binding(signature.scope.frame(), visit),
            _ => {}
        }
    }
}

/// The type with variables that no probe's types have, so that it can be unified with those.
fn apart(ty: &Shown) -> Shown {
    match &ty.shape {
        Shape::Var(name) => Shape::Var(format!("{name}'")).into(),
        _ => ty.map(&mut apart),
    }
}

impl TypedProgram<'_> {
    /// An inference that stands at the start of the item.
    pub(super) fn before<T>(&self, item: ItemId, work: impl FnOnce(&mut Infer) -> T) -> T {
        self.infer(item, [&[], &[]], &HoleEffects::default(), Mode::Check, |mut infer| work(&mut infer))
    }

    fn index(&self, item: ItemId, modules: &[Name]) -> Rc<Index> {
        let make = || {
            let module = (!modules.is_empty()).then(|| self.before(item, |infer| infer.signature_named(modules)));
            Rc::new(Index { module: module.flatten(), values: OnceCell::new() })
        };
        self.indexes.0.borrow_mut().entry((item, modules.to_vec())).or_insert_with(make).clone()
    }

    /// Visits what each name of a namespace stands for, the latest first.
    fn each_member(&self, item: ItemId, modules: &[Name], namespace: Namespace, mut visit: impl FnMut(Name, &Entry)) {
        let (index, (part, position), mut seen) = (self.index(item, modules), self.part_of(item), FxHashSet::default());
        let frames = match &index.module {
            Some(module) => vec![module.scope.frame()],
            None if modules.is_empty() => part.checked.frames(position),
            None => Vec::new(),
        };
        for frame in frames.into_iter().rev() {
            each_binding(frame, &mut |own, name, binding| {
                if own == namespace && seen.insert(name) {
                    visit(name, &binding.entry);
                }
            });
        }
    }

    pub(super) fn member_names(&self, item: ItemId, modules: &[Name], namespace: Namespace) -> Vec<Name> {
        let mut names = Vec::new();
        self.each_member(item, modules, namespace, |name, _| names.push(name));
        names
    }

    pub(super) fn has_member(&self, item: ItemId, modules: &[Name], namespace: Namespace, name: Name) -> bool {
        let found = self.index(item, modules).module.as_ref().and_then(|module| module.scope.member(namespace, name));
        found.is_some_and(|entry| !matches!(entry, Entry::Unknown))
    }

    pub(super) fn inner_modules(&self, item: ItemId, modules: &[Name]) -> Vec<Name> {
        let mut names = Vec::new();
        self.each_member(item, modules, Namespace::Module, |name, entry| {
            if matches!(entry, Entry::Module(module) if matches!(module.ty, ModTy::Signature(_))) {
                names.push(name);
            }
        });
        names
    }

    pub(super) fn fitting_values(&self, item: ItemId, modules: &[Name], wanted: &Shown) -> Vec<Rc<Visible>> {
        let (index, store) = (self.index(item, modules), &self.part_of(item).0.checked.store);
        let values = index.values.get_or_init(|| {
            let mut values = Vec::new();
            self.each_member(item, modules, Namespace::Value, |name, entry| {
                if let Entry::Value(value) = entry {
                    let outline = Outline::of_scheme(&value.scheme, store);
                    values.push(Indexed { name, value: value.clone(), outline, shown: OnceCell::new() });
                }
            });
            values
        });
        let wanted = Outline::of_shown(wanted, store);
        let fitting: Vec<&Indexed> = values.iter().filter(|indexed| indexed.outline.may_fit(&wanted)).collect();
        if fitting.iter().any(|indexed| indexed.shown.get().is_none()) {
            self.before(item, |infer| {
                for indexed in &fitting {
                    indexed.shown.get_or_init(|| Rc::new(self.show_value(infer, item, indexed)));
                }
            });
        }
        fitting.into_iter().filter_map(|indexed| indexed.shown.get().cloned()).collect()
    }

    fn show_value(&self, infer: &mut Infer, item: ItemId, Indexed { name, value, .. }: &Indexed) -> Visible {
        let binder = match value.source {
            Provenance::Item(origin) => self.pattern_of(item, Binder::OtherItem(origin)),
            _ => None,
        };
        let ty = infer.instantiate(value);
        Visible { name: *name, ty: apart(&infer.printer().show(ty)), binder }
    }

    pub(super) fn parts_of_type(&self, item: ItemId, ty: &Shown) -> Vec<TypePart> {
        let stamp = ty.declaration().map(|declared| Stamp::of_identity(declared.identity));
        let Some(def) = stamp.and_then(|stamp| self.part_of(item).0.checked.store.get(stamp)) else {
            return Vec::new();
        };
        let arrow = |from: Shown, to: Shown| Shown::from(Shape::Arrow(Label::None, Box::new(from), Box::new(to)));
        self.before(item, |infer| {
            let mut part = |namespace, name, scheme| {
                let (roots, is_in_scope) = (infer.types.instance(scheme), infer.is_bound(namespace, name));
                let mut printer = infer.printer();
                let mut inner: Vec<Shown> = roots.iter().map(|&root| printer.show(root)).collect();
                let owner = inner.remove(0);
                let ty = match inner.len() {
                    0 => owner,
                    1 if namespace == Namespace::Field => arrow(owner, inner.remove(0)),
                    1 => arrow(inner.remove(0), owner),
                    _ => arrow(Shape::Tuple(inner).into(), owner),
                };
                TypePart { namespace, name, ty, is_in_scope }
            };
            let constructors = def.constructors().iter().map(|it| (Namespace::Constructor, it.name, &it.scheme));
            let fields = def.fields().iter().map(|field| (Namespace::Field, field.name, &field.scheme));
            constructors.chain(fields).map(|(namespace, name, scheme)| part(namespace, name, scheme)).collect()
        })
    }
}
