//! Finding what a name or a path stands for, and remembering that the item depends on it.

use std::rc::Rc;

use syntax::ast::{Path, Segment};
use syntax::{Name, TextRange};

use super::mod_path::dotted;
use super::report::{AnyId, Mend};
use super::{Infer, spelling};
use crate::env::{Binding, Candidates, Def, Doubt, Entry, Found, Query, Search, Signature, Stamp, is_near_miss};
use crate::ty::{Ty, Why};
use crate::{Cause, Namespace, Problem, Qualified, fingerprint};

impl Infer<'_> {
    pub(super) fn bind(&mut self, namespace: Namespace, name: Name, entry: Entry) {
        self.scope.push(Binding::new(namespace, name, entry));
    }

    pub(super) fn def(&self, stamp: Stamp) -> Option<Rc<Def>> {
        self.cx.store.get(stamp)
    }

    /// What the scope holds for an unqualified name.
    pub(super) fn search(&mut self, namespace: Namespace, name: Name) -> Found {
        let search = Search::through(&[self.scope.frame()], namespace, name, None);
        if search.is_done() {
            self.note_local(name);
            return search.finish();
        }
        let (cx, names, mut found) = (&self.cx, &mut self.reads.dependencies.names, search.finish());
        let query = Query { namespace, name, is_past_gap: found.has_gaps() };
        found.add_outer(self.reads.outer.entry(query).or_insert_with(|| {
            let found = Search::all(cx.frames, query, Some(cx.loader));
            names.push((query, fingerprint(&found)));
            found
        }));
        if found.has_gaps() {
            found.note_near_miss(&[self.scope.frame()], namespace, name);
            self.note_lack(found.lack());
        }
        found
    }

    pub(super) fn note_lack(&mut self, lack: Option<Doubt>) {
        lack.into_iter().for_each(|lack| *self.findings.lacks.entry(lack).or_default() += 1);
    }

    /// The same for a name in the module `modules`, or else in scope.
    pub(super) fn search_path(&mut self, namespace: Namespace, modules: &[Segment], path: &Path) -> Found {
        let found = if modules.is_empty() {
            self.search(namespace, path.name)
        } else {
            let before: usize = self.findings.lacks.values().sum();
            let parent = self.reach(modules, path.span);
            let found = self.search_in(&parent, namespace, path.name, path.span);
            if matches!(found.first(), Some(Entry::Unknown)) && self.findings.lacks.values().sum::<usize>() == before {
                self.note_lack(Some(Doubt::Module(Name::from(&dotted(modules, None)))));
            }
            found
        };
        // The paper's constraints have no place for a doubt.
        if self.types.log.is_some() && found.doubt().is_some() { Entry::Unknown.into() } else { found }
    }

    /// What an unqualified name may stand for. It is unknown if it is in doubt.
    pub(super) fn candidates(&mut self, namespace: Namespace, name: Name) -> Candidates {
        self.search(namespace, name).sure()
    }

    /// The same for a path. Empty if it is unbound.
    pub(super) fn resolve(&mut self, namespace: Namespace, path: &Path) -> Candidates {
        self.search_path(namespace, &path.modules, path).sure()
    }

    /// What a path surely stands for, or else the unknown type. If it is unbound, that is reported.
    pub(super) fn lookup(&mut self, namespace: Namespace, path: &Path) -> Result<Entry, Ty> {
        match self.lookup_visible(namespace, path)? {
            (entry, None) => Ok(entry),
            (_, Some(_)) => Err(self.types.unknown(Cause::UnknownName, path.span)),
        }
    }

    /// The same where the caller can keep a doubt, which comes with what the path seems to stand for.
    pub(super) fn lookup_visible(&mut self, namespace: Namespace, path: &Path) -> Result<(Entry, Option<Doubt>), Ty> {
        let faults = self.findings.faults.len();
        let found = self.search_path(namespace, &path.modules, path);
        match found.first() {
            Some(Entry::Unknown) => {
                let cause = if self.findings.faults.len() == faults { Cause::UnknownName } else { Cause::Error };
                Err(self.types.unknown(cause, path.span))
            }
            Some(entry) => Ok((entry.clone(), found.doubt())),
            None => {
                let problem = self.unbound(namespace, path);
                if self.excuse_in_stdlib(&path.modules, path.name, path.span, &problem) {
                    return Err(self.types.unknown(Cause::UnknownName, path.span));
                }
                self.report(path.span, Mend::Never, |_| problem);
                Err(self.after_error())
            }
        }
    }

    /// Gives a notice, and returns true, for a name that a module of the standard library lacks, if that module may not
    /// be the one that is meant: the library may be newer than the built-in one, or a missing library may have a module
    /// of the same name.
    pub(super) fn excuse_in_stdlib(
        &mut self,
        modules: &[Segment],
        name: Name,
        at: TextRange,
        problem: &Problem,
    ) -> bool {
        let ([module], Problem::Unbound { namespace, similar, .. }) = (modules, problem) else { return false };
        let is_fault = self.cx.known_faults.map(|known| known.iter().any(|(span, _)| *span == at));
        let is_slip = || similar.iter().any(|known| is_near_miss(*namespace, &name, known));
        let notice = match self.cx.options {
            options if options.may_be_newer && !is_fault.unwrap_or(!similar.is_empty()) => problem.clone(),
            options if options.lacks_library && !is_fault.unwrap_or_else(is_slip) => {
                Problem::InDoubt(Doubt::Module(module.name))
            }
            _ => return false,
        };
        let Some(standard) = self.cx.loader.find(Name::from(&format!("Stdlib__{}", module.name))) else { return false };
        let written = self.reach(modules, at).module;
        let is_standard = self.force(&written).id == self.force(&standard.unit).id;
        self.findings.notices.extend(is_standard.then_some((at, notice)));
        is_standard
    }

    /// The type of what has an error that was reported.
    pub(super) fn after_error(&mut self) -> Ty {
        self.types.unknown(Cause::Error, self.types.here)
    }

    /// A constructor or a field of `node` is not in scope, and its type `ty` does not supply it. Gives the unknown type.
    pub(super) fn report_unbound_part(&mut self, node: impl AnyId, namespace: Namespace, path: &Path, ty: Ty) -> Ty {
        if self.types.guess(ty).is_in_doubt() {
            return self.types.unknown(Cause::UnknownName, path.span);
        }
        let problem = self.unbound(namespace, path);
        if self.excuse_in_stdlib(&path.modules, path.name, path.span, &problem) {
            return self.types.unknown(Cause::UnknownName, path.span);
        }
        if self.cx.known_faults.is_some_and(|known| !known.iter().any(|(span, _)| *span == path.span)) {
            let why = self.at(node);
            let why = self.join(why, Why::GUESS);
            self.report(node, Mend::ByHoleIn(why), |_| problem);
        } else {
            self.breach(path.span, problem);
        }
        self.after_error()
    }

    fn unbound(&mut self, namespace: Namespace, path: &Path) -> Problem {
        let parent = if path.modules.is_empty() { None } else { self.signature_at(&path.modules, path.span) };
        self.unbound_in(parent, namespace, &path.modules, path.name)
    }

    pub(super) fn unbound_in(
        &mut self,
        parent: Option<Rc<Signature>>,
        namespace: Namespace,
        modules: &[Segment],
        name: Name,
    ) -> Problem {
        let is_derivable = matches!(namespace, Namespace::Value | Namespace::Module);
        if let Some(library) = is_derivable.then(|| self.missing_preprocessor(parent.as_deref(), name)).flatten() {
            return Problem::NotPreprocessed { name: dotted(modules, Some(name)), library };
        }
        // Only the first run's faults are shown, and only so many of them.
        let is_shown = self.cx.known_faults.is_none() && self.findings.faults.len() < 20;
        let (similar, is_prefix) = spelling::similar(name, |consider| match &parent {
            _ if !is_shown => {}
            Some(signature) => signature.scope.frame().names(namespace, consider),
            None => self.cx.frames.iter().chain([&self.scope.frame()]).for_each(|it| it.names(namespace, consider)),
        });
        Problem::Unbound {
            namespace,
            path: Qualified { modules: modules.iter().map(|segment| segment.name).collect(), name },
            similar,
            is_prefix,
        }
    }
}
