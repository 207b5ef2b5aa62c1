//! Finding what a name or a path stands for, and remembering that the item depends on it.

use std::rc::Rc;

use syntax::ast::{Path, Segment};
use syntax::{Name, TextRange};

use super::Infer;
use super::report::{AnyId, Mend};
use crate::env::{Binding, Candidates, Def, Entry, Lookup, ModTy, Signature, Stamp};
use crate::ty::{Ty, Why};
use crate::{Cause, ModuleRule, Namespace, Problem, fingerprint};

/// Aliases of aliases. Only a cycle gets this far.
const MAX_ALIASES: usize = 32;
const MAX_SUGGESTIONS: usize = 3;

/// A module with one of these in its name may well replace those of the standard library.
const PRELUDES: [&str; 20] = [
    "std",
    "base",
    "core",
    "prelude",
    "import",
    "pervasive",
    "batter",
    "container",
    "ext",
    "util",
    "compat",
    "async",
    "string",
    "label",
    "common",
    "misc",
    "helper",
    "lib",
    "global",
    "open",
];

fn written(modules: &[Segment], name: Name) -> String {
    modules.iter().map(|segment| segment.name.as_str()).chain([name.as_str()]).collect::<Vec<_>>().join(".")
}

impl Infer<'_> {
    pub(super) fn bind(&mut self, namespace: Namespace, name: Name, entry: Entry) {
        self.scope.push(Binding::new(namespace, name, entry));
    }

    pub(super) fn def(&self, stamp: Stamp) -> Option<Rc<Def>> {
        self.cx.store.get(stamp)
    }

    /// What an unqualified name may stand for.
    pub(super) fn candidates(&mut self, namespace: Namespace, name: Name) -> Candidates {
        let mut search = Lookup::new(namespace, name, None);
        search.run(self.scope.frame());
        if search.is_done {
            self.note_local(name);
        } else {
            let (cx, names) = (&self.cx, &mut self.reads.dependencies.names);
            let outer = self.reads.outer.entry((namespace, name)).or_insert_with(|| {
                let found = Lookup::all(cx.frames, namespace, name, cx.loader);
                names.push((namespace, name, fingerprint(&found)));
                found
            });
            outer.iter().for_each(|entry| search.add(entry.clone()));
        }
        search.finish()
    }

    /// Loads a module that is another unit.
    pub(super) fn force(&mut self, module: &ModTy) -> ModTy {
        let mut module = module.clone();
        for _ in 0..MAX_ALIASES {
            let ModTy::Unit(unit) = module else { return module };
            let (loader, units) = (self.cx.loader, &mut self.reads.dependencies.units);
            let loaded = self.reads.units.entry(unit).or_insert_with(|| {
                let loaded = loader.load(unit);
                units.push((unit, loaded.fingerprint()));
                loaded.0.ty
            });
            module = loaded.clone();
        }
        ModTy::Unknown
    }

    /// The module at a path, not yet loaded. It is unknown after a fault.
    pub(super) fn module_at(&mut self, path: &[Segment], span: TextRange) -> ModTy {
        let mut module = ModTy::Unknown;
        for (index, segment) in path.iter().enumerate() {
            let parent = (index > 0).then(|| self.signature_of(&module, span));
            let found = match &parent {
                None => self.candidates(Namespace::Module, segment.name).into_iter().next(),
                Some(Some(signature)) => signature.scope.member(Namespace::Module, segment.name),
                Some(None) => return ModTy::Unknown,
            };
            module = match found {
                Some(Entry::Module(module)) => module,
                Some(_) => return ModTy::Unknown,
                None => {
                    let problem = self.unbound_in(parent.flatten(), Namespace::Module, &path[..index], segment.name);
                    self.report(span, Mend::Never, |_| problem);
                    return ModTy::Unknown;
                }
            };
            for arg in &segment.args {
                let name = arg.split_last().map(|(last, rest)| written(rest, last.name)).unwrap_or_default();
                let arg = crate::grow(|| self.module_at(arg, span));
                let path = Name::from(&format!("{}({name})", written(&path[..index], segment.name)));
                if matches!(self.force(&module), ModTy::Functor(functor) if functor.param.is_none()) {
                    self.breach(span, ModuleRule::GenerativeInPath);
                }
                module = self.apply_functor(&module, Some(&arg), path, span);
            }
        }
        module
    }

    /// `None` for an unknown module.
    pub(super) fn signature_of(&mut self, module: &ModTy, span: TextRange) -> Option<Rc<Signature>> {
        match self.force(module) {
            ModTy::Signature(signature) => Some(signature),
            ModTy::Functor(_) => {
                self.breach(span, ModuleRule::FunctorHasNoContents);
                None
            }
            ModTy::Abstract(_) => {
                self.breach(span, ModuleRule::AbstractHasNoContents);
                None
            }
            _ => None,
        }
    }

    pub(super) fn signature_at(&mut self, modules: &[Segment], span: TextRange) -> Option<Rc<Signature>> {
        let module = self.module_at(modules, span);
        self.signature_of(&module, span)
    }

    /// What a name may stand for in the module `modules`, or else in scope. Empty if it is unbound.
    pub(super) fn resolve(&mut self, namespace: Namespace, modules: &[Segment], path: &Path) -> Candidates {
        if modules.is_empty() {
            return self.candidates(namespace, path.name);
        }
        match self.signature_at(modules, path.span) {
            Some(signature) => signature.scope.members(namespace, path.name),
            None => smallvec::smallvec![Entry::Unknown],
        }
    }

    /// What a path stands for, or else the unknown type. If it is unbound, that is reported.
    pub(super) fn lookup(&mut self, namespace: Namespace, path: &Path) -> Result<Entry, Ty> {
        let faults = self.findings.faults.len();
        match self.resolve(namespace, &path.modules, path).into_iter().next() {
            Some(Entry::Unknown) => {
                let cause = if self.findings.faults.len() == faults { Cause::UnknownName } else { Cause::Error };
                Err(self.types.unknown(cause, path.span))
            }
            Some(entry) => Ok(entry),
            None => {
                let problem = self.unbound(namespace, path);
                if self.may_be_newer(path, &problem) {
                    self.findings.newer.push((path.span, problem));
                    return Err(self.types.unknown(Cause::UnknownName, path.span));
                }
                self.report(path.span, Mend::Never, |_| problem);
                Err(self.after_error())
            }
        }
    }

    /// Whether a newer standard library than the built-in one may have this name, which is close to none that is known.
    fn may_be_newer(&mut self, path: &Path, problem: &Problem) -> bool {
        let [module] = &path.modules[..] else { return false };
        let has_similar = matches!(problem, Problem::Unbound { similar, .. } if !similar.is_empty());
        let is_fault =
            self.cx.known_faults.map_or(has_similar, |known| known.iter().any(|(span, _)| *span == path.span));
        if !self.cx.options.may_be_newer || is_fault {
            return false;
        }
        let Some(standard) = self.cx.loader.find(Name::from(&format!("Stdlib__{}", module.name))) else { return false };
        let written = self.module_at(&path.modules, path.span);
        fingerprint(self.force(&written)) == fingerprint(self.force(&standard.0.ty))
    }

    /// The type of what has an error that was reported.
    pub(super) fn after_error(&mut self) -> Ty {
        self.types.unknown(Cause::Error, self.types.here)
    }

    /// A constructor or a field of `node` is not in scope, and no known type supplies it.
    pub(super) fn report_unbound_part(&mut self, node: impl AnyId, namespace: Namespace, path: &Path) {
        let problem = self.unbound(namespace, path);
        if self.cx.known_faults.is_some_and(|known| !known.iter().any(|(span, _)| *span == path.span)) {
            let why = self.at(node);
            let why = self.join(why, Why::GUESS);
            self.report(node, Mend::ByHoleIn(why), |_| problem);
        } else {
            self.report(path.span, Mend::Never, |_| problem);
        }
    }

    fn unbound(&mut self, namespace: Namespace, path: &Path) -> Problem {
        let parent = if path.modules.is_empty() { None } else { self.signature_at(&path.modules, path.span) };
        self.unbound_in(parent, namespace, &path.modules, path.name)
    }

    fn unbound_in(
        &self,
        parent: Option<Rc<Signature>>,
        namespace: Namespace,
        modules: &[Segment],
        name: Name,
    ) -> Problem {
        let tolerance = match name.len() {
            0..=2 => 0,
            3..=4 => 1,
            5..=6 => 2,
            _ => 3,
        };
        let mut near: Vec<(usize, Name)> = Vec::new();
        let mut consider = |other: Name| {
            if other.len().abs_diff(name.len()) <= tolerance {
                near.push((strsim::osa_distance(&other, &name), other));
            }
        };
        // Only the first run's faults are shown, and only so many of them.
        if self.cx.known_faults.is_none() && self.findings.faults.len() < 20 && name.len() < 100 {
            match &parent {
                Some(signature) => signature.scope.frame().names(namespace, &mut consider),
                None => {
                    self.cx.frames.iter().chain([&self.scope.frame()]).for_each(|it| it.names(namespace, &mut consider))
                }
            }
        }
        near.retain(|&(distance, _)| distance <= tolerance);
        near.sort();
        near.dedup();
        let best = near.iter().take_while(|(distance, _)| *distance == near[0].0).take(MAX_SUGGESTIONS);
        Problem::Unbound { namespace, name: written(modules, name), similar: best.map(|&(_, name)| name).collect() }
    }

    /// Brings a module's names into scope.
    pub(super) fn open(&mut self, module: &ModTy, path: &[Segment], span: TextRange) {
        let name = path.split_last().map_or_else(Name::default, |(last, rest)| Name::from(&written(rest, last.name)));
        let lower = name.to_lowercase();
        let is_foreign = matches!(module, ModTy::Unknown)
            && path.first().is_some_and(|root| {
                matches!(self.candidates(Namespace::Module, root.name)[..], [Entry::Module(ModTy::Unknown)])
            })
            && !PRELUDES.iter().any(|word| lower.contains(word));
        let unknown = if is_foreign { Entry::OpenForeign } else { Entry::OpenUnknown };
        let entry = self.signature_of(module, span).map_or(unknown, |it| Entry::Open(it, name));
        self.scope.push(Binding::nameless(entry, false));
    }

    /// Opens the module whose last step is `path.name`.
    pub(super) fn open_path(&mut self, path: &Path) {
        let last = Segment { name: path.name, args: Box::default() };
        let segments: Vec<Segment> = path.modules.iter().cloned().chain([last]).collect();
        let module = self.module_at(&segments, path.span);
        self.open(&module, &segments, path.span);
    }
}
