//! The paths of modules, and what may be done with them inside functors and recursive modules.

use std::rc::Rc;

use syntax::ast::{Path, Segment};
use syntax::{Name, TextRange};

use super::Infer;
use crate::env::{Binding, Doubt, Enclosure, Entry, Found, Mod, ModTy, Signature, Stamp};
use crate::{ModuleRule, Namespace, Problem, grow};

/// The name that an [`Enclosure`] is bound to.
const ENCLOSURE: &str = "*enclosure*";

/// The module at a path, not yet loaded. It is unknown after a fault.
pub(super) struct Reached {
    pub module: Mod,
    /// A step is an alias, so the path is one too.
    pub is_alias: bool,
    /// Something unknown may hide a step.
    pub doubt: Option<Doubt>,
}

impl Reached {
    pub const UNKNOWN: Self = Self { module: Mod::UNKNOWN, is_alias: false, doubt: None };

    /// The types of a module have no reasons, so one that is in doubt is unknown as a whole.
    pub fn sure(self) -> Mod {
        if self.doubt.is_some() { Mod::UNKNOWN } else { self.module }
    }
}

/// A path as it is written, without the arguments of its functors.
pub(super) fn dotted(modules: &[Segment], name: Option<Name>) -> String {
    modules.iter().map(|segment| segment.name).chain(name).map(|step| step.as_str()).collect::<Vec<_>>().join(".")
}

impl Infer<'_> {
    pub(super) fn force(&mut self, module: &Mod) -> Mod {
        self.definer.units.force(module)
    }

    pub(super) fn reach(&mut self, path: &[Segment], span: TextRange) -> Reached {
        let mut reached = Reached::UNKNOWN;
        for (index, segment) in path.iter().enumerate() {
            let found = match index {
                0 => self.search(Namespace::Module, segment.name),
                _ => self.search_in(&reached, Namespace::Module, segment.name, span),
            };
            let (is_alias, doubt) = (found.is_borrowed || reached.is_alias, found.doubt());
            reached = match found.first() {
                Some(Entry::Module(module)) => Reached { module: module.clone(), is_alias, doubt },
                Some(_) => return Reached::UNKNOWN,
                None => {
                    let parent = self.signature_of(&reached.module, span);
                    let problem = self.unbound_in(parent, Namespace::Module, &path[..index], segment.name);
                    if !self.excuse_in_stdlib(&path[..index], segment.name, span, &problem) {
                        self.breach(span, problem);
                    }
                    return Reached::UNKNOWN;
                }
            };
            for arg in &segment.args {
                let arg = grow(|| self.reach(arg, span)).sure();
                reached = Reached { module: self.apply_in_path(&reached.sure(), &arg, span), ..Reached::UNKNOWN };
            }
        }
        reached
    }

    /// What a module holds for a name.
    pub(super) fn search_in(&mut self, parent: &Reached, namespace: Namespace, name: Name, span: TextRange) -> Found {
        let signature = self.contents(parent, span);
        let found =
            signature.map_or_else(|| Entry::Unknown.into(), |it| it.scope.members(namespace, name, parent.doubt));
        if parent.doubt.is_none() && found.has_gaps() {
            self.note_lack(found.lack());
        }
        found
    }

    /// `None` if they are unknown. A module in doubt may have some although the visible one has none.
    pub(super) fn contents(&mut self, reached: &Reached, span: TextRange) -> Option<Rc<Signature>> {
        match (reached.doubt, self.force(&reached.module).ty) {
            (_, ModTy::Signature(signature)) => Some(signature),
            (Some(_), _) => None,
            (None, _) => self.signature_of(&reached.module, span),
        }
    }

    /// The same for a path that is used as a module, and not as the way to a type or a value.
    pub(super) fn reach_whole(&mut self, path: &[Segment], span: TextRange) -> Reached {
        if self.refuses_outlined(path, span) { Reached::UNKNOWN } else { self.reach(path, span) }
    }

    pub(super) fn module_at(&mut self, path: &[Segment], span: TextRange) -> Mod {
        self.reach_whole(path, span).sure()
    }

    /// The signatures of a `module rec` are outlined before its modules exist, so only their types can name one.
    pub(super) fn refuses_outlined(&mut self, path: &[Segment], span: TextRange) -> bool {
        let Some(root) = path.first().filter(|_| !self.outlined.is_empty()) else { return false };
        let found = self.candidates(Namespace::Module, root.name);
        if matches!(&found[..], [Entry::Module(module)] if self.outlined.contains(&module.id)) {
            self.breach(span, ModuleRule::RecursiveReference(root.name));
            return true;
        }
        path.iter().flat_map(|segment| &segment.args).any(|arg| grow(|| self.refuses_outlined(arg, span)))
    }

    /// `None` for an unknown module.
    pub(super) fn signature_of(&mut self, module: &Mod, span: TextRange) -> Option<Rc<Signature>> {
        match self.force(module).ty {
            ModTy::Signature(signature) => return Some(signature),
            ModTy::Functor(_) => self.breach(span, ModuleRule::FunctorHasNoContents),
            ModTy::Abstract(_) => self.breach(span, ModuleRule::AbstractHasNoContents),
            ModTy::Unit(_) | ModTy::Unknown => {}
        }
        None
    }

    pub(super) fn signature_at(&mut self, modules: &[Segment], span: TextRange) -> Option<Rc<Signature>> {
        let module = self.reach(modules, span).module;
        self.signature_of(&module, span)
    }

    /// Brings the names of a module into scope. `name` is empty if it has none.
    pub(super) fn open(&mut self, reached: &Reached, name: Name, span: TextRange) {
        let (signature, doubt) = self.contents_and_doubt(reached, name, span);
        let opened = signature.map(|signature| Binding::nameless(Entry::Open(signature, name), false));
        self.scope.extend(opened.map(|binding| Binding { borrowed: reached.is_alias, ..binding }));
        let doubt = doubt.map(|doubt| self.unless_being_typed(doubt, span));
        self.scope.extend(doubt.map(|doubt| Binding::gap(doubt, false)));
    }

    /// A module whose name is missing, or is only the start of one, is not taken to hide anything.
    pub(super) fn unless_being_typed(&self, doubt: Doubt, span: TextRange) -> Doubt {
        let faults = self.cx.known_faults.unwrap_or(&self.findings.faults);
        let is_prefix =
            faults.iter().any(|fault| matches!(fault, (at, Problem::Unbound { is_prefix: true, .. }) if *at == span));
        if is_prefix || self.cx.item.guess_at(span, None).is_some() { Doubt::Unfinished } else { doubt }
    }

    /// What an `open` or an `include` is known to bring, and why it may bring other names.
    pub(super) fn contents_and_doubt(
        &mut self,
        reached: &Reached,
        name: Name,
        span: TextRange,
    ) -> (Option<Rc<Signature>>, Option<Doubt>) {
        let signature = self.contents(reached, span);
        let doubt = reached.doubt.or(signature.is_none().then_some(Doubt::Module(name)));
        (signature, doubt)
    }

    /// Opens the module whose last step is `path.name`.
    pub(super) fn open_path(&mut self, path: &Path) {
        let last = Segment { name: path.name, args: Box::default() };
        let segments: Vec<Segment> = path.modules.iter().cloned().chain([last]).collect();
        let reached = self.reach(&segments, path.span);
        self.open(&reached, Name::from(&dotted(&segments, None)), path.span);
    }

    pub(super) fn enclosure(&mut self) -> Rc<Enclosure> {
        match self.search(Namespace::Class, ENCLOSURE.into()).first() {
            Some(Entry::Enclosure(enclosure)) => enclosure.clone(),
            _ => Rc::default(),
        }
    }

    /// Changes the enclosure for the rest of the present scope.
    pub(super) fn enclose(&mut self, change: impl FnOnce(&mut Enclosure)) {
        let mut enclosure = self.enclosure();
        change(Rc::make_mut(&mut enclosure));
        let binding = Binding::new(Namespace::Class, ENCLOSURE.into(), Entry::Enclosure(enclosure));
        self.scope.push(Binding { exported: false, ..binding });
    }

    /// Whether a module has a path that stays the same wherever a signature with it is used.
    pub(super) fn can_be_aliased(&mut self, id: Stamp) -> bool {
        let is_parameter =
            |this: &mut Self| this.enclosure().parameters.iter().any(|it| it.template.bound.contains(&id));
        id == Stamp::UNKNOWN || !id.is_applied() && !is_parameter(self)
    }
}
