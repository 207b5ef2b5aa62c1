//! Lists, and the types that borrow their syntax.

use syntax::Name;
use syntax::ast::{ExprId, PatId, Path};

use super::Infer;
use super::construct::Known;
use super::pattern::PatternBinds;
use super::report::AnyId;
use crate::Cause;
use crate::Namespace;
use crate::env::{Entry, Stamp};
use crate::ty::{Head, Ty, Tys};

impl Infer<'_> {
    fn list_path(&self, id: impl AnyId, name: &str) -> Path {
        Path { modules: Box::default(), name: Name::from(name), span: self.span(id) }
    }

    /// The type of the elements, if `id` is an ordinary list.
    fn list_element(&mut self, id: impl AnyId, expected: Ty) -> Result<Ty, Path> {
        let path = self.list_path(id, "::");
        let is_plain = match self.known(expected) {
            Known::Declared(Stamp::LIST, ..) => true,
            Known::Declared(_, def, _) if def.constructors().iter().any(|it| it.name == path.name) => false,
            Known::Anything(unknown) => return Ok(unknown),
            _ => {
                matches!(self.candidates(Namespace::Constructor, path.name).first(), Some(Entry::Part(Stamp::LIST, _)))
            }
        };
        if is_plain { Ok(self.expect_head(id, Head::Con(Stamp::LIST), 1, expected)[0]) } else { Err(path) }
    }

    /// The arguments of a `::` that is not that of lists.
    fn head_and_tail(&mut self, arguments: Result<Tys, Ty>) -> [Ty; 2] {
        match arguments {
            Ok(types) => {
                types[..].try_into().unwrap_or_else(|_| [self.types.unknown(Cause::Unmodelled, self.types.here); 2])
            }
            Err(unknown) => [unknown; 2],
        }
    }

    /// The type of the tail of an ordinary list.
    fn list_of(&mut self, id: impl AnyId, element: Ty) -> Ty {
        let (list, why) = (self.types.con(Stamp::LIST, &[element]), self.at(id));
        if element.is_unknown() { element } else { self.types.via(list, why) }
    }

    pub(super) fn check_list(&mut self, id: ExprId, elements: &[ExprId], tail: Option<ExprId>, mut expected: Ty) {
        match self.list_element(id, expected) {
            Ok(ty) => {
                elements.iter().for_each(|&element| self.check_argument(element, ty));
                let Some(tail) = tail else { return };
                expected = self.list_of(id, ty);
                self.check_expr(tail, expected);
            }
            Err(cons) => {
                for &element in elements {
                    let types = self
                        .choose_constructor(id, &cons, expected)
                        .map(|it| self.instantiate_constructor(id, &it, expected));
                    let [head, rest] = self.head_and_tail(types);
                    self.check_argument(element, head);
                    expected = rest;
                }
                match tail {
                    Some(tail) => self.check_expr(tail, expected),
                    None => self.check_construct(id, &self.list_path(id, "[]"), None, expected),
                }
            }
        }
    }

    pub(super) fn check_list_pattern(
        &mut self,
        id: PatId,
        (elements, tail): (&[PatId], Option<PatId>),
        mut expected: Ty,
        alias: Option<Ty>,
        bound: &mut PatternBinds,
    ) -> bool {
        match self.list_element(id, expected) {
            Ok(ty) => {
                let rebuilt =
                    alias.filter(|_| !ty.is_unknown()).map(|it| self.expect_head(id, Head::Con(Stamp::LIST), 1, it)[0]);
                elements.iter().for_each(|&element| self.check_aliased_pattern(element, ty, rebuilt, bound));
                if let Some(tail) = tail {
                    let (list, rebuilt) = (self.list_of(id, ty), rebuilt.map(|ty| self.list_of(id, ty)));
                    self.check_aliased_pattern(tail, list, rebuilt, bound);
                }
                rebuilt.is_some()
            }
            Err(cons) => {
                for &element in elements {
                    let types = self
                        .choose_constructor(id, &cons, expected)
                        .map(|it| self.match_constructor(id, &it, expected, bound));
                    let [head, rest] = self.head_and_tail(types);
                    self.check_pattern(element, head, bound);
                    expected = rest;
                }
                match tail {
                    Some(tail) => self.check_pattern(tail, expected, bound),
                    None => drop(self.check_constructor_pattern(
                        id,
                        (&self.list_path(id, "[]"), &[], None),
                        expected,
                        None,
                        bound,
                    )),
                }
                false
            }
        }
    }
}
