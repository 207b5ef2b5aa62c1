//! Declarations of types, exceptions and other extensions.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use syntax::ast::{ConstructorArgs, ConstructorDecl, FieldDecl, Ident, Path, TypeBody, TypeDecl, TypeParam};
use syntax::{Name, TextRange};

use super::report::Mend;
use super::{Infer, variance};
use crate::Cause;
use crate::env::{Binding, Constructor, Def, DefKind, Entry, Field, Stamp, Variance};
use crate::ty::{Frozen, Row, Scheme, Ty, TyNode, Tys, Why};
use crate::{Namespace, Problem};

/// The name under which a recursive module's body finds its own signature.
pub(super) const ANCHOR: &str = "*anchor*";

/// The nodes under the given roots of a scheme.
fn reachable(scheme: &Scheme, roots: std::ops::Range<usize>) -> FxHashSet<u32> {
    let (mut seen, mut pending) = (FxHashSet::default(), scheme.edges[roots].to_vec());
    while let Some(node) = pending.pop() {
        if let (true, Frozen::App(_, kids)) = (seen.insert(node), &scheme.nodes[node as usize]) {
            pending.extend(&scheme.edges[kids.range()]);
        }
    }
    seen
}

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
        }
        for (decl, &stamp) in decls.iter().zip(&stamps) {
            let def = Def { hidden: substitute, ..self.type_definition(decl, stamp) };
            let part = |namespace, (index, name)| Binding::new(namespace, name, Entry::Part(stamp, index));
            bindings.extend(
                (0..).zip(def.constructors().iter().map(|it| it.name)).map(|it| part(Namespace::Constructor, it)),
            );
            bindings.extend((0..).zip(def.fields().iter().map(|it| it.name)).map(|it| part(Namespace::Field, it)));
            self.definer.define(stamp, def);
        }
        self.scope.truncate(start);
        self.check_distinct_names(Namespace::Type, decls.iter().map(|decl| decl.name));
        decls.iter().zip(&stamps).for_each(|(decl, &stamp)| self.check_cycle(decl, stamp));
        self.settle_variance(decls, &stamps, mark);
        decls.iter().zip(&stamps).for_each(|(decl, &stamp)| self.check_reexport(decl, stamp));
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
            for &(left, right) in &decl.constraints {
                let (first, second) = (this.read_type(left), this.read_type(right));
                this.expect(left, first, second);
            }
            // A constraint of another type may bind a variable too, so those in a manifest with arguments are not checked.
            this.type_vars.closed = decl.constraints.is_empty() && !decl.private;
            let mut private = decl.private;
            let mut manifest = decl.manifest.map(|manifest| this.read_type(manifest));
            if let Some(row) = manifest.filter(|_| private).and_then(|ty| this.private_row(ty, decl.name.span)) {
                (manifest, private) = (Some(row), false);
            }
            let manifest = manifest.or_else(|| this.anchored(decl, params));
            let own = this.types.con(stamp, params);
            let kind = match &decl.body {
                TypeBody::Abstract => DefKind::Abstract,
                TypeBody::Extensible => DefKind::Extensible,
                TypeBody::Record(fields) => {
                    let types: Tys = fields.iter().map(|field| this.read_type(field.ty)).collect();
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
                ..Def::new(decl.name.name, this.path, 0)
            }
        })
    }

    /// `private [> …]` and `private < …; .. >` agree with any row that has the same types for their fields.
    fn private_row(&mut self, manifest: Ty, span: TextRange) -> Option<Ty> {
        let ty = self.types.find(manifest);
        let row = self.types.row(ty).filter(|row| self.types.is_var(row.rest))?;
        let rest = self.types.unknown(Cause::Unmodelled, span);
        let vague = self.types.add_row(Row { rest, ..row });
        self.types.set(ty, TyNode::Link(vague, Why::NONE));
        Some(vague)
    }

    /// In the body of a recursive module `M`, a new type `t` is the same as `M.t`.
    fn anchored(&mut self, decl: &TypeDecl, params: &[Ty]) -> Option<Ty> {
        let Entry::Module(anchor) = self.candidates(Namespace::Class, ANCHOR.into()).pop()? else { return None };
        let steps: Vec<Name> = self.path.split('.').map(Name::from).chain([decl.name.name]).collect();
        (0..steps.len()).find_map(|start| {
            let Entry::Def(stamp) = self.member_at(&anchor, Namespace::Type, &steps[start..])? else { return None };
            let def = self.def(stamp).filter(|def| def.path == self.path && def.arity() == params.len())?;
            (!def.has_manifest()).then(|| self.types.con(stamp, params))
        })
    }

    /// `type t = M.t = A | B` must repeat the definition.
    fn check_reexport(&mut self, decl: &TypeDecl, stamp: Stamp) {
        let is_reexport = |def: &Rc<Def>| decl.manifest.is_some() && !matches!(def.kind, DefKind::Abstract);
        let Some(def) = self.def(stamp).filter(is_reexport) else { return };
        let Some(original) = def.scheme.root_stamp(def.arity()).and_then(|original| self.def(original)) else { return };
        let log = self.types.log.take();
        self.types.level += 1;
        if !matches!(original.kind, DefKind::Abstract) && !self.same_kind(&original, &def) {
            let name = decl.name.name.to_string();
            self.report(decl.name.span, Mend::Never, |_| Problem::Differs { namespace: Namespace::Type, name });
        }
        self.types.level -= 1;
        self.types.log = log;
    }

    pub(super) fn check_distinct_names(&mut self, namespace: Namespace, names: impl Iterator<Item = Ident>) {
        let mut seen = FxHashSet::default();
        for Ident { name, span } in names.filter(|ident| !seen.insert(ident.name)) {
            self.report(span, Mend::Never, |_| Problem::Duplicate { namespace, name });
        }
    }

    fn fields(&mut self, decls: &[FieldDecl], record: Ty, types: &[Ty]) -> Rc<[Field]> {
        self.check_distinct_names(Namespace::Field, decls.iter().map(|field| field.name));
        let field = |(decl, &ty): (&FieldDecl, &Ty)| Field {
            name: decl.name.name,
            scheme: self.general_scheme(&[record, ty]),
            mutable: decl.mutable,
        };
        decls.iter().zip(types).map(field).collect()
    }

    /// `None` when it is another name for one that is unknown.
    fn constructor(&mut self, decl: &ConstructorDecl, own: Ty, private: bool) -> Option<Rc<Constructor>> {
        let name = decl.name.name;
        // A GADT's constructor has variables of its own.
        let outer = decl.result.map(|_| {
            let fresh = super::TypeVars { level: self.types.level, ..Default::default() };
            std::mem::replace(&mut self.type_vars, fresh)
        });
        let mut roots: Tys = smallvec::smallvec![decl.result.map_or(own, |result| self.read_type(result))];
        match &decl.args {
            ConstructorArgs::Tuple(args) => roots.extend(self.read_types(args)),
            ConstructorArgs::Record(fields) => roots.push(self.inline_record(name, fields, roots[0])),
            ConstructorArgs::Rebind(path) => {
                let entry = self.lookup(Namespace::Constructor, path).ok()?;
                return self
                    .constructor_of(&entry)
                    .map(|other| Rc::new(Constructor { name, ..Constructor::clone(&other) }));
            }
        }
        outer.into_iter().for_each(|outer| self.type_vars = outer);
        let scheme = self.general_scheme(&roots);
        let mut existentials = Vec::new();
        if decl.result.is_some() {
            let shown = reachable(&scheme, 0..1);
            let is_hidden = |node: &u32| scheme.nodes[*node as usize] == Frozen::Var && !shown.contains(node);
            existentials.extend((0..scheme.nodes.len() as u32).filter(is_hidden));
        }
        let (is_gadt, has_record) = (decl.result.is_some(), matches!(decl.args, ConstructorArgs::Record(_)));
        Some(Rc::new(Constructor { name, scheme, is_gadt, existentials: existentials.into(), has_record, private }))
    }

    /// A record type whose parameters are the variables of its fields.
    fn inline_record(&mut self, constructor: Name, decls: &[FieldDecl], result: Ty) -> Ty {
        let types: Tys = decls.iter().map(|field| self.read_type(field.ty)).collect();
        let mut params = Tys::new();
        let all = self.types.app(crate::ty::Head::Tuple, &types);
        self.types.walk(all, Why::NONE, |types, ty, _| {
            let is_param = types.is_var(types.row(ty).map_or(ty, |row| row.rest));
            params.extend(is_param.then_some(ty));
            !is_param
        });
        let owner = self.types.stamp(self.types.find(result)).and_then(|stamp| self.def(stamp));
        let name = Name::from(&format!("{}.{constructor}", owner.map_or("", |def| def.name.as_str())));
        let stamp = self.definer.stamp(self.path, name, 0);
        let own = self.types.con(stamp, &params);
        let kind = DefKind::Record(self.fields(decls, own, &types));
        self.definer.define(stamp, Def { kind, ..Def::new(name, self.path, params.len()) });
        own
    }

    /// An abbreviation may contain itself only inside an object or a polymorphic variant.
    fn check_cycle(&mut self, decl: &TypeDecl, stamp: Stamp) {
        let Some(def) = self.def(stamp).filter(|def| def.has_manifest()) else { return };
        if !def.is_constrained() && !def.is_regular(stamp) {
            self.report(decl.name.span, Mend::Never, |_| {
                Problem::Rule("a recursive abbreviation must use itself at its own parameters")
            });
        }
        let params = self.types.fresh_many(def.arity());
        let mut pending = vec![self.types.manifest(&def, &params)];
        for _ in 0..2_000 {
            let Some(ty) = pending.pop().map(|ty| self.types.find(ty)) else { return };
            if self.types.stamp(ty) == Some(stamp) {
                self.report(decl.name.span, Mend::Never, |_| {
                    Problem::Rule("a type abbreviation cannot contain itself")
                });
                let scheme = Rc::new(Scheme::unknown(self.after_error(), def.arity() + 1));
                return self.definer.define(stamp, Def { scheme, ..Def::clone(&def) });
            }
            // Only the types of this group can lead back to it, and other abbreviations can hide their arguments.
            let has_args = !self.types.args(ty).is_empty();
            let is_own = self.types.stamp(ty).is_some_and(|it| self.definer.owned.stamps().contains(&it));
            match (has_args || is_own).then(|| self.types.unfold(ty)).flatten() {
                Some(expansion) => pending.push(expansion),
                None if self.types.rectypes || self.types.row(ty).is_some() => {}
                None => pending.extend(self.types.args(ty)),
            }
        }
    }

    /// Computes the variance of the types defined since `mark`, to a fixed point.
    fn settle_variance(&mut self, decls: &[TypeDecl], stamps: &[Stamp], mark: usize) {
        let mut open: Vec<(Stamp, Def)> = Vec::new();
        for &stamp in &self.definer.owned.stamps()[mark..] {
            let def = self.def(stamp).filter(|def| def.arity() > 0 && variance::computed(&self.types, def).is_some());
            if let Some(def) = def.filter(|_| open.iter().all(|(known, _)| *known != stamp)) {
                open.push((stamp, Def { variance: vec![Variance::UNUSED; def.arity()].into(), ..Def::clone(&def) }));
            }
        }
        let mut changed = !open.is_empty();
        while std::mem::take(&mut changed) {
            open.iter().for_each(|(stamp, def)| self.definer.define(*stamp, def.clone()));
            for (_, def) in &mut open {
                let found = variance::computed(&self.types, def).unwrap_or_default();
                let found: Box<[Variance]> =
                    found.iter().zip(&def.variance).map(|(new, old)| new.union(*old)).collect();
                changed |= found != std::mem::replace(&mut def.variance, found.clone());
            }
        }
        for (stamp, def) in &open {
            let Some(decl) = stamps.iter().position(|own| own == stamp).map(|index| &decls[index]) else { continue };
            let promises = decl.params.iter().map(variance::promised);
            if promises.zip(&def.variance).any(|(promised, &found)| promised.union(found) != promised) {
                self.report(decl.name.span, Mend::Never, |_| {
                    Problem::Rule("a parameter's `+` or `-` must agree with how the type uses it")
                });
            }
        }
    }

    /// Adds constructors to the type at `path`, or else to `exn`.
    pub(super) fn declare_extensions(
        &mut self,
        target: Option<(&Path, &[TypeParam])>,
        private: bool,
        decls: &[ConstructorDecl],
        span: TextRange,
    ) {
        let draft = self.definer.draft();
        let bindings = self.with_params(target.map_or(&[], |(_, params)| params), |this, params| {
            let own = match target {
                Some((path, _)) => this.extensible(path, params, span),
                None => this.builtin(Stamp::EXN),
            };
            this.type_vars.closed = true;
            let mut bind = |decl: &ConstructorDecl| {
                let entry = this.constructor(decl, own, private).map_or(Entry::Unknown, Entry::Extension);
                Binding::new(Namespace::Constructor, decl.name.name, entry)
            };
            decls.iter().map(&mut bind).collect()
        });
        let sealed = self.definer.seal(draft, bindings);
        self.scope.extend(sealed);
    }

    fn extensible(&mut self, path: &Path, params: &[Ty], span: TextRange) -> Ty {
        let ty = self.named_type(path, None);
        let args = self.types.args(ty);
        if !ty.is_unknown() && args.len() != params.len() {
            self.report(span, Mend::Never, |_| Problem::TypeArity {
                name: path.name,
                takes: args.len(),
                given: params.len(),
            });
        }
        for (&arg, &param) in args.iter().zip(params) {
            let _ = self.types.unify(arg, param, Why::NONE);
        }
        match self.known(ty) {
            super::construct::Known::Anything(_) => {}
            super::construct::Known::Declared(_, def, _) if matches!(def.kind, DefKind::Extensible) => {}
            _ => self.report(span, Mend::Never, |_| Problem::Rule("only a type declared with `..` can be extended")),
        }
        ty
    }
}
