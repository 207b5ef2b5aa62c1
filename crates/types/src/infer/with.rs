//! The constraints of a module type: `with type`, `with module` and `with module type`.

use std::rc::Rc;

use syntax::ast::{ModType, ModTypeKind, Segment, TypeDecl, WithConstraint, WithValue};
use syntax::{Name, TextRange};

use super::matching::{MemberSite, Wanted};
use super::mod_path::dotted;
use super::mod_type::steps;
use super::{Infer, variance};
use crate::compiler::Change;
use crate::env::{
    Application, Binding, Def, DefKind, Entry, Mod, ModTy, Renamer, Renaming, Stamp, Template, join_path, own_bindings,
};
use crate::ty::{Frozen, Head};
use crate::{ModuleRule, Namespace, Problem, Shown};

/// What a constraint gives, which must be one of what the signature declares. The declaration may mention what other
/// constraints change, so the two are compared in the copy.
enum Check {
    /// `given` is `None` if it is the copy of the declared type.
    Def {
        given: Option<Stamp>,
        declared: Stamp,
        is_own: bool,
    },
    Module {
        given: Mod,
        declared: Mod,
        types: Vec<(Stamp, Stamp)>,
    },
}

/// The member that a constraint is about.
struct Target {
    entry: Entry,
    /// The signature declares it itself, and not by an alias or as another module's.
    is_own: bool,
    /// The modules on the way to it, from the root.
    owners: Vec<Stamp>,
}

fn namespace(with: &WithConstraint) -> Namespace {
    match with.value {
        WithValue::Type(_) => Namespace::Type,
        WithValue::Module(_) => Namespace::Module,
        WithValue::ModType(_) => Namespace::ModuleType,
    }
}

/// How many of the first constraints can be applied in one copy, as none changes what a later one is about.
fn independent(constraints: &[WithConstraint]) -> usize {
    let ways: Vec<Vec<Name>> = constraints.iter().map(|with| steps(&with.target)).collect();
    let overlap = |one: &[Name], other: &[Name]| one.iter().zip(other).all(|(x, y)| x == y);
    let depends = |index: usize| {
        // A module type that is given, by itself or in a module, may give the signature more members.
        let gives_members = |with: &WithConstraint| namespace(with) != Namespace::Type;
        namespace(&constraints[index - 1]) == Namespace::ModuleType
            || ways[index].len() > 1 && constraints[..index].iter().any(gives_members)
            || ways[..index].iter().any(|earlier| overlap(earlier, &ways[index]))
    };
    (1..constraints.len()).find(|&index| depends(index)).unwrap_or(constraints.len())
}

/// Each alias in a module type, with the module that it names.
fn aliases(ty: &ModTy) -> impl Iterator<Item = (Name, Stamp)> {
    own_bindings(ty).into_iter().filter(|binding| binding.borrowed).filter_map(|binding| match binding.entry {
        Entry::Module(module) => Some((binding.key?.1, module.id)),
        _ => None,
    })
}

impl Infer<'_> {
    pub(super) fn constrained(&mut self, base: &ModType, mut constraints: &[WithConstraint]) -> ModTy {
        let Some(mut template) = self.read_template(base) else { return ModTy::Unknown };
        loop {
            let (first, rest) = constraints.split_at(independent(constraints));
            if rest.is_empty() {
                return self.constrain_at_once(&template, first);
            }
            template = self.template(Name::default(), |this| this.constrain_at_once(&template, first));
            constraints = rest;
        }
    }

    fn constrain_at_once(&mut self, template: &Template, constraints: &[WithConstraint]) -> ModTy {
        let (bound, paths) = (vec![template.bound.clone()], (Name::default(), self.path));
        let mut renaming = Renaming { bound, paths, ..Renaming::default() };
        let mut add = |with| Some((with, self.add_constraint(&template.ty, with, &mut renaming)?));
        let checks: Vec<(&WithConstraint, Check)> = constraints.iter().filter_map(&mut add).collect();
        let (store, mut renamer) = (self.cx.store, Renamer::new(&mut self.definer, renaming));
        let ty = renamer.module_type(&template.ty, Stamp::ROOT);
        let (mut defs, mut modules) = (Vec::new(), Vec::new());
        for (with, check) in checks {
            match check {
                Check::Def { given, declared, is_own } => {
                    let copy = renamer.stamp(declared);
                    let wanted = store.get(declared).filter(|_| is_own).map(|def| renamer.def(&def));
                    defs.push((with, given.unwrap_or(copy), wanted.ok_or(copy)));
                }
                Check::Module { given, declared, types } => {
                    modules.push((with, given, Wanted::new(&mut renamer, store, &declared, &types)));
                }
            }
        }
        let applications = renamer.finish();
        for (with, given, wanted) in defs {
            let fits = match &wanted {
                Ok(def) => self.fit_def(given, def).is_ok(),
                &Err(other) => self.is_same_def(given, other),
            };
            if !fits {
                let manifests = wanted.ok().and_then(|declared| self.show_manifests(&declared, given));
                self.breach(with.target.span, ModuleRule::ConstraintDiffers { name: name_of(with), manifests });
            }
        }
        for (with, given, wanted) in modules {
            let path: Vec<Name> = with.target.modules.iter().map(|step| step.name).chain([with.target.name]).collect();
            self.check_wanted(&given, &wanted, MemberSite::inside(with.target.span, &path));
        }
        constraints.iter().for_each(|with| self.check_constrained(with, &ty, &applications));
        ty
    }

    /// The type that `declared` abbreviates, and the one that a constraint has `given` in its place.
    fn show_manifests(&mut self, declared: &Def, given: Stamp) -> Option<Box<[Shown; 2]>> {
        let def = self.def(given).filter(|_| declared.is_mere_abbreviation())?;
        let params = self.types.fresh_many(declared.arity());
        let given =
            if def.has_manifest() { self.types.manifest(&def, &params) } else { self.types.con(given, &params) };
        let declared = self.types.manifest(declared, &params);
        Some(Box::new(self.show([declared, given])))
    }

    fn target(&mut self, ty: &ModTy, with: &WithConstraint) -> Option<Target> {
        let (namespace, steps) = (namespace(with), steps(&with.target));
        let Some(mut way) = self.way_to(ty, namespace, &steps) else {
            self.breach(with.target.span, ModuleRule::NotInSignature { namespace, name: name_of(with) });
            return None;
        };
        if namespace == Namespace::Type && matches!(self.member_at(ty, Namespace::Class, &steps), Some(Entry::Class(_)))
        {
            self.breach(with.target.span, ModuleRule::ConstrainedClass);
        }
        let (is_own, entry) = (way.iter().all(|binding| !binding.borrowed), way.pop()?.entry);
        let id =
            |binding: &Binding| if let Entry::Module(module) = &binding.entry { module.id } else { Stamp::UNKNOWN };
        Some(Target { entry, is_own, owners: [Stamp::ROOT].into_iter().chain(way.iter().map(id)).collect() })
    }

    fn add_constraint(&mut self, ty: &ModTy, with: &WithConstraint, renaming: &mut Renaming) -> Option<Check> {
        let Target { entry, is_own, owners } = self.target(ty, with)?;
        let member = (*owners.last()?, namespace(with), with.target.name);
        if with.substitute && member.0 != Stamp::UNKNOWN {
            renaming.edits.insert(member, None);
            let is_changed = |(_, id): &(Name, Stamp)| is_own && owners[1..].contains(id);
            if let Some((alias, _)) = (owners.len() > 1).then(|| aliases(ty).find(is_changed)).flatten() {
                self.breach(with.target.span, ModuleRule::SubstitutionInAliased(alias));
            }
        }
        match (&with.value, entry) {
            (WithValue::Type(decl), Entry::Def(declared)) => self.add_type(with, decl, declared, is_own, renaming),
            (WithValue::Module(path), Entry::Module(declared)) => {
                let given = self.given_module(with, path, is_own);
                if !is_own {
                    self.check_alias(&given, &declared, with.target.name, MemberSite::at(with.target.span));
                    return None;
                }
                let bound = renaming.bound[0].clone();
                let pairing = self.definer.pair_module(&given, &declared, &|stamp| bound.contains(&stamp));
                let types = pairing.types.clone();
                renaming.replaced.extend(pairing);
                renaming.replaced.stamps.remove(&Stamp::UNKNOWN);
                renaming.replaced.modules.remove(&Stamp::UNKNOWN);
                renaming.edits.entry(member).or_insert_with(|| Some(Entry::Module(given.clone())));
                Some(Check::Module { given, declared, types })
            }
            (WithValue::ModType(written), Entry::Def(declared)) => {
                let given = self.module_type_definition(with.target.name, Some(written), with.substitute);
                renaming.replaced.stamps.insert(declared, given);
                if with.substitute && !matches!(written.kind, ModTypeKind::Path(_)) && self.packs(ty, declared) {
                    self.breach(with.target.span, ModuleRule::SubstitutionInPackage(with.target.name));
                }
                Some(Check::Def { given: Some(given), declared, is_own: true })
            }
            _ => None,
        }
    }

    /// With `=`, the signature gets a new module that has the types of the one at `path`.
    fn given_module(&mut self, with: &WithConstraint, path: &[Segment], is_own: bool) -> Mod {
        let module = self.module_at(path, with.target.span);
        if with.substitute || !is_own {
            return self.force(&module);
        }
        let parent = join_path(self.path, &dotted(&with.target.modules, None));
        let ty = self.definer.strengthened(&module, join_path(parent, &with.target.name));
        self.at_path(parent, |this| this.new_module(Some(with.target.name), ty))
    }

    fn add_type(
        &mut self,
        with: &WithConstraint,
        decl: &TypeDecl,
        declared: Stamp,
        is_own: bool,
        renaming: &mut Renaming,
    ) -> Option<Check> {
        let (mut def, old, span) = (self.type_definition(decl, declared), self.def(declared)?, with.target.span);
        if old.arity() != def.arity() {
            self.breach(span, Problem::TypeArity { name: with.target.name, takes: old.arity(), given: def.arity() });
            renaming.replaced.stamps.extend(is_own.then_some((declared, Stamp::UNKNOWN)));
            return None;
        }
        def.variance = variance::computed(&self.types, &def).map_or(def.variance, Vec::into);
        self.check_promises(decl, &def.variance);
        if def.private {
            def.variance = variance::stated(decl, &def.variance);
        }
        let same = def.renames();
        if !is_own {
            return Some(Check::Def { given: Some(self.definer.add(def)), declared, is_own });
        }
        // What was the rest of a private row is now part of another type.
        if let Some(row) = old.private_row().filter(|row| renaming.bound[0].contains(row)) {
            renaming.replaced.stamps.insert(row, Stamp::UNKNOWN);
        }
        // Only a type that has constructors or fields can be given for one that has.
        let is_nominal = !matches!(old.kind, DefKind::Abstract);
        let given = same.filter(|_| is_nominal).or_else(|| is_nominal.then(|| self.given_nominal(&def)));
        match same.filter(|_| with.substitute) {
            Some(same) => drop(renaming.replaced.stamps.insert(declared, same)),
            None => {
                self.check_substitution(with, &old, &def);
                renaming.manifests.insert(declared, Def { hidden: with.substitute, ..def });
            }
        }
        Some(Check::Def { given, declared, is_own })
    }

    /// The type whose constructors or fields count for a manifest that is not just another type's name.
    fn given_nominal(&mut self, def: &Def) -> Stamp {
        let head = def.scheme.root_stamp(def.arity()).filter(|_| def.is_constrained() || def.private);
        head.unwrap_or_else(|| self.definer.add(def.clone()))
    }

    fn check_substitution(&mut self, with: &WithConstraint, old: &Def, new: &Def) {
        let head = new.scheme.root_stamp(new.arity()).and_then(|stamp| self.def(stamp));
        let is_renaming = head.is_some_and(|head| head.is_constrained() && head.arity() == new.arity());
        let is_known = !new.scheme.has_unknown();
        if with.substitute && is_known && !is_renaming && (new.is_constrained() || old.is_constrained()) {
            self.breach(with.target.span, ModuleRule::SubstitutionOfConstrained);
        }
    }

    /// Whether a value or a type in `ty` has a first-class module of the module type `stamp`.
    pub(super) fn packs(&self, ty: &ModTy, stamp: Stamp) -> bool {
        let is_package = |node: &Frozen| matches!(node, Frozen::App(Head::Package(own, _), _) if *own == stamp);
        own_bindings(ty).iter().any(|binding| match &binding.entry {
            Entry::Value(value) => value.scheme.nodes.iter().any(is_package),
            &Entry::Def(own) => {
                self.def(own).is_some_and(|def| def.schemes().any(|it| it.nodes.iter().any(is_package)))
            }
            _ => false,
        })
    }

    /// What a constraint may have made of the rest of the signature, which is now `ty`.
    fn check_constrained(&mut self, with: &WithConstraint, ty: &ModTy, applications: &[Rc<Application>]) {
        let (span, is_module) = (with.target.span, namespace(with) == Namespace::Module);
        if with.substitute && !with.target.modules.is_empty() && !self.definer.is_drafting() {
            applications.iter().for_each(|application| self.check_still_applies(application, span));
        }
        if is_module && !applications.is_empty() && !self.definer.is_drafting() {
            self.check_module_cycles(ty, &[], span);
        }
        if is_module
            && with.substitute
            && self.cx.options.compiler.has(Change::CHECKED_ALIASES)
            && let Some((_, id)) = aliases(ty).find(|&(_, id)| !self.can_be_aliased(id))
        {
            let target = self.printer().path_of(id);
            self.breach(span, ModuleRule::CannotBeAliased(target));
        }
    }

    fn check_still_applies(&mut self, application: &Application, span: TextRange) {
        let Some([Mod { ty: ModTy::Functor(functor), .. }, arg]) = application.modules.get() else { return };
        if functor.param.as_ref().is_some_and(|it| !self.quietly(|this| this.match_module(arg, &it.template, span))) {
            let path = self.printer().path_of(application.id);
            self.breach(span, ModuleRule::SubstitutionBreaksApplication(path));
        }
    }
}

fn name_of(with: &WithConstraint) -> String {
    dotted(&with.target.modules, Some(with.target.name))
}
