//! Copying a module type with other types in it: for an instance, a `with`, or a functor's result.

use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use syntax::Name;

use super::{
    Applied, Binding, Bound, Class, Constructor, Def, DefKind, Definer, Entry, Field, Functor, ModTy, Provenance,
    Renames, Signature, Stamp, Template, Value,
};
use crate::ty::Scheme;
use crate::{fingerprint, grow};

#[derive(Default)]
pub struct Renaming {
    /// The types to copy, when they are met.
    pub bound: Vec<Bound>,
    /// Those that become existing types.
    pub map: FxHashMap<Stamp, Stamp>,
    /// Those that become what another becomes.
    pub redirected: FxHashMap<Stamp, Stamp>,
    /// Those whose copy has another manifest, with it. It is not renamed.
    pub manifests: FxHashMap<Stamp, Def>,
    /// The types of a functor's argument. With them, the same application gives the same copies.
    pub applied_to: Option<Vec<Stamp>>,
    /// The copies move from the first module path to the second.
    pub paths: (Name, Name),
    /// Anything else that the copies depend on.
    pub content: u64,
}

pub struct Renamer<'a> {
    definer: &'a mut Definer,
    renaming: Renaming,
    /// Types that a functor or a module type inside the copy declares.
    inner: FxHashSet<Stamp>,
    final_map: Rc<OnceCell<FxHashMap<Stamp, Stamp>>>,
}

pub fn join_path(path: Name, rest: &str) -> Name {
    match (path.is_empty(), rest.is_empty()) {
        (true, _) => Name::from(rest),
        (_, true) => path,
        _ => Name::from(&format!("{path}.{rest}")),
    }
}

impl<'a> Renamer<'a> {
    pub fn new(definer: &'a mut Definer, mut renaming: Renaming) -> Self {
        let parts = renaming.map.iter().map(fingerprint).chain(renaming.manifests.iter().map(fingerprint));
        renaming.content = parts.fold(renaming.content, u64::wrapping_add);
        Self { definer, renaming, inner: FxHashSet::default(), final_map: Rc::default() }
    }

    pub fn finish(self) {
        self.final_map.get_or_init(|| self.renaming.map);
    }

    pub fn stamp(&mut self, old: Stamp) -> Stamp {
        if let Some(&new) = self.renaming.map.get(&old) {
            return new;
        }
        if let Some(&other) = self.renaming.redirected.get(&old).filter(|&&other| other != old) {
            let new = grow(|| self.stamp(other));
            return *self.renaming.map.entry(old).or_insert(new);
        }
        let is_bound = self.renaming.bound.iter().any(|bound| bound.contains(&old));
        let Some(def) = is_bound.then(|| self.definer.store.get(old)).flatten() else { return old };
        let is_inner = self.inner.contains(&old);
        let path = if is_inner { def.path } else { self.moved(def.path) };
        // An argument's own definition can mention this type, in a recursive module.
        let applied = grow(|| self.applied(old, &def, is_inner));
        if let Some(&new) = self.renaming.map.get(&old) {
            return new;
        }
        let (new, level) = match &applied {
            Some(applied) => {
                let level = applied.args.iter().chain([&applied.origin]).map(|&it| self.level(it)).max().unwrap_or(0);
                (Stamp::new(fingerprint((applied.origin, &applied.args)), level > 0), level)
            }
            None => (self.definer.stamp(path, def.name, fingerprint((old, self.renaming.content))), self.definer.level),
        };
        self.renaming.map.insert(old, new);
        let mut copy = Def { path, applied, level, ..grow(|| self.def(&def)) };
        if let Some(with) = self.renaming.manifests.remove(&old) {
            let kind = if matches!(with.kind, DefKind::Abstract) { copy.kind } else { with.kind };
            let private = with.private || copy.private && !matches!(kind, DefKind::Abstract);
            copy = Def { name: copy.name, home: copy.home, path, level, private, kind, ..with };
        }
        self.definer.owned.define(new, copy);
        new
    }

    /// A copy made by `module type of` is the same argument as the type that it copies.
    fn original(&self, stamp: Stamp) -> Stamp {
        let copied = |stamp: &Stamp| self.definer.store.get(*stamp).filter(|def| def.is_manifest_optional)?.renames();
        std::iter::successors(Some(stamp), copied).take(100).last().unwrap_or(stamp)
    }

    fn level(&self, stamp: Stamp) -> u32 {
        if stamp.is_local() { self.definer.store.get(stamp).map_or(self.definer.level, |def| def.level) } else { 0 }
    }

    fn moved(&self, path: Name) -> Name {
        let (from, to) = self.renaming.paths;
        match path.strip_prefix(from.as_str()) {
            Some(rest) if from != to => join_path(to, rest.trim_start_matches('.')),
            _ => path,
        }
    }

    /// The application that the copy of `def` is the result of, if any.
    fn applied(&mut self, old: Stamp, def: &Def, is_inner: bool) -> Option<Applied> {
        if self.renaming.manifests.contains_key(&old) {
            return None;
        }
        let mut applied = match &def.applied {
            Some(Applied { origin, args, is_partial }) => {
                let args = args.iter().map(|&arg| self.stamp(arg)).collect();
                // The origin is never met alone once its functor is out of sight.
                let origin = self.renaming.map.get(origin).copied().unwrap_or(*origin);
                Applied { origin, args, is_partial: *is_partial }
            }
            None => {
                Applied { origin: old, args: self.renaming.applied_to.as_ref().map(|_| Vec::new())?, is_partial: true }
            }
        };
        if let Some(args) = self.renaming.applied_to.as_ref().filter(|_| applied.is_partial) {
            applied.args.extend(args);
            applied.is_partial = is_inner;
        } else if applied.is_partial {
            return None;
        }
        applied.args.iter_mut().for_each(|arg| *arg = self.original(*arg));
        Some(self.flattened(applied))
    }

    /// `F(X).G(Y).t` has one origin, whether `G` was applied inside `F` or outside.
    fn flattened(&self, applied: Applied) -> Applied {
        match self.definer.store.get(applied.origin).and_then(|def| def.applied.clone()) {
            Some(outer) if outer.is_partial => {
                Applied { origin: outer.origin, args: [outer.args, applied.args].concat(), ..applied }
            }
            _ => applied,
        }
    }

    /// The contents of a definition, renamed.
    pub fn def(&mut self, def: &Def) -> Def {
        let kind = match &def.kind {
            DefKind::Variant(constructors) => {
                DefKind::Variant(constructors.iter().map(|it| self.constructor(it)).collect())
            }
            DefKind::Record(fields) => {
                DefKind::Record(fields.iter().map(|it| Field { scheme: self.scheme(&it.scheme), ..*it }).collect())
            }
            DefKind::ModType(Some(template)) => {
                self.inner.extend(template.bound.iter());
                DefKind::ModType(Some(self.template(template)))
            }
            other => other.clone(),
        };
        Def { scheme: self.scheme(&def.scheme), kind, ..def.clone() }
    }

    fn scheme(&mut self, scheme: &Rc<Scheme>) -> Rc<Scheme> {
        scheme.renamed(|stamp| self.stamp(stamp)).map_or_else(|| scheme.clone(), Rc::new)
    }

    fn constructor(&mut self, constructor: &Constructor) -> Rc<Constructor> {
        Rc::new(Constructor { scheme: self.scheme(&constructor.scheme), ..constructor.clone() })
    }

    fn template(&mut self, template: &Template) -> Template {
        let ty = self.module(&template.ty);
        let copy = |old: &Stamp| self.renaming.map.get(old).copied();
        Template { bound: Rc::new(template.bound.iter().filter_map(copy).collect()), ty }
    }

    pub fn module(&mut self, ty: &ModTy) -> ModTy {
        match ty {
            ModTy::Signature(signature) => {
                let bindings: Vec<_> = grow(|| signature.scope.bindings().iter().map(|it| self.binding(it)).collect());
                ModTy::Signature(Signature::new(bindings))
            }
            ModTy::Functor(functor) => {
                self.inner.extend(functor.param.iter().chain([&functor.result]).flat_map(|it| it.bound.iter()));
                let mut param = functor.param.as_ref().map(|param| self.template(param));
                let result = self.template(&functor.result);
                if let Some((copy, old)) = param.as_mut().zip(functor.param.as_ref()) {
                    // The result may be the first to mention a hidden type of the parameter.
                    copy.bound =
                        Rc::new(old.bound.iter().filter_map(|it| self.renaming.map.get(it).copied()).collect());
                }
                ModTy::Functor(Rc::new(Functor { param, result }))
            }
            &ModTy::Abstract(old) => {
                let new = self.stamp(old);
                match self.definer.store.get(new).as_ref().map(|def| &def.kind) {
                    Some(DefKind::ModType(None)) => ModTy::Abstract(new),
                    // A functor's argument has put this in its place. Which types the module then has is not known.
                    Some(DefKind::ModType(Some(template))) => {
                        let map = template.bound.iter().map(|&stamp| (stamp, Stamp::UNKNOWN)).collect();
                        self.definer.copy(&template.ty, Renaming { map, ..Renaming::default() })
                    }
                    _ => ModTy::Unknown,
                }
            }
            ModTy::Unit(_) | ModTy::Unknown => ty.clone(),
        }
    }

    pub fn binding(&mut self, binding: &Binding) -> Binding {
        let entry = match &binding.entry {
            Entry::Value(value) => {
                let renames = matches!(value.source, Provenance::Item(_))
                    .then(|| Rc::new(Renames { map: self.final_map.clone(), earlier: value.renames.clone() }));
                Entry::Value(Rc::new(Value { scheme: self.scheme(&value.scheme), renames, ..Value::clone(value) }))
            }
            Entry::Def(stamp) => Entry::Def(self.stamp(*stamp)),
            Entry::Part(stamp, index) => Entry::Part(self.stamp(*stamp), *index),
            Entry::Extension(constructor) => Entry::Extension(self.constructor(constructor)),
            Entry::Module(module) => Entry::Module(self.module(module)),
            Entry::Class(class) => {
                let (scheme, object) = (self.scheme(&class.scheme), self.stamp(class.object));
                Entry::Class(Rc::new(Class { scheme, object, ..Class::clone(class) }))
            }
            other => other.clone(),
        };
        Binding { entry, ..*binding }
    }
}

impl Definer {
    pub fn copy(&mut self, ty: &ModTy, renaming: Renaming) -> ModTy {
        let mut renamer = Renamer::new(self, renaming);
        let copy = renamer.module(ty);
        renamer.finish();
        copy
    }
}
