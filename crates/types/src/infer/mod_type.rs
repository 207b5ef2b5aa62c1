//! Module types, with their constraints.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use syntax::ast::{ModExpr, ModExprKind, ModType, ModTypeKind, Path, WithConstraint, WithValue};
use syntax::{Name, TextRange};

use super::Infer;
use super::report::Mend;
use crate::env::{Binding, Constructor, Def, DefKind, Entry, ModTy, Renaming, Signature, Stamp, Template};
use crate::ty::{Frozen, Head};
use crate::{Cause, ModuleRule, Namespace, Problem, grow};

/// The steps of a path inside a signature.
pub(super) fn steps(path: &Path) -> Vec<Name> {
    path.modules.iter().map(|segment| segment.name).chain([path.name]).collect()
}

/// `ty` with the member at `steps` replaced, or else removed.
fn edited(ty: &ModTy, namespace: Namespace, steps: &[Name], replacement: Option<&Entry>) -> ModTy {
    let (ModTy::Signature(signature), Some((&name, rest))) = (ty, steps.split_first()) else { return ty.clone() };
    let key = Some((if rest.is_empty() { namespace } else { Namespace::Module }, name));
    let removed = signature.scope.member(namespace, name).filter(|_| rest.is_empty() && replacement.is_none());
    let edit = |binding: &Binding| match (&binding.entry, &removed) {
        (Entry::Part(owner, _), Some(Entry::Def(stamp))) if owner == stamp => None,
        _ if binding.key != key => Some(binding.clone()),
        (Entry::Module(inner), _) if !rest.is_empty() => {
            Some(Binding { entry: Entry::Module(edited(inner, namespace, rest, replacement)), ..*binding })
        }
        _ => replacement.map(|entry| Binding { entry: entry.clone(), ..*binding }),
    };
    ModTy::Signature(Signature::new(signature.scope.bindings().iter().filter_map(edit)))
}

/// The types that a module declares itself.
pub(super) fn own_types(ty: &ModTy, found: &mut Vec<Stamp>) {
    let ModTy::Signature(signature) = ty else { return };
    for binding in signature.scope.bindings().iter().filter(|binding| !binding.borrowed) {
        match &binding.entry {
            Entry::Def(stamp) => found.push(*stamp),
            Entry::Module(inner) => own_types(inner, found),
            _ => {}
        }
    }
}

/// Whether the type of a value in `ty` has a first-class module of the module type `stamp`.
fn packs(ty: &ModTy, stamp: Stamp) -> bool {
    let ModTy::Signature(signature) = ty else { return false };
    signature.scope.visible().any(|binding| match &binding.entry {
        Entry::Value(value) => {
            value.scheme.nodes.iter().any(|node| matches!(node, Frozen::App(Head::Package(own, _), _) if *own == stamp))
        }
        Entry::Module(inner) => !binding.borrowed && packs(inner, stamp),
        _ => false,
    })
}

impl Infer<'_> {
    /// A module of this type, with types of its own.
    pub(super) fn read_module_type(&mut self, ty: &ModType) -> ModTy {
        grow(|| match &ty.kind {
            ModTypeKind::Path(path) => match self.named_module_type(path) {
                Some(template) => self.instance(&template, Renaming::default()),
                None => ModTy::Unknown,
            },
            ModTypeKind::Signature(decls) => self.signature(decls, true),
            ModTypeKind::Functor { param, result } => self.functor(param, |this| this.read_module_type(result)),
            ModTypeKind::With { ty, constraints } => self.constrained(ty, constraints),
            ModTypeKind::TypeOf(module) => self.type_of(module),
            ModTypeKind::Alias(path) => self.module_at(path, ty.span),
            ModTypeKind::Opaque => {
                self.types.unknown(Cause::Extension, ty.span);
                ModTy::Unknown
            }
        })
    }

    /// `None` if it is unknown.
    fn named_module_type(&mut self, path: &Path) -> Option<Template> {
        let Ok(Entry::Def(stamp)) = self.lookup(Namespace::ModuleType, path) else { return None };
        self.template_of(stamp)
    }

    /// The module type that `stamp` defines, which may be abstract. `None` if it is unknown.
    pub(super) fn template_of(&self, stamp: Stamp) -> Option<Template> {
        let as_abstract =
            || self.def(stamp).map(|_| Template { bound: Default::default(), ty: ModTy::Abstract(stamp) });
        self.cx.store.module_type(stamp).or_else(as_abstract)
    }

    /// A copy of a template whose paths start from its root, here.
    pub(super) fn instance(&mut self, template: &Template, renaming: Renaming) -> ModTy {
        let (bound, paths) = (vec![template.bound.clone()], (Name::default(), self.path));
        self.definer.copy(&template.ty, Renaming { bound, paths, ..renaming })
    }

    fn type_of(&mut self, module: &ModExpr) -> ModTy {
        let ty = self.infer_module(module);
        let ty = self.force(&ty);
        if !matches!(module.kind, ModExprKind::Path(_)) {
            return ty;
        }
        let mut own = Vec::new();
        own_types(&ty, &mut own);
        own.retain(|&stamp| !stamp.is_predefined() && self.def(stamp).is_some_and(|def| def.applied.is_none()));
        let mut bound: FxHashSet<Stamp> = own.iter().copied().collect();
        // A module type's own types, and inline records, mention those of the module.
        for def in own.iter().filter_map(|&stamp| self.def(stamp)) {
            if let DefKind::ModType(Some(template)) = &def.kind {
                bound.extend(template.bound.iter());
            }
            let records = def.constructors().iter().filter(|it| it.has_record);
            bound.extend(records.filter_map(|it| it.scheme.root_stamp(1)));
        }
        super::matching::functor_types(&ty, &mut bound);
        self.add_hidden_types(&ty, &mut bound);
        let root = own.iter().filter_map(|&stamp| self.def(stamp)).map(|def| def.path).min_by_key(|path| path.len());
        let mut renaming = Renaming { paths: (root.unwrap_or(self.path), self.path), ..Renaming::default() };
        for (stamp, def) in own.iter().filter_map(|&stamp| Some((stamp, self.cx.store.get(stamp)?))) {
            if !matches!(def.kind, DefKind::ModType(_)) {
                let scheme = self.with_params(&[], |this, _| {
                    let mut roots = this.types.instance(&def.scheme);
                    roots.truncate(def.arity());
                    roots.push(this.types.con(stamp, &roots));
                    this.general_scheme(&roots)
                });
                let same = Def { scheme, variance: def.variance.clone(), ..Def::new(def.name, def.path, 0) };
                renaming.manifests.insert(stamp, Def { is_manifest_optional: true, ..same });
            }
        }
        self.definer.copy(&ty, Renaming { bound: vec![Rc::new(bound)], ..renaming })
    }

    /// Adds the types that `:=` has taken out of sight, which may mention the others.
    fn add_hidden_types(&self, ty: &ModTy, found: &mut FxHashSet<Stamp>) {
        let ModTy::Signature(signature) = ty else { return };
        let mut pending = Vec::new();
        for binding in signature.scope.bindings().iter().filter(|binding| !binding.borrowed) {
            match &binding.entry {
                Entry::Value(value) => pending.extend(value.scheme.stamps()),
                Entry::Module(inner) => self.add_hidden_types(inner, found),
                _ => {}
            }
        }
        while let Some(stamp) = pending.pop() {
            if let Some(def) = self.def(stamp).filter(|def| def.hidden && found.insert(stamp)) {
                pending.extend(def.scheme.stamps());
            }
        }
    }

    /// The member of `ty` at `steps`. `None` if there is no such member.
    pub(super) fn member_at(&mut self, ty: &ModTy, namespace: Namespace, steps: &[Name]) -> Option<Entry> {
        let (ModTy::Signature(signature), Some((&name, rest))) = (self.force(ty), steps.split_first()) else {
            return Some(Entry::Unknown);
        };
        // An unknown signature that is included cannot declare such a name a second time.
        if rest.is_empty() {
            return signature
                .scope
                .named(namespace, name)
                .map(|it| it.entry.clone())
                .or_else(|| signature.scope.member(namespace, name));
        }
        match signature.scope.member(Namespace::Module, name)? {
            Entry::Module(inner) => self.member_at(&inner, namespace, rest),
            other => Some(other),
        }
    }

    fn constrained(&mut self, base: &ModType, constraints: &[WithConstraint]) -> ModTy {
        let named = if let ModTypeKind::Path(path) = &base.kind { Some(self.named_module_type(path)) } else { None };
        let template =
            named.unwrap_or_else(|| Some(self.template(Name::default(), |this| this.read_module_type(base))));
        let Some(mut template) = template else { return ModTy::Unknown };
        let mut renaming = Renaming::default();
        let mut edits = Vec::new();
        for constraint in constraints {
            let namespace = match constraint.value {
                WithValue::Type(_) => Namespace::Type,
                WithValue::Module(_) => Namespace::Module,
                WithValue::ModType(_) => Namespace::ModuleType,
            };
            let way = steps(&constraint.target);
            let Some(target) = self.member_at(&template.ty, namespace, &way) else {
                let name = way.iter().map(Name::as_str).collect::<Vec<_>>().join(".");
                self.report(constraint.target.span, Mend::Never, |_| Problem::Missing { namespace, name });
                continue;
            };
            if namespace == Namespace::Type
                && matches!(self.member_at(&template.ty, Namespace::Class, &way), Some(Entry::Class(_)))
            {
                self.breach(constraint.target.span, ModuleRule::ConstrainedClass);
            }
            let replacement = self.constrain((constraint, constraints.len() == 1), &target, &template, &mut renaming);
            let changed = if namespace == Namespace::Module { &way[..] } else { &way[..way.len() - 1] };
            for (alias, below) in self.aliases_into(&template.ty, changed) {
                match &replacement {
                    Some(Entry::Module(actual)) if namespace == Namespace::Module => {
                        let entry = if below.is_empty() {
                            replacement.clone()
                        } else {
                            self.member_at(actual, namespace, &below)
                        };
                        edits.push((namespace, vec![alias], Some(entry.unwrap_or(Entry::Unknown))));
                    }
                    _ if constraint.substitute && below.is_empty() => {
                        self.breach(constraint.target.span, ModuleRule::SubstitutionInAliased)
                    }
                    _ => {}
                }
            }
            let is_inside_alias = constraint.substitute
                && namespace == Namespace::Module
                && self.aliases_into(&template.ty, &way[..way.len() - 1]).iter().any(|(_, below)| below.is_empty());
            if is_inside_alias {
                self.breach(constraint.target.span, ModuleRule::SubstitutionInAliased);
            }
            if constraint.substitute || replacement.is_some() {
                edits.push((namespace, way, replacement.filter(|_| !constraint.substitute)));
            }
        }
        for (namespace, way, replacement) in edits {
            template.ty = edited(&template.ty, namespace, &way, replacement.as_ref());
        }
        self.instance(&template, renaming)
    }

    /// The aliases in `ty` of its module at `way` and of the modules in that, each with the further steps to its target.
    fn aliases_into(&mut self, ty: &ModTy, way: &[Name]) -> Vec<(Name, Vec<Name>)> {
        let (ModTy::Signature(signature), Some(Entry::Module(ModTy::Signature(target)))) =
            (ty, self.member_at(ty, Namespace::Module, way))
        else {
            return Vec::new();
        };
        let module = |binding: &Binding| {
            if let (Some((_, name)), Entry::Module(ModTy::Signature(inner))) = (binding.key, &binding.entry) {
                Some((name, inner.clone()))
            } else {
                None
            }
        };
        let inside = target
            .scope
            .visible()
            .filter(|it| !it.borrowed)
            .filter_map(module)
            .map(|(name, inner)| (vec![name], inner));
        let targets: Vec<(Vec<Name>, Rc<Signature>)> = inside.chain([(Vec::new(), target.clone())]).collect();
        let aliases =
            signature.scope.visible().filter(|it| it.borrowed).filter_map(module).filter(|(name, _)| *name != way[0]);
        aliases
            .filter_map(|(name, own)| Some((name, targets.iter().find(|(_, it)| Rc::ptr_eq(it, &own))?.0.clone())))
            .collect()
    }

    /// `:=` has replaced the module type `stamp` by one that has no name.
    pub(super) fn check_unpacked(&mut self, signature: &ModTy, stamp: Stamp, span: TextRange) {
        if packs(signature, stamp) {
            self.breach(span, ModuleRule::SubstitutionInPackage);
        }
    }

    /// A type that has constructors or fields can be made equal only to one that has the same.
    fn check_same_names(&mut self, with: &WithConstraint, stamp: Stamp, new: &Def) {
        let (Some(old), Some(other)) = (self.def(stamp), new.renames().and_then(|it| self.def(it))) else { return };
        let differs = |(x, y): (&Rc<Constructor>, &Rc<Constructor>)| {
            x.arity() != y.arity() || x.scheme.surely_differs_from(&y.scheme, 1)
        };
        let is_other =
            old.part_names() != other.part_names() || old.constructors().iter().zip(other.constructors()).any(differs);
        if !old.part_names().is_empty() && !other.part_names().is_empty() && is_other {
            self.report(with.target.span, Mend::Never, |_| Problem::Differs {
                namespace: Namespace::Type,
                name: with.target.name.to_string(),
            });
        }
    }

    /// Adds one constraint to `renaming`. Returns what replaces its target, if anything does.
    fn constrain(
        &mut self,
        (with, is_alone): (&WithConstraint, bool),
        target: &Entry,
        template: &Template,
        renaming: &mut Renaming,
    ) -> Option<Entry> {
        match (&with.value, target) {
            (WithValue::Type(decl), &Entry::Def(stamp)) => {
                let mut def = self.type_definition(decl, stamp);
                // What was the rest of a private row is now part of another type.
                if let Some(row) =
                    self.def(stamp).and_then(|old| old.private_row()).filter(|row| template.bound.contains(row))
                {
                    renaming.map.insert(row, Stamp::UNKNOWN);
                }
                self.check_same_names(with, stamp, &def);
                let takes = self.def(stamp).map_or(def.arity(), |old| old.arity());
                if takes != def.arity() {
                    self.report(with.target.span, Mend::Never, |_| Problem::TypeArity {
                        name: with.target.name,
                        takes,
                        given: def.arity(),
                    });
                    renaming.map.insert(stamp, Stamp::UNKNOWN);
                } else if let Some(same) = def.renames().filter(|_| with.substitute) {
                    renaming.map.insert(stamp, same);
                } else {
                    def.variance = super::variance::computed(&self.types, &def).map_or(def.variance, Vec::into);
                    self.check_promises(decl, &def.variance);
                    let is_renaming = def
                        .scheme
                        .root_stamp(def.arity())
                        .and_then(|it| self.def(it))
                        .is_some_and(|it| it.is_constrained() && it.arity() == def.arity());
                    if with.substitute
                        && !is_renaming
                        && (def.is_constrained() || self.def(stamp).is_some_and(|old| old.is_constrained()))
                    {
                        self.breach(with.target.span, ModuleRule::SubstitutionOfConstrained);
                    }
                    renaming.manifests.insert(stamp, Def { hidden: with.substitute, ..def });
                }
                None
            }
            (WithValue::Module(path), Entry::Module(declared)) => {
                let actual = self.module_at(path, with.target.span);
                let mut pairs = Vec::new();
                self.check_names(&actual, declared, with.target.span);
                self.pair(&actual, declared, &template.bound, &mut pairs);
                renaming.map.extend(self.with_rows(&pairs, with.target.span));
                Some(Entry::Module(actual))
            }
            (WithValue::ModType(ty), &Entry::Def(stamp)) => {
                if with.substitute && !matches!(ty.kind, ModTypeKind::Path(_)) {
                    self.check_unpacked(&template.ty, stamp, with.target.span);
                }
                let new = self.template(Name::default(), |this| this.read_module_type(ty));
                // After another constraint, the old definition is no longer as it was written.
                let old = self.cx.store.module_type(stamp).filter(|_| is_alone && !self.definer.is_drafting());
                if let Some(old) = old {
                    self.check_equivalent(&new, &old, with.target.name, with.target.span);
                }
                let kind = DefKind::ModType(Some(new));
                let own = self.definer.add(Def { kind, ..Def::new(with.target.name, self.path, 0) });
                renaming.map.insert(stamp, own);
                None
            }
            _ => None,
        }
    }
}
