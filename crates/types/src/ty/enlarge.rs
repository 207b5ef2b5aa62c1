//! The most general type that can be coerced to a given one, for `(e :> t)` where the type of `e` is not yet known.

use super::{Head, Row, Tag, Ty, Types, Why};
use crate::env::Variance;
use crate::grow;

/// Each layer of abbreviations takes an even level to the one below, and each layer of rows an odd one.
const START: u8 = 4;

struct Enlarger<'a> {
    types: &'a mut Types,
    /// The nodes around the present one.
    enclosing: Vec<Ty>,
    /// The object types around it, each with the variable for its enlargement.
    loops: Vec<(Ty, Ty)>,
}

impl Types {
    /// A type with all the subtypes of `ty` as instances, or all its supertypes, as far as the compiler goes.
    pub(super) fn enlarge(&mut self, ty: Ty, is_below: bool) -> Ty {
        Enlarger { types: self, enclosing: Vec::new(), loops: Vec::new() }.build(ty, is_below, START)
    }
}

impl Enlarger<'_> {
    fn build(&mut self, given: Ty, is_below: bool, level: u8) -> Ty {
        let (ty, why) = self.types.resolve(given, Why::NONE);
        self.types.steps += 20;
        if let Some(&(_, own)) = self.loops.iter().find(|(object, _)| *object == ty && is_below) {
            return own;
        }
        let Some(head) =
            self.types.head(ty).cloned().filter(|_| !self.enclosing.contains(&ty) && !self.types.is_exhausted())
        else {
            return given;
        };
        self.enclosing.push(ty);
        let built = grow(|| self.build_node(ty, &head, is_below, level));
        self.enclosing.pop();
        if self.types.find(built) == ty { given } else { self.types.via(built, why) }
    }

    fn build_node(&mut self, ty: Ty, head: &Head, is_below: bool, level: u8) -> Ty {
        let is_abbreviation =
            self.types.stamp(ty).and_then(|it| self.types.store.get(it)).is_some_and(|def| def.is_abbreviation());
        if let Some(expansion) = (is_abbreviation && level > 0).then(|| self.types.expand(ty, Why::NONE).0) {
            let built = self.build(expansion, is_below, level - (level + 1) % 2);
            return if built == expansion { ty } else { built };
        }
        if let Some(row) = self.types.row(ty) {
            return if row.is_static() { self.build_row(ty, row, is_below, level - level % 2) } else { ty };
        }
        let args = self.types.args(ty);
        let mut built = args.clone();
        for (index, arg) in built.iter_mut().enumerate().filter(|_| *head != Head::Poly) {
            *arg = match self.types.variance(head, index) {
                Variance::COVARIANT => self.build(*arg, is_below, level),
                Variance::CONTRAVARIANT => self.build(*arg, !is_below, level),
                Variance::INVARIANT => *arg,
                _ => self.types.fresh(),
            };
        }
        if built == args { ty } else { self.types.app(head.clone(), &built) }
    }

    fn build_row(&mut self, ty: Ty, row: Row, is_below: bool, level: u8) -> Ty {
        let own = self.types.fresh();
        self.loops.extend((row.is_object && is_below).then_some((ty, own)));
        let mut field = |&(tag, arg): &(Tag, Ty)| {
            let arg = if tag.has_arg { self.build(arg, is_below, level) } else { arg };
            (Tag { present: row.is_object || !is_below, ..tag }, arg)
        };
        let fields = row.fields.iter().map(&mut field).collect();
        self.loops.retain(|(object, _)| *object != ty);
        let built = self.types.fresh_row(row.is_object, row.is_object != is_below, fields);
        self.types.set(own, super::TyNode::Link(built, Why::NONE));
        built
    }
}
