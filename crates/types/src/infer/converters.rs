//! The type in `[%sexp_of: t]` and its kin, whose names stand for functions in scope and not for types.

use syntax::Name;
use syntax::ast::{Converters, Label, Path, TypeExpr, TypeId};

use super::Infer;
use super::mod_path::dotted;
use super::report::Mend;
use crate::env::{Entry, Stamp};
use crate::ty::{Head, Ty, Tys, Why};
use crate::{Cause, Namespace, Problem, grow};

impl Infer<'_> {
    /// The type of the values that the function which `id` stands for converts.
    pub(super) fn converted_type(&mut self, id: TypeId, by: &Converters) -> Ty {
        if self.is_hole(id) {
            return self.read_type(id);
        }
        let item = self.cx.item;
        let mut convert = |ids: &[TypeId]| ids.iter().map(|&id| grow(|| self.converted_type(id, by))).collect::<Tys>();
        let ty = match item.type_expr(id) {
            TypeExpr::Tuple(parts) => {
                let parts = convert(parts);
                self.types.app(Head::Tuple, &parts)
            }
            TypeExpr::Constr { name, args } => {
                let args = convert(args);
                self.converted_constructor(id, name, &args, by)
            }
            TypeExpr::Any | TypeExpr::Var(_) | TypeExpr::Arrow { .. } => self.types.fresh(),
            _ => self.types.unknown(Cause::Unmodelled, self.span(id)),
        };
        self.meet(id, ty);
        let why = self.at(id);
        self.types.via(ty, why)
    }

    fn converted_constructor(&mut self, id: TypeId, path: &Path, args: &[Ty], by: &Converters) -> Ty {
        if by.built_in.contains(&id) {
            let predefined = Stamp::predefined(&path.name).filter(|&it| self.cx.store.arity(it) == Some(args.len()));
            return predefined.map(|stamp| self.types.con(stamp, args)).unwrap_or_else(|| self.as_named(path, args));
        }
        if path.modules.iter().any(|step| !step.args.is_empty()) {
            return self.as_named(path, args);
        }
        let name = Name::from(&by.names[usize::from(path.name != "t")].replace('$', &path.name));
        let faults = self.findings.faults.len();
        let function = match self.resolve(Namespace::Value, &Path { name, ..path.clone() }).pop() {
            Some(Entry::Local(local)) => {
                let ty = self.types.open_poly(local.ty);
                self.types.via(ty, local.why)
            }
            Some(Entry::Value(value)) => self.instantiate(&value),
            Some(Entry::Hole) => return self.types.fresh(),
            // Its module is unbound.
            _ if self.findings.faults.len() > faults => return self.after_error(),
            None if !by.has_attributes => {
                self.report(path.span, Mend::Never, |_| Problem::NotDerived(dotted(&path.modules, Some(name))));
                return self.after_error();
            }
            _ => return self.as_named(path, args),
        };
        // The call would leave an optional parameter out.
        if matches!(self.types.head(self.types.find(function)), Some(Head::Arrow(Label::Optional(_)))) {
            return self.as_named(path, args);
        }
        let own = self.types.fresh();
        let mut wanted = self.given_type(Some(own), by.shape);
        for &arg in args.iter().rev() {
            let converter = self.given_type(Some(arg), by.shape);
            wanted = self.types.arrow(Label::None, converter, wanted);
        }
        self.expect(id, function, wanted);
        own
    }

    /// Where the function cannot be told, it is taken to be for the type of that name.
    fn as_named(&mut self, path: &Path, args: &[Ty]) -> Ty {
        let ty = self.blamelessly(path.span, |this| this.named_type(path, None));
        let params = self.types.args(ty);
        if params.len() != args.len() || ty.is_unknown() {
            let unknown = self.types.unknown(Cause::UnknownName, path.span);
            args.iter().for_each(|&arg| self.types.blur(arg, unknown));
            return unknown;
        }
        params.iter().zip(args).for_each(|(&param, &arg)| _ = self.types.unify(param, arg, Why::NONE));
        ty
    }
}
