//! Declarations of types.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use syntax::Name;
use syntax::ast::{Ident, RowBound, RowField, TypeBody, TypeDecl, TypeExpr, TypeParam};

use super::report::Mend;
use super::{Infer, variance};
use crate::env::{Binding, Def, DefKind, Entry, Stamp};
use crate::ty::{ClashKind, Frozen, Head, Row, Scheme, Thaw, Ty, TyNode, Tys, Why};
use crate::{Cause, Namespace, Problem, TypeRule};

impl Infer<'_> {
    pub(super) fn declare_types(&mut self, decls: &[TypeDecl], recursive: bool, substitute: bool) {
        let (draft, start, mark) = (self.definer.draft(), self.scope.len(), self.definer.mark());
        let declare = |decl: &TypeDecl| {
            let stamp = self.definer.stamp(self.path, decl.name.name, 0);
            self.definer.define(stamp, Def::new(decl.name.name, self.path, decl.params.len()));
            stamp
        };
        let stamps: Vec<Stamp> = decls.iter().map(declare).collect();
        let names = decls.iter().zip(&stamps).map(|(decl, &stamp)| Binding {
            exported: !substitute,
            ..Binding::new(Namespace::Type, decl.name.name, Entry::Def(stamp))
        });
        let mut bindings: Vec<Binding> = names.collect();
        if recursive && !substitute {
            self.scope.extend(bindings.iter().cloned());
            self.group.clone_from(&stamps);
        }
        // A row that includes another type's needs that expanded, which may take a later type of the group.
        let item = self.cx.item;
        let includes = |node| matches!(item.as_type(node), Some(TypeExpr::Variant { fields, .. }) if fields.iter().any(|it| matches!(it, RowField::Inherit(_))));
        if self.group.len() > 1
            && decls.iter().filter_map(|decl| decl.manifest).any(|ty| item.subtree(ty).any(includes))
        {
            let unchecked = self.types.unchecked.clone();
            self.quietly(|this| {
                for (decl, &stamp) in decls.iter().zip(&stamps) {
                    let def = this.type_definition(decl, stamp);
                    this.definer.define(stamp, def);
                }
            });
            self.types.unchecked = unchecked;
        }
        for (decl, &stamp) in decls.iter().zip(&stamps) {
            let def = Def { hidden: substitute, ..self.type_definition(decl, stamp) };
            if substitute && def.is_constrained() && def.scheme.root_stamp(def.arity()).is_none() {
                self.breach(decl.name.span, TypeRule::SubstitutionWithConstraints);
            }
            let part = |namespace, (index, name)| Binding::new(namespace, name, Entry::Part(stamp, index));
            bindings.extend(
                (0..).zip(def.constructors().iter().map(|it| it.name)).map(|it| part(Namespace::Constructor, it)),
            );
            bindings.extend((0..).zip(def.fields().iter().map(|it| it.name)).map(|it| part(Namespace::Field, it)));
            self.definer.define(stamp, def);
        }
        self.scope.truncate(start);
        self.group.clear();
        self.check_distinct_names(Namespace::Type, decls.iter().map(|decl| decl.name));
        decls.iter().zip(&stamps).for_each(|(decl, &stamp)| self.check_cycle(decl.name.span, stamp, &stamps));
        self.settle_variance(decls, &stamps, mark);
        for (decl, &stamp) in decls.iter().zip(&stamps) {
            self.comparing(|this| {
                this.check_reexport(decl, stamp);
                this.check_constraints(decl, stamp);
                this.check_representation(decl, stamp);
                this.check_parameters(decl, stamp);
                this.check_bound_rows(decl, stamp, decls);
            });
        }
        let sealed = self.definer.seal(draft, bindings);
        self.scope.extend(sealed.iter().cloned());
        // Of two types of one group with the same constructor or field, the first has it here, and the last outside.
        let mut seen = FxHashSet::default();
        let repeated: FxHashSet<_> = sealed.iter().filter(|it| !seen.insert(it.key)).map(|it| it.key).collect();
        let again = sealed.iter().rev().filter(|binding| repeated.contains(&binding.key));
        self.scope.extend(again.map(|binding| Binding { exported: false, ..binding.clone() }));
    }

    /// Runs `work` one level deeper, with the parameters as the only type variables.
    pub(super) fn with_params<T>(&mut self, params: &[TypeParam], work: impl FnOnce(&mut Self, &[Ty]) -> T) -> T {
        let log = self.types.log.take();
        let result = self.with_type_vars(false, |this| {
            this.types.level += 1;
            let mut variable = |param: &TypeParam| match param.name {
                Some(name) => this.new_variable(name),
                None => this.types.fresh(),
            };
            let params: Tys = params.iter().map(&mut variable).collect();
            let result = work(this, &params);
            this.types.level -= 1;
            result
        });
        self.types.log = log;
        result
    }

    /// Freezes types inside [`Self::with_params`].
    pub(super) fn general_scheme(&mut self, roots: &[Ty]) -> Rc<Scheme> {
        self.types.level -= 1;
        let scheme = self.declared(roots);
        self.types.level += 1;
        Rc::new(scheme)
    }

    pub(super) fn type_definition(&mut self, decl: &TypeDecl, stamp: Stamp) -> Def {
        self.with_params(&decl.params, |this, params| {
            this.type_vars.are_parameters = true;
            for &(left, right) in &decl.constraints {
                let (first, second) = (this.read_type(left), this.read_type(right));
                // The type itself is not defined yet, so a constraint that mentions it cannot be judged.
                let mut is_circular = false;
                [first, second].into_iter().for_each(|ty| {
                    this.types.walk_apart(ty, |types, ty| is_circular |= types.stamp(ty) == Some(stamp))
                });
                if is_circular {
                    if this.types.unify(first, second, Why::NONE).is_err_and(|clash| clash.kind == ClashKind::Circular)
                    {
                        this.breach(decl.name.span, TypeRule::Cyclic(decl.name.name));
                    }
                } else {
                    this.expect(left, first, second)
                }
            }
            // A constraint of another type may bind a variable too, so those in a manifest with arguments are not checked.
            this.type_vars.closed = decl.constraints.is_empty() && !decl.private;
            let mut private = decl.private;
            let mut manifest = decl.manifest.map(|manifest| this.read_type(manifest));
            if let Some(row) = manifest.filter(|_| private).and_then(|ty| this.private_row(ty, decl, params)) {
                (manifest, private) = (Some(row), false);
            }
            let manifest = manifest.or_else(|| this.anchored(decl, params));
            this.type_vars.closed = decl.constraints.is_empty();
            let own = this.types.con(stamp, params);
            let mut is_flat = None;
            let kind = match &decl.body {
                TypeBody::Abstract => DefKind::Abstract,
                TypeBody::Extensible => DefKind::Extensible,
                TypeBody::Record(fields) => {
                    let types: Tys = fields.iter().map(|field| this.read_type(field.ty)).collect();
                    // The other types of a group may not be defined yet.
                    is_flat = (!decl.is_unboxed && this.group.len() < 2).then(|| this.is_flat(&types)).flatten();
                    DefKind::Record(this.fields(fields, own, &types))
                }
                TypeBody::Variant(constructors) => {
                    this.check_distinct_names(Namespace::Constructor, constructors.iter().map(|it| it.name));
                    DefKind::Variant(constructors.iter().filter_map(|it| this.constructor(it, own, private)).collect())
                }
            };
            let roots: Tys = params.iter().copied().chain(manifest).collect();
            Def {
                variance: decl.params.iter().map(variance::promised).collect(),
                scheme: this.general_scheme(&roots),
                kind,
                private,
                is_flat,
                is_unboxed: decl.is_unboxed,
                is_immediate: decl.is_immediate,
                external: decl.external,
                injective: decl.params.iter().take(64).rev().fold(0, |bits, it| bits << 1 | u64::from(it.injective)),
                ..Def::new(decl.name.name, this.path, 0)
            }
        })
    }

    /// The rest of `private [> …]` or `private < …; .. >` is an abstract type.
    fn private_row(&mut self, manifest: Ty, decl: &TypeDecl, params: &[Ty]) -> Option<Ty> {
        let ty = self.types.find(manifest);
        let mut written = decl.manifest?;
        while let TypeExpr::Alias { ty, .. } = *self.cx.item.type_expr(written) {
            written = ty;
        }
        let is_open = matches!(
            self.cx.item.type_expr(written),
            TypeExpr::Object { open: true, .. }
                | TypeExpr::Variant { bound: RowBound::AtLeast | RowBound::AtMost { .. }, .. }
        );
        if is_open && self.types.row(ty).is_some_and(|row| row.rest == Ty::NIL) {
            self.breach(written, TypeRule::StaticPrivateRow);
        }
        let row = self.types.row(ty).filter(|row| self.types.is_var(row.rest))?;
        let stamp = self.definer.stamp(self.path, Name::from(&format!("{}#row", decl.name.name)), 0);
        self.definer.define(stamp, Def::new(decl.name.name, self.path, params.len()));
        // A recursive module has the row twice, once as it is declared.
        let is_anchored = self.enclosure().anchor.is_some();
        let rest = if is_anchored {
            self.types.unknown(Cause::Unmodelled, decl.name.span)
        } else {
            self.types.con(stamp, params)
        };
        let fixed = self.types.add_row(Row { rest, ..row });
        self.types.set(ty, TyNode::Link(fixed, Why::NONE));
        Some(fixed)
    }

    /// In the body of a recursive module `M`, a new type `t` is the same as `M.t`.
    fn anchored(&mut self, decl: &TypeDecl, params: &[Ty]) -> Option<Ty> {
        let anchor = self.enclosure().anchor.clone()?;
        let steps: Vec<Name> = self.path.split('.').map(Name::from).chain([decl.name.name]).collect();
        (0..steps.len()).find_map(|start| {
            let Entry::Def(stamp) = self.member_at(&anchor, Namespace::Type, &steps[start..])? else { return None };
            let def = self.def(stamp).filter(|def| def.path == self.path && def.arity() == params.len())?;
            let is_abstract = |def: &Def| !def.has_manifest();
            let is_alias = def
                .renames()
                .filter(|it| !it.is_predefined())
                .and_then(|it| self.def(it))
                .is_some_and(|it| is_abstract(&it) && it.name == def.name && it.path == def.path);
            (is_abstract(&def) || is_alias).then(|| self.types.con(stamp, params))
        })
    }

    /// `type t = M.t = A | B` must repeat the definition.
    fn check_reexport(&mut self, decl: &TypeDecl, stamp: Stamp) {
        let is_reexport = |def: &Rc<Def>| decl.manifest.is_some() && !matches!(def.kind, DefKind::Abstract);
        let Some(def) = self.def(stamp).filter(is_reexport) else { return };
        let Some(original) = def.scheme.root_stamp(def.arity()).and_then(|original| self.def(original)) else { return };
        let Frozen::App(_, kids) = def.scheme.nodes[def.scheme.edges[def.arity()] as usize] else { return };
        let has_same_parameters = def.is_constrained() && original.arity() == def.arity()
            || def.scheme.edges[kids.range()] == def.scheme.edges[..def.arity()];
        let is_hidden = matches!(original.kind, DefKind::Abstract)
            && (original.has_manifest() && !matches!(def.kind, DefKind::Extensible) || self.definer.is_redrafting());
        if !(is_hidden || has_same_parameters && self.same_kind(&original, &def)) {
            let (name, original) = (decl.name.name, self.printer().qualified(&original));
            self.breach(decl.name.span, TypeRule::ReexportDiffers { name, original });
        }
    }

    /// An open row has a variable, which must be a parameter. So must one that only a `constraint` mentions.
    fn check_bound_rows(&mut self, decl: &TypeDecl, stamp: Stamp, group: &[TypeDecl]) {
        let Some(def) = self.def(stamp).filter(|_| !decl.private && !self.definer.is_redrafting()) else { return };
        // A constraint that mentions the type's own group may bind a variable in ways that are not followed.
        let item = self.cx.item;
        let is_own = |id| match item.as_type(id) {
            Some(TypeExpr::Constr { name, .. }) => group.iter().any(|it| it.name.name == name.name),
            _ => false,
        };
        let mut sides = decl.constraints.iter().flat_map(|&(left, right)| [left, right]);
        if sides.any(|side| item.subtree(side).any(is_own)) {
            return;
        }
        let has_unbound = |(scheme, params): (&Rc<Scheme>, usize)| {
            let is_var = |edge: usize| scheme.nodes[scheme.edges[edge] as usize] == Frozen::Var;
            let is_open =
                |node: &Frozen| matches!(node, Frozen::App(Head::Row(_), kids) if is_var(kids.range().end - 1));
            let is_loose = |node: &Frozen| is_open(node) || *node == Frozen::Var && !decl.constraints.is_empty();
            scheme.nodes.iter().any(is_loose) && {
                let (bound, used) = (scheme.reachable(0..params), scheme.reachable(params..scheme.roots));
                used.difference(&bound).any(|&node| is_loose(&scheme.nodes[node as usize]))
            }
        };
        let constructors = def.constructors().iter().filter(|it| !it.is_gadt).map(|it| &it.scheme);
        let parts = constructors.chain(def.fields().iter().map(|it| &it.scheme)).map(|scheme| (scheme, 1));
        if !def.scheme.has_unknown() && parts.chain([(&def.scheme, def.arity())]).any(has_unbound) {
            self.breach(decl.name.span, TypeRule::UnboundVariable);
        }
    }

    /// The arguments that a declaration gives to types with constraints, now that all of its group are defined.
    fn check_constraints(&mut self, decl: &TypeDecl, stamp: Stamp) {
        let Some(def) = self.def(stamp).filter(|_| !self.definer.is_redrafting()) else { return };
        for scheme in def.schemes() {
            let is_constrained = |this: &Self, stamp: Stamp| this.def(stamp).filter(|def| def.is_constrained());
            if !scheme.stamps().any(|stamp| is_constrained(self, stamp).is_some()) {
                continue;
            }
            let instance = self.types.thaw(scheme, Thaw { rigid: true, ..Thaw::default() });
            for node in 0..scheme.nodes.len() {
                let Some(used) = scheme
                    .stamp(node)
                    .filter(|&it| it != stamp || def.has_manifest())
                    .and_then(|stamp| is_constrained(self, stamp))
                else {
                    continue;
                };
                let (args, params) = (self.types.args(instance.node(node as u32)), self.types.instance(&used.scheme));
                if !args.iter().zip(params).all(|(&arg, param)| self.types.unify(arg, param, Why::NONE).is_ok()) {
                    return self.breach(decl.name.span, TypeRule::ConstraintNotMet(used.name));
                }
            }
        }
    }

    pub(super) fn check_distinct_names(&mut self, namespace: Namespace, names: impl Iterator<Item = Ident>) {
        let mut seen = FxHashSet::default();
        for Ident { name, span } in names.filter(|ident| !seen.insert(ident.name)) {
            self.report(span, Mend::Never, |_| Problem::Duplicate { namespace, name });
        }
    }
}
