//! Copying a module type with other types and modules in it: for an instance, a `with`, or a functor's result.

mod applications;

use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use syntax::Name;

use super::{
    Application, Applied, Binding, Bound, Class, Constructor, Def, DefKind, Definer, Entry, Field, Functor, Mod, ModTy,
    Pairing, Parameter, Provenance, Renames, Signature, Stamp, Template, Value,
};
use crate::ty::Scheme;
use crate::{Namespace, fingerprint, grow};

/// A member of a module, by that module's stamp. The module that is copied is [`Stamp::ROOT`].
pub type Member = (Stamp, Namespace, Name);

#[derive(Default)]
pub struct Renaming {
    /// The types and modules to copy, when they are met.
    pub bound: Vec<Bound>,
    /// Those that become existing ones.
    pub replaced: Pairing,
    /// Those whose copies are declared equal to existing ones.
    pub equal: Pairing,
    /// Those whose copy has another manifest, with it. It is not renamed.
    pub manifests: FxHashMap<Stamp, Def>,
    /// The members that are replaced, or else removed.
    pub edits: FxHashMap<Member, Option<Entry>>,
    /// The copies are the members of this application. Without one they are new.
    pub application: Option<Rc<Application>>,
    /// What has no name is copied too, as it may mention what is.
    pub copies_hidden: bool,
    /// The application that the original is a part of. Its abbreviations count as hidden, unless they are bound.
    pub part_of: Option<Stamp>,
    /// The copies move from the first module path to the second.
    pub paths: (Name, Name),
    /// Anything else that the copies depend on.
    pub content: u64,
}

pub struct Renamer<'r, 'a> {
    definer: &'r mut Definer<'a>,
    renaming: Renaming,
    /// Types that a functor or a module type inside the copy declares.
    inner: FxHashSet<Stamp>,
    /// What became of each application that was met. `None` if it is as it was, or was applied anew.
    applications: FxHashMap<Stamp, Option<Rc<Application>>>,
    /// The copies so far, with their originals. An alias shares that of its module.
    signatures: FxHashMap<*const Signature, [Rc<Signature>; 2]>,
    /// The types of the modules whose abstract module types have become signatures.
    revealed: Vec<Stamp>,
    /// Tells the members of such a module from those of another.
    salt: Option<u64>,
    final_map: Rc<OnceCell<FxHashMap<Stamp, Stamp>>>,
}

pub fn join_path(path: Name, rest: &str) -> Name {
    match (path.is_empty(), rest.is_empty()) {
        (true, _) => Name::from(rest),
        (_, true) => path,
        _ => Name::from(&format!("{path}.{rest}")),
    }
}

impl<'r, 'a> Renamer<'r, 'a> {
    pub fn new(definer: &'r mut Definer<'a>, mut renaming: Renaming) -> Self {
        let pairs = renaming.replaced.stamps.iter().chain(&renaming.equal.stamps).map(fingerprint);
        let changes = renaming.manifests.iter().map(fingerprint).chain(renaming.edits.keys().map(fingerprint));
        renaming.content = pairs.chain(changes).fold(renaming.content, u64::wrapping_add);
        let (inner, applications, signatures, revealed) = Default::default();
        Self { definer, renaming, inner, applications, signatures, revealed, salt: None, final_map: Rc::default() }
    }

    /// Gives the applications that it has made of other modules.
    pub fn finish(self) -> Vec<Rc<Application>> {
        self.final_map.get_or_init(|| self.renaming.replaced.stamps);
        self.applications.into_values().flatten().collect()
    }

    pub fn stamp(&mut self, old: Stamp) -> Stamp {
        if old.is_predefined() || self.definer.is_exhausted() {
            return old;
        }
        if let Some(&new) = self.renaming.replaced.stamps.get(&old) {
            return new;
        }
        let is_bound = self.is_bound(old);
        if !is_bound && !old.is_applied() && !self.renaming.copies_hidden {
            return old;
        }
        let Some(def) = self.definer.store.get(old) else { return old };
        grow(|| match &def.applied {
            _ if is_bound => self.copy_bound(old, &def),
            Some(applied) if self.renaming.part_of == Some(applied.application.id) && def.is_mere_abbreviation() => {
                self.copy_bound(old, &def)
            }
            Some(applied) => self.copy_member(old, &def, applied),
            None if def.hidden => {
                self.renaming.bound.extend(def.template().map(|template| template.bound.clone()));
                self.copy_bound(old, &def)
            }
            None => old,
        })
    }

    fn is_bound(&self, stamp: Stamp) -> bool {
        self.renaming.bound.iter().any(|bound| bound.contains(&stamp))
    }

    fn copy_bound(&mut self, old: Stamp, def: &Def) -> Stamp {
        let equal = self.renaming.equal.stamps.get(&old).copied().filter(|_| !matches!(def.kind, DefKind::Module));
        if let (Some(other), DefKind::ModType(_)) = (equal, &def.kind) {
            return *self.renaming.replaced.stamps.entry(old).or_insert(other);
        }
        let path = if self.inner.contains(&old) { def.path } else { self.moved(def.path) };
        let (new, level, applied) = match self.renaming.application.clone() {
            Some(application) => {
                let origin = self.salt.map_or(old, |salt| Stamp::new(fingerprint((salt, old)), false));
                (application.member(origin), application.level, Some(Applied { application, origin: Some(origin) }))
            }
            None => {
                let content = fingerprint((old, self.renaming.content));
                (self.definer.stamp(path, def.name, content), self.definer.level, None)
            }
        };
        self.renaming.replaced.stamps.insert(old, new);
        if let Some(other) = equal.and_then(|other| self.definer.store.get(other)) {
            let records = def.constructors().iter().zip(other.constructors());
            self.renaming.equal.stamps.extend(records.filter_map(|(own, other)| own.record().zip(other.record())));
        }
        let mut copy = Def { path, applied, level, ..self.def(def) };
        if let Some(other) = equal.filter(|_| !def.is_abbreviation() || def.private_row().is_some()) {
            copy.scheme = Rc::new(copy.scheme.with_manifest(copy.arity(), other));
            copy.private &= !matches!(copy.kind, DefKind::Abstract);
        }
        if let Some(with) = self.renaming.manifests.remove(&old) {
            let kind = if matches!(with.kind, DefKind::Abstract) { copy.kind } else { with.kind };
            let private = with.private || copy.private && !matches!(kind, DefKind::Abstract);
            let Def { name, home, is_unboxed, .. } = copy;
            copy = Def { name, home, is_unboxed, path, level, private, kind, ..with };
        }
        self.definer.owned.define(new, copy);
        new
    }

    fn moved(&self, path: Name) -> Name {
        let (from, to) = self.renaming.paths;
        match path.strip_prefix(from.as_str()) {
            Some(rest) if from != to => join_path(to, rest.trim_start_matches('.')),
            _ => path,
        }
    }

    /// The contents of a definition, renamed.
    pub fn def(&mut self, def: &Def) -> Def {
        self.definer.effort.definitions += 1;
        let kind = match &def.kind {
            DefKind::Variant(constructors) => {
                DefKind::Variant(constructors.iter().map(|it| self.constructor(it)).collect())
            }
            DefKind::Record(fields) => {
                DefKind::Record(fields.iter().map(|it| Field { scheme: self.scheme(&it.scheme), ..*it }).collect())
            }
            DefKind::ModType(Some(template)) => DefKind::ModType(Some(self.inner_template(template))),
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

    fn inner_template(&mut self, template: &Template) -> Template {
        self.inner.extend(template.bound.iter());
        let start = self.revealed.len();
        let ty = self.module_type(&template.ty, Stamp::UNKNOWN);
        let revealed = self.revealed[start..].to_vec();
        self.rebound(template, ty, revealed)
    }

    /// The template whose type is `ty`, the copy of that of `old`. It leaves out what nothing has mentioned.
    fn rebound(&self, old: &Template, ty: ModTy, revealed: Vec<Stamp>) -> Template {
        let copy = |&stamp: &Stamp| match self.renaming.replaced.stamps.get(&stamp) {
            Some(&new) => Some(new).filter(|&new| new != Stamp::UNKNOWN),
            None => Some(stamp).filter(|&stamp| !self.is_bound(stamp)),
        };
        Template { bound: Rc::new(old.bound.iter().filter_map(copy).chain(revealed).collect()), ty }
    }

    /// The copy of the type of the module `id`.
    pub fn module_type(&mut self, ty: &ModTy, id: Stamp) -> ModTy {
        grow(|| match ty {
            _ if self.definer.is_exhausted() => ModTy::Unknown,
            ModTy::Signature(signature) => ModTy::Signature(self.signature(signature, id)),
            ModTy::Functor(functor) => ModTy::Functor(Rc::new(self.functor(functor, id).into())),
            &ModTy::Abstract(old) => {
                let new = self.stamp(old);
                match self.definer.store.get(new).as_ref().map(|def| &def.kind) {
                    Some(DefKind::ModType(None)) => ModTy::Abstract(new),
                    Some(DefKind::ModType(Some(template))) => self.reveal(template, id),
                    _ => ModTy::Unknown,
                }
            }
            ModTy::Unit(_) | ModTy::Unknown => ty.clone(),
        })
    }

    /// The abstract type of the module `id` has become `template`, so the module has that one's members.
    fn reveal(&mut self, template: &Template, id: Stamp) -> ModTy {
        let own = self.definer.store.get(id).map(|def| join_path(self.moved(def.path), &def.name));
        let actual = self.renaming.replaced.modules.get(&id).cloned();
        let pair = |actual: Mod| self.definer.pair(&actual, &template.ty, &|stamp| template.bound.contains(&stamp));
        let renaming = Renaming {
            replaced: actual.map(pair).unwrap_or_default(),
            bound: vec![template.bound.clone()],
            application: self.renaming.application.clone(),
            paths: (Name::default(), own.unwrap_or(self.renaming.paths.1)),
            content: self.renaming.content,
            ..Renaming::default()
        };
        let mut renamer =
            Renamer { salt: Some(fingerprint((id, self.revealed.len()))), ..Renamer::new(self.definer, renaming) };
        let ty = renamer.module_type(&template.ty, Stamp::ROOT);
        self.revealed.extend(template.bound.iter().filter_map(|stamp| renamer.renaming.replaced.stamps.get(stamp)));
        renamer.finish();
        ty
    }

    fn signature(&mut self, old: &Rc<Signature>, id: Stamp) -> Rc<Signature> {
        // What is copied in the same way under any name can be shared.
        let is_plain = self.renaming.edits.keys().all(|(owner, ..)| *owner != id);
        if let Some([_, copy]) = self.signatures.get(&Rc::as_ptr(old)).filter(|_| is_plain) {
            return copy.clone();
        }
        let copy = |binding: &Binding| match (!is_plain).then(|| self.edit(id, binding)).flatten() {
            Some(replacement) => replacement.map(|entry| Binding { entry, ..*binding }),
            None => Some(self.binding(binding)),
        };
        let copy = Signature::new(old.scope.bindings().iter().filter_map(copy).collect::<Vec<_>>());
        if is_plain {
            self.signatures.insert(Rc::as_ptr(old), [old.clone(), copy.clone()]);
        }
        copy
    }

    /// What replaces a member of the module `id`, if it is edited. Constructors and fields go with their type.
    fn edit(&self, id: Stamp, binding: &Binding) -> Option<Option<Entry>> {
        let (namespace, name) = match binding.entry {
            Entry::Part(owner, _) => (Namespace::Type, self.definer.store.get(owner)?.name),
            _ => binding.key?,
        };
        self.renaming.edits.get(&(id, namespace, name)).cloned()
    }

    fn functor(&mut self, old: &Functor, id: Stamp) -> Functor {
        let param = old.param.as_ref().map(|param| (self.inner_template(&param.template), self.stamp(param.id)));
        let result = self.inner_template(&old.result);
        // The result may be the first to mention a hidden type of the parameter.
        let param = param.zip(old.param.as_ref()).map(|((copy, id), old)| {
            let template = self.rebound(&old.template, copy.ty, copy.bound.iter().copied().collect());
            Parameter { id, template }
        });
        let origin = match &old.origin {
            Some(origin) => Some(self.reference(origin)),
            None => self.renaming.equal.modules.get(&id).filter(|_| param.is_some()).cloned(),
        };
        Functor { param, result, origin }
    }

    /// A module where it is declared.
    fn declaration(&mut self, module: &Mod) -> Mod {
        Mod { id: self.stamp(module.id), ty: self.module_type(&module.ty, module.id) }
    }

    /// A module where it is only named. One from outside the copy mentions nothing inside it.
    fn reference(&mut self, module: &Mod) -> Mod {
        let id = self.stamp(module.id);
        match self.renaming.replaced.modules.get(&module.id) {
            Some(actual) => actual.clone(),
            None if id == module.id => module.clone(),
            None => self.declaration(module),
        }
    }

    pub fn binding(&mut self, binding: &Binding) -> Binding {
        self.definer.effort.members += 1;
        let entry = match &binding.entry {
            Entry::Value(value) => {
                let renames = matches!(value.source, Provenance::Item(_))
                    .then(|| Rc::new(Renames { map: self.final_map.clone(), earlier: value.renames.clone() }));
                let renamed = value.scheme.renamed(|stamp| self.stamp(stamp));
                let scheme = renamed.map_or_else(|| value.scheme.clone(), |scheme| Rc::new(scheme.into()));
                Entry::Value(Rc::new(Value { scheme, renames, ..Value::clone(value) }))
            }
            Entry::Def(stamp) => Entry::Def(self.stamp(*stamp)),
            Entry::Part(stamp, index) => Entry::Part(self.stamp(*stamp), *index),
            Entry::Extension(constructor) => Entry::Extension(self.constructor(constructor)),
            Entry::Module(module) if binding.borrowed => Entry::Module(self.reference(module)),
            Entry::Module(module) => Entry::Module(self.declaration(module)),
            Entry::Class(class) => {
                let (scheme, object) = (self.scheme(&class.scheme), self.stamp(class.object));
                Entry::Class(Rc::new(Class { scheme, object, ..Class::clone(class) }.into()))
            }
            Entry::Gap(gap) => Entry::Gap(gap.renamed(|stamp| self.stamp(stamp))),
            other => other.clone(),
        };
        Binding { entry, ..*binding }
    }
}

impl Definer<'_> {
    pub fn copy(&mut self, ty: &ModTy, renaming: Renaming) -> ModTy {
        let mut renamer = Renamer::new(self, renaming);
        let copy = renamer.module_type(ty, Stamp::ROOT);
        renamer.finish();
        copy
    }
}
