//! Module expressions: structures, signatures on them, and what a name for one stands for.

use rustc_hash::FxHashSet;
use syntax::ast::{Decl, DeclKind, ModExpr, ModExprKind, ModType, Placed};
use syntax::{Name, TextRange, TextSize};

use super::{Infer, PlacedDecl, naming_faults};
use crate::env::{Entry, Mod, ModTy, Signature, Stamp, Template};
use crate::{ModuleRule, Namespace, Problem, grow};

/// What a module expression gives.
pub(super) enum ModValue {
    /// A module that exists: it has a name, or is the application of one such to another.
    Path(Mod),
    /// A new module, whose types are its own.
    New(ModTy),
}

impl ModValue {
    pub fn module(&self) -> Mod {
        match self {
            Self::Path(module) => module.clone(),
            Self::New(ty) => Mod::nameless(ty.clone()),
        }
    }
}

impl Infer<'_> {
    pub(super) fn infer_module(&mut self, module: &ModExpr) -> ModValue {
        grow(|| {
            ModValue::New(match &module.kind {
                ModExprKind::Path(path) => return ModValue::Path(self.module_at(path, module.span)),
                ModExprKind::Apply { functor, arg } => {
                    return self.infer_application(functor, arg.as_deref(), module.span);
                }
                ModExprKind::Items(items) => self.block(items),
                ModExprKind::Inline(decls) => self.signature(decls, false),
                ModExprKind::Functor { param, body } => self.functor(param, |this| {
                    let body = this.infer_module(body);
                    this.type_of_new(body)
                }),
                ModExprKind::Constraint { module, ty } => {
                    let actual = self.infer_module(module);
                    self.seal(&actual.module(), module, ty)
                }
                &ModExprKind::Unpack(expr) => {
                    let unpacked = self.unpack_expr(expr);
                    self.check_generative(module.span, &unpacked);
                    unpacked
                }
                ModExprKind::Opaque => {
                    self.opaque(module.span);
                    ModTy::Unknown
                }
            })
        })
    }

    /// `(written : ty)`, where `written` has given `actual`.
    pub(super) fn seal(&mut self, actual: &Mod, written: &ModExpr, ty: &ModType) -> ModTy {
        let declared = self.template(self.path, |this| this.read_module_type(ty));
        if matches!((self.force(actual).ty, &declared.ty), (ModTy::Functor(_), ModTy::Signature(_))) {
            self.breach(written.span, ModuleRule::UnappliedFunctor);
        } else {
            self.match_module(actual, &declared, ty.span);
        }
        declared.ty
    }

    /// The type of a new module, here, that is defined as `value`.
    pub(super) fn type_of_new(&mut self, value: ModValue) -> ModTy {
        match value {
            ModValue::Path(module) => self.definer.strengthened(&module, self.path),
            ModValue::New(ty) => ty,
        }
    }

    /// The module that `value` is, if it can be named again, or else the type of a new one.
    pub(super) fn alias_or_new(&mut self, value: ModValue) -> ModValue {
        match value {
            ModValue::Path(module) if self.can_be_aliased(module.id) => ModValue::Path(module),
            other => ModValue::New(self.type_of_new(other)),
        }
    }

    /// A new module of this name and type, here.
    pub(super) fn new_module(&mut self, name: Option<Name>, ty: ModTy) -> Mod {
        match ty {
            // It may be any module.
            ModTy::Unknown => Mod::UNKNOWN,
            _ => self.definer.add_module(self.path, name.unwrap_or_else(|| "_".into()), ty),
        }
    }

    /// A structure whose items are typed, and kept, one by one.
    fn block(&mut self, items: &[Placed]) -> ModTy {
        let block = self.cx.world.block(self.blocks.len(), items, self.scope.bindings(), self.path);
        block.members.iter().for_each(|member| self.definer.owned.adopt(&member.typed.outcome.owned));
        self.blocks.push(block.clone());
        self.report_naming(block.naming_faults(self.cx.store));
        ModTy::Signature(block.signature())
    }

    /// The signature of what these declarations bind.
    pub(super) fn signature(&mut self, decls: &[Decl], is_signature: bool) -> ModTy {
        let (start, outer) = (self.scope.len(), std::mem::replace(&mut self.in_signature, is_signature));
        let (mut written, mut positions) = (FxHashSet::default(), Vec::new());
        let known_faults = self.findings.faults.len();
        for decl in decls {
            let len = self.scope.len();
            positions.push(len);
            self.check_decl(decl);
            self.check_included(decl, len, &mut written);
        }
        let is_sound = self.findings.faults.len() == known_faults;
        let hidden = || is_sound.then(|| self.cx.store.hidden_type(&self.scope, start)).flatten();
        let placed = decls.iter().zip(&positions).map(|(decl, &position)| PlacedDecl {
            decl,
            offset: TextSize::default(),
            position,
        });
        self.report_naming(naming_faults(placed, hidden));
        self.in_signature = outer;
        let bindings = self.scope.split_off(start);
        let nameless =
            bindings.iter().filter(|it| !it.exported).filter_map(|binding| match (binding.key, &binding.entry) {
                (Some((Namespace::ModuleType, name)), &Entry::Def(stamp)) => {
                    self.def(stamp)?.hidden.then_some((name, stamp))
                }
                _ => None,
            });
        let nameless: Vec<(Name, Stamp)> = nameless.collect();
        let ty = ModTy::Signature(Signature::new(bindings));
        for (name, stamp) in nameless {
            let is_own = |decl: &&Decl| matches!(decl.kind, DeclKind::ModType { name: own, .. } if own.name == name);
            if let Some(decl) = decls.iter().find(is_own).filter(|_| self.packs(&ty, stamp)) {
                self.breach(decl.span, ModuleRule::SubstitutionInPackage(name));
            }
        }
        ty
    }

    /// An `include` may hide what another has brought, but no type or module that is `written` out before it.
    fn check_included(&mut self, decl: &Decl, start: usize, written: &mut FxHashSet<(Namespace, Name)>) {
        let is_unique =
            |key: &(Namespace, Name)| matches!(key.0, Namespace::Type | Namespace::Module | Namespace::ModuleType);
        let mut keys =
            self.scope.bindings()[start..].iter().filter(|it| it.exported).filter_map(|it| it.key).filter(is_unique);
        if !matches!(decl.kind, DeclKind::Include(_) | DeclKind::IncludeSpec(_)) {
            written.extend(keys.filter(|_| {
                decl.derived.is_none() && !matches!(decl.kind, DeclKind::Extension(_) | DeclKind::Broken(_))
            }));
        } else if let Some((namespace, name)) = keys.find(|key| written.contains(key) && !self.cx.options.ppx) {
            self.breach(decl.span, Problem::Redefined { namespace, name });
        }
    }

    /// A preprocessor that is not known may rename or drop a declaration.
    fn report_naming(&mut self, faults: Vec<(TextRange, Problem)>) {
        for (span, problem) in faults.into_iter().filter(|_| !self.cx.options.ppx) {
            self.breach(span, problem);
        }
    }

    /// The module type that `work` gives at `path`, with the types and modules that it declares.
    pub(super) fn template(&mut self, path: Name, work: impl FnOnce(&mut Self) -> ModTy) -> Template {
        let mark = self.definer.mark();
        let ty = self.at_path(path, work);
        Template { bound: self.definer.since(mark), ty }
    }
}
