//! Constructors of variants, in expressions and patterns, and the choice among those of one name.

use std::rc::Rc;

use syntax::Name;
use syntax::ast::{Expr, ExprId, Pat, PatId, Path};

use super::pattern::PatternBinds;
use super::report::{AnyId, Mend};
use super::{Infer, Resolved, spelling};
use crate::compiler::Change;
use crate::env::{Binding, Constructor, Def, DefKind, Entry, Stamp};
use crate::ty::{Head, Thaw, Ty, TyNode, Tys, Why};
use crate::{Cause, ExprRule, Namespace, Problem};

/// What is known of a type in time to choose a constructor or a field by it.
pub(super) enum Known {
    Nothing,
    /// It is the unknown type, which may have any constructor or field.
    Anything(Ty),
    Declared(Stamp, Rc<Def>, Why),
}

/// A constructor, and why it is the one.
pub(super) type ChosenConstructor = (Rc<Constructor>, Why);

impl Infer<'_> {
    /// The first definition on the way through `ty`'s abbreviations that is not abstract.
    pub(super) fn known(&mut self, ty: Ty) -> Known {
        let (mut ty, mut why) = self.types.resolve(ty, Why::NONE);
        for _ in 0..100 {
            if ty.is_unknown() {
                return Known::Anything(ty);
            }
            if let Some((stamp, def)) = self.types.stamp(ty).and_then(|stamp| Some((stamp, self.def(stamp)?)))
                && !matches!(def.kind, DefKind::Abstract)
            {
                return Known::Declared(stamp, def, why);
            }
            let Some(next) = self.types.unfold(ty) else { break };
            (ty, why) = self.types.resolve(next, why);
        }
        Known::Nothing
    }

    pub(super) fn constructor_of(&self, entry: &Entry) -> Option<Rc<Constructor>> {
        match entry {
            Entry::Part(stamp, index) => self.def(*stamp)?.constructors().get(*index as usize).cloned(),
            Entry::Extension(constructor) => Some(constructor.clone()),
            _ => None,
        }
    }

    /// The unknown type if the constructor is unknown, or after an error.
    pub(super) fn choose_constructor(
        &mut self,
        id: impl AnyId,
        path: &Path,
        expected: Ty,
    ) -> Result<ChosenConstructor, Ty> {
        let chosen = self.find_constructor(id, path, expected);
        match &chosen {
            Ok((constructor, _)) => self.note_resolved(id, || Some(Resolved::Constructor(constructor.clone()))),
            Err(_) => self.note_missing(id, path),
        }
        chosen
    }

    fn find_constructor(&mut self, id: impl AnyId, path: &Path, expected: Ty) -> Result<ChosenConstructor, Ty> {
        let found = self.search_path(Namespace::Constructor, &path.modules, path);
        let (doubt, candidates, own) = (found.doubt(), found.visible(), self.at(id));
        let known = self.known(expected);
        let default = candidates.first().and_then(|entry| self.constructor_of(entry));
        let is_whole = doubt.is_none() && !candidates.iter().any(|entry| matches!(entry, Entry::Unknown));
        if let Known::Declared(stamp, def, why) = &known {
            let found = match (&def.kind, candidates.first()) {
                (_, Some(Entry::Part(owner, _))) if owner == stamp => default.clone(),
                (DefKind::Extensible, _) => self.candidate_of(&candidates, expected),
                // The expected type chooses only among the constructors that the named module has.
                _ if !path.modules.is_empty() && is_whole => self.candidate_of(&candidates, expected),
                _ => def.constructors().iter().find(|constructor| constructor.name == path.name).cloned(),
            };
            if let Some(found) = found {
                let is_default = default.as_ref().is_some_and(|default| Rc::ptr_eq(default, &found));
                let is_plain = is_default && candidates.len() == 1 && doubt.is_none();
                let why = if is_plain { own.doubted_like(*why) } else { self.types.whys.supported(own, *why) };
                return Ok((found, why));
            }
        }
        let hidden = self.types.whys.doubting_any(doubt);
        let own = own.doubted_like(hidden).doubted_like(self.types.guess(expected));
        match (known, default) {
            (Known::Anything(unknown), _) => Err(unknown),
            (_, Some(default)) if candidates.len() == 1 => Ok((default, own)),
            (Known::Declared(.., why), Some(default)) => Ok((default, self.types.whys.supported(own, why))),
            (_, Some(default)) => Ok((default, self.join(own, Why::GUESS))),
            (_, None) if !candidates.is_empty() => Err(self.types.unknown(Cause::UnknownName, path.span)),
            (Known::Declared(_, def, why), None) if path.modules.is_empty() && !def.constructors().is_empty() => {
                self.report_not_in_type(id, Namespace::Constructor, path.name, expected, why);
                Err(self.after_error())
            }
            (_, None) => Err(self.report_unbound_part(id, Namespace::Constructor, path, expected)),
        }
    }

    pub(super) fn report_not_in_type(&mut self, id: impl AnyId, namespace: Namespace, name: Name, ty: Ty, why: Why) {
        let own = self.at(id);
        let why = self.join(own, why);
        self.report(id, Mend::ByHoleIn(why), |this| {
            let expanded = this.types.expand(ty, Why::NONE).0;
            let def = this.types.stamp(expanded).and_then(|stamp| this.cx.store.get(stamp));
            let (similar, _) = spelling::similar(name, |consider| {
                let constructors = def.iter().flat_map(|def| def.constructors()).map(|it| it.name);
                constructors.chain(def.iter().flat_map(|def| def.fields()).map(|it| it.name)).for_each(consider);
            });
            let [ty] = this.show([ty]);
            Problem::NotInType { namespace, name, ty, similar }
        });
    }

    /// The first of `candidates` that builds the type `expected`.
    fn candidate_of(&mut self, candidates: &[Entry], expected: Ty) -> Option<Rc<Constructor>> {
        let wanted = self.types.expand(expected, Why::NONE).0;
        candidates.iter().find_map(|entry| {
            let constructor = self.constructor_of(entry)?;
            let result = self.types.instance(&constructor.scheme)[0];
            let result = self.types.expand(result, Why::NONE).0;
            (self.types.stamp(result) == self.types.stamp(wanted)).then_some(constructor)
        })
    }

    /// Gives `id` the constructor's result type, and returns the types of the arguments.
    pub(super) fn instantiate_constructor(
        &mut self,
        id: impl AnyId,
        (constructor, why): &ChosenConstructor,
        expected: Ty,
    ) -> Tys {
        let mut roots = self.types.instance(&constructor.scheme);
        self.expect_for(id, roots.remove(0), expected, *why);
        roots.into_iter().map(|arg| self.types.via(arg, *why)).collect()
    }

    fn report_arity(
        &mut self,
        id: impl AnyId,
        (constructor, why): &ChosenConstructor,
        given: usize,
        arg: Option<impl AnyId>,
    ) {
        // A pattern's argument can be mended by `_`. An expression's hole stands for one argument only.
        let matters = |&arg: &_| self.is_hole(arg) || !self.cx.item.is_expr(arg);
        let arg = arg.filter(matters).map_or(Why::NONE, |arg| self.at(arg));
        let why = self.join(*why, arg);
        self.report(id, Mend::ByHoleIn(why), |_| Problem::ConstructorArity {
            name: constructor.name,
            takes: constructor.arity(),
            given,
        });
    }

    pub(super) fn check_construct(&mut self, id: ExprId, path: &Path, arg: Option<ExprId>, expected: Ty) {
        let chosen = match self.choose_constructor(id, path, expected) {
            Ok(chosen) => chosen,
            Err(unknown) => {
                self.expect(id, unknown, expected);
                return arg.into_iter().for_each(|arg| self.check_expr(arg, unknown));
            }
        };
        let (item, constructor) = (self.cx.item, &chosen.0);
        let types = self.instantiate_constructor(id, &chosen, expected);
        let args = match arg.filter(|&arg| !self.is_hole(arg)).map(|arg| item.expr(arg)) {
            Some(Expr::Tuple(parts)) if types.len() > 1 => parts,
            _ => arg.as_slice(),
        };
        if args.len() != types.len() {
            self.report_arity(id, &chosen, args.len(), arg);
            arg.map(|arg| self.infer_expr(arg));
            return;
        }
        if let Some(arg) = arg.filter(|_| constructor.has_record)
            && (self.is_hole(arg) || !matches!(item.expr(arg), Expr::Record { .. } | Expr::Ident(_) | Expr::Opaque))
        {
            let why = if self.is_hole(arg) { self.at(arg) } else { Why::NONE };
            let why = self.join(chosen.1, why);
            self.report(id, Mend::ByHoleIn(why), |_| ExprRule::NeedsInlineRecord(constructor.name));
        }
        if let Some(arg) = arg.filter(|_| constructor.has_record) {
            self.check_known_record(arg, chosen.1);
        }
        if let Some(uses) = &mut self.uses {
            let owner = constructor.scheme.root_stamp(0).and_then(|stamp| self.cx.store.get(stamp));
            uses.unboxed.extend(owner.filter(|def| def.is_unboxed).map(|_| id));
        }
        if args.len() > 1 && args.iter().any(|&arg| matches!(item.expr(arg), Expr::Labelled { .. })) {
            self.report(id, Mend::ByHoleIn(chosen.1), |_| ExprRule::LabelledArguments(constructor.name));
        }
        args.iter().zip(types).for_each(|(&arg, ty)| self.check_argument(arg, ty));
        if constructor.private
            && !constructor
                .scheme
                .root_stamp(0)
                .and_then(|it| self.def(it))
                .is_some_and(|def| self.is_being_defined(&def))
        {
            self.report_private(id, expected, chosen.1);
        }
    }

    /// A name can stand for a constructor's record, or for the rest of one, only if a pattern has made it one.
    fn check_known_record(&mut self, arg: ExprId, why: Why) {
        let item = self.cx.item;
        let name = if let Expr::Record { base: Some(base), .. } = *item.expr(arg) { base } else { arg };
        let Expr::Ident(path) = item.expr(name) else { return };
        let unsure = match self.resolve(Namespace::Value, path)[..] {
            _ if self.is_hole(arg) || self.types.log.is_some() => None,
            _ if self.is_hole(name) => Some(Why::NONE),
            [Entry::Hole] => Some(Why::NONE),
            [Entry::Local(local)] => self.types.is_var(self.types.find(local.ty)).then_some(local.why),
            _ => None,
        };
        if let Some(unsure) = unsure {
            let own = self.at(name);
            let why = [own, unsure, Why::GUESS].into_iter().fold(why, |all, one| self.join(all, one));
            self.report(name, Mend::ByHoleIn(why), |_| ExprRule::NotAnInlineRecord);
        }
    }

    /// Whether this is a recursive module's type as its signature has it, seen from inside that module.
    pub(super) fn is_being_defined(&mut self, def: &Def) -> bool {
        def.is_declared_around(self.path) && self.enclosure().anchor.is_some()
    }

    /// The record of a constructor can only be looked into, or given to a constructor again.
    pub(super) fn check_inline_record_use(&mut self, id: ExprId, ty: Ty) {
        let stamp = self.types.stamp(self.types.find(ty)).filter(|stamp| !stamp.is_predefined());
        if !stamp.and_then(|stamp| self.def(stamp)).is_some_and(|def| def.is_inline_record()) {
            return;
        }
        let item = self.cx.item;
        let is_allowed = match item.node(id).parent.and_then(|parent| item.as_expr(parent)) {
            Some(Expr::Field { .. }) => true,
            Some(Expr::Construct { name, .. }) => self.may_take_record(name),
            Some(Expr::SetField { record, .. }) => *record == id,
            Some(Expr::Record { base: Some(record), .. }) => {
                let around = item.node(id).parent.and_then(|record| item.as_expr(item.node(record).parent?));
                *record == id && matches!(around, Some(Expr::Construct { name, .. }) if self.may_take_record(name))
            }
            _ => false,
        };
        if !is_allowed {
            let own = self.at(id);
            let (_, why) = self.types.resolve(ty, own);
            self.report(id, Mend::ByHoleIn(why), |_| ExprRule::InlineRecordEscapes);
        }
    }

    /// Whether a constructor of this name has an inline record. One that is not in scope may.
    fn may_take_record(&mut self, path: &Path) -> bool {
        let candidates = self.resolve(Namespace::Constructor, path);
        candidates.is_empty() || candidates.iter().any(|it| self.constructor_of(it).is_none_or(|it| it.has_record))
    }

    pub(super) fn report_private(&mut self, id: impl AnyId, ty: Ty, why: Why) {
        self.report(id, Mend::ByHoleIn(why), |this| {
            let [ty] = this.show([ty]);
            Problem::Private(ty)
        });
    }

    /// Like [`Self::instantiate_constructor`] in a pattern, where a GADT's constructor brings new types and equations.
    pub(super) fn match_constructor(
        &mut self,
        id: PatId,
        chosen: &ChosenConstructor,
        expected: Ty,
        bound: &mut PatternBinds,
    ) -> Tys {
        let constructor = &chosen.0;
        if !constructor.is_gadt {
            return self.instantiate_constructor(id, chosen, expected);
        }
        let instance = self.types.thaw(&constructor.scheme, Thaw::default());
        for &index in &constructor.existentials {
            let name = Name::from(&format!("${}", constructor.name));
            self.types.set(instance.node(index), TyNode::rigid(name, self.types.level));
        }
        let (mut roots, why) = (instance.roots, self.join(chosen.1, Why::GUESS));
        let result = roots.remove(0);
        self.types.reader.path = self.path;
        if !std::mem::replace(&mut bound.has_branched, true) {
            self.types.branch(&bound.open);
        }
        // An equation may tell the type's arguments, but never which type it is.
        let args = self.types.fresh_many(self.types.args(result).len());
        let head = self.types.stamp(result).map_or(result, |stamp| self.types.con(stamp, &args));
        let matched = match bound.is_definition {
            true => self.types.unify(result, expected, why),
            false if self.types.log.is_some() => self.types.refine(result, expected, why),
            false => self.types.unify(head, expected, why).and_then(|()| self.types.refine(result, expected, why)),
        };
        if let Err(clash) = matched {
            self.report_clash(id, result, expected, clash);
        }
        roots.into_iter().map(|arg| self.types.via(arg, why)).collect()
    }

    pub(super) fn check_constructor_pattern(
        &mut self,
        id: PatId,
        (path, names, arg): (&Path, &[Name], Option<PatId>),
        expected: Ty,
        alias: Option<Ty>,
        bound: &mut PatternBinds,
    ) -> bool {
        let first_new = self.types.fresh();
        if !names.is_empty() && !arg.is_some_and(|arg| matches!(self.cx.item.pat(arg), Pat::Constraint { .. })) {
            self.breach(id, ExprRule::NamedTypesNeedAnnotation);
        }
        let others = bound.others.len();
        for &name in names {
            let binding = Binding::new(Namespace::Type, name, Entry::Abstract(self.types.fresh()));
            bound.others.push(binding.clone());
            self.scope.push(binding);
        }
        let is_rebuilt = match self.choose_constructor(id, path, expected) {
            Ok(chosen) => self.check_constructor_arguments(id, (&chosen, arg), expected, alias, bound),
            Err(unknown) => {
                self.meet_unknown_pattern(id, unknown, expected);
                arg.into_iter().for_each(|arg| self.check_pattern(arg, unknown, bound));
                false
            }
        };
        let named: Vec<Ty> = bound.others[others..][..names.len()]
            .iter()
            .filter_map(|it| if let Entry::Abstract(ty) = it.entry { Some(self.types.find(ty)) } else { None })
            .collect();
        let is_loose = |(index, ty): (usize, &Ty)| {
            let is_own = matches!(self.types.node(*ty), TyNode::Rigid { .. }) && *ty > first_new;
            !ty.is_unknown() && (!is_own || named[..index].contains(ty))
        };
        if self.cx.holes.is_empty() && self.types.is_sure() && named.iter().enumerate().any(is_loose) {
            self.breach(id, ExprRule::NamedTypeIsNoExistential);
        }
        is_rebuilt
    }

    fn check_constructor_arguments(
        &mut self,
        id: PatId,
        (chosen, arg): (&ChosenConstructor, Option<PatId>),
        expected: Ty,
        alias: Option<Ty>,
        bound: &mut PatternBinds,
    ) -> bool {
        let types = self.match_constructor(id, chosen, expected, bound);
        bound.constructors.push((id, chosen.0.clone()));
        bound.existential = bound.existential.or((!chosen.0.existentials.is_empty()).then_some(id));
        let written = arg.map(|arg| if self.is_hole(arg) { &Pat::Any } else { self.cx.item.pat(arg) });
        let parts = match written {
            Some(Pat::Tuple(parts)) if types.len() > 1 => parts,
            _ => arg.as_slice(),
        };
        if let (Some(arg), Some(Pat::Constraint { .. }), true) = (arg, written, chosen.0.has_record) {
            self.breach(arg, ExprRule::AnnotatedInlineRecord);
        }
        let is_whole = types.len() > 1 && matches!(written, Some(Pat::Constraint { .. }));
        if parts.len() != types.len() && !is_whole && written != Some(&Pat::Any) {
            self.report_arity(id, chosen, parts.len(), arg);
            let any = self.types.fresh();
            arg.into_iter().for_each(|arg| self.check_pattern(arg, any, bound));
            return false;
        }
        let is_general = !chosen.0.private
            && (chosen.0.existentials.is_empty() || self.cx.options.compiler.may_have(Change::EXISTENTIAL_ALIASES));
        let aliases = alias.filter(|_| is_general).map(|alias| self.instantiate_constructor(id, chosen, alias));
        if parts.len() == types.len() {
            self.check_subpatterns(parts, &types, aliases.as_ref(), bound);
        } else {
            let whole = self.types.app(Head::Tuple, &types);
            let rebuilt = aliases.as_ref().map(|aliases| self.types.app(Head::Tuple, aliases));
            arg.into_iter().for_each(|arg| self.check_aliased_pattern(arg, whole, rebuilt, bound));
        }
        aliases.is_some()
    }
}
