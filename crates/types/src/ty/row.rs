//! Polymorphic variants and objects. A row is a variable with bounds: unifying two makes a third.

use std::cmp::Ordering;
use std::rc::Rc;

use syntax::Name;

use super::unify::{Reached, Unifier};
use super::{Clash, ClashKind, Head, Refinable, Ty, TyNode, Types, Why};

/// A tag, or a method.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Tag {
    pub name: Name,
    /// It is in the lower bound. Otherwise it is only allowed.
    pub present: bool,
    pub has_arg: bool,
    /// It is allowed only with an argument and only without one, so it can never be present.
    pub is_impossible: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct RowShape {
    pub is_object: bool,
    pub closed: bool,
    /// Sorted by name.
    pub tags: Box<[Tag]>,
}

/// A row taken apart.
#[derive(Clone, Debug)]
pub struct Row {
    pub is_object: bool,
    pub closed: bool,
    pub fields: Vec<(Tag, Ty)>,
    /// A variable, which holds the row's level; a rigid or an abstract type; the unknown type; or [`Ty::NIL`].
    pub rest: Ty,
}

impl Tag {
    pub fn new(name: Name, present: bool, has_arg: bool) -> Self {
        Self { name, present, has_arg, is_impossible: false }
    }

    pub fn method(name: Name) -> Self {
        Self::new(name, true, true)
    }
}

impl Row {
    pub fn get(&self, name: Name) -> Option<(Tag, Ty)> {
        self.fields.iter().find(|(tag, _)| tag.name == name).copied()
    }

    /// Nothing about it can vary.
    pub fn is_static(&self) -> bool {
        self.closed && self.fields.iter().all(|(tag, _)| tag.present)
    }
}

/// How far unification may change a row.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Freedom {
    Flexible(u32),
    Fixed,
    /// Its bounds are not known, so only the fields in common are compared.
    Unknown,
}

impl Types {
    /// The row at a node that is not a link.
    pub fn row(&self, ty: Ty) -> Option<Row> {
        let Some(Head::Row(shape)) = self.head(ty) else { return None };
        let args = self.args(ty);
        let fields = shape.tags.iter().copied().zip(args.iter().copied()).collect();
        Some(Row { is_object: shape.is_object, closed: shape.closed, fields, rest: self.as_rest(*args.last()?) })
    }

    /// The same with the methods that equations give to the rest of an object.
    pub fn whole_row(&mut self, ty: Ty) -> Option<Row> {
        let mut row = self.row(ty)?;
        while let Some(more) = (row.is_object && matches!(self.node(row.rest), TyNode::Rigid { .. }))
            .then(|| self.equation(Refinable::Rigid(row.rest)).and_then(|more| self.row(self.find(more))))
            .flatten()
            .filter(|more| !more.rest.is_unknown() && (more.closed || more.rest > row.rest))
        {
            row.fields.extend(more.fields);
            row.fields.sort_by_key(|(tag, _)| tag.name);
            (row.closed, row.rest) = (more.closed, more.rest);
        }
        Some(row)
    }

    /// The rest of a private row is an abstract type. Where a functor's argument has taken its place, it is not known.
    fn as_rest(&self, rest: Ty) -> Ty {
        let rest = self.find(rest);
        if self.stamp(rest) == Some(crate::env::Stamp::UNKNOWN) { super::Unknown::REPLACED.into() } else { rest }
    }

    pub fn add_row(&mut self, mut row: Row) -> Ty {
        if !row.fields.is_sorted_by_key(|(tag, _)| tag.name) {
            row.fields.sort_by_key(|(tag, _)| tag.name);
        }
        row.fields.dedup_by_key(|(tag, _)| tag.name);
        let rest = if row.is_static() && !row.rest.is_unknown() { Ty::NIL } else { row.rest };
        let args: Vec<Ty> = row.fields.iter().map(|&(_, ty)| ty).chain([rest]).collect();
        let tags = row.fields.iter().map(|&(tag, _)| tag).collect();
        self.steps += 4 * args.len() as u64;
        self.app(Head::Row(Rc::new(RowShape { is_object: row.is_object, closed: row.closed, tags })), &args)
    }

    /// A row with a fresh variable.
    pub fn fresh_row(&mut self, is_object: bool, closed: bool, fields: Vec<(Tag, Ty)>) -> Ty {
        let rest = self.fresh();
        self.add_row(Row { is_object, closed, fields, rest })
    }

    /// Changes the bounds of the row `ty`, if it is open and free to change.
    pub fn narrow_row(&mut self, ty: Ty, why: Why, change: impl FnOnce(&mut Row)) {
        let ty = self.find(ty);
        let Some(mut row) = self.row(ty).filter(|row| !row.closed && self.is_var(row.rest)) else { return };
        change(&mut row);
        let narrowed = self.add_row(row);
        self.set(ty, TyNode::Link(narrowed, why));
    }

    /// Closes the type of self, if it has met the unknown type that stands for a class of its own group.
    pub fn close_unmodelled_row(&mut self, ty: Ty) {
        let ty = self.find(ty);
        if let Some(row) = self.row(ty).filter(|row| row.rest.cause() == Some(crate::Cause::Unmodelled)) {
            let closed = self.add_row(Row { closed: true, rest: Ty::NIL, ..row });
            self.set(ty, TyNode::Link(closed, Why::NONE));
        }
    }

    /// Whether `ty` is the type of `self` in a class that is being typed.
    pub fn is_self(&self, ty: Ty) -> bool {
        self.selves.iter().any(|&own| self.find(own) == self.find(ty))
    }

    fn freedom(&self, row: &Row) -> Freedom {
        match *self.node(row.rest) {
            TyNode::Var { level, .. } => Freedom::Flexible(level),
            TyNode::Unknown => Freedom::Unknown,
            _ => Freedom::Fixed,
        }
    }
}

struct Merged {
    fields: Vec<(Tag, Ty)>,
    /// The arguments to unify, and whether they must: those of a tag that is only allowed may disagree.
    common: Vec<(Ty, Ty, bool)>,
}

/// The fields of both rows together; `None` if their bounds exclude each other.
fn merge(rows: [&Row; 2], fixed: [bool; 2], lenient: bool) -> Option<Merged> {
    let mut merged = Merged { fields: Vec::new(), common: Vec::new() };
    let mut rest = rows.map(|row| row.fields.as_slice());
    loop {
        let side = match rest {
            [[], []] => return Some(merged),
            [_, []] => 0,
            [[], _] => 1,
            [[(x, first), ..], [(y, second), ..]] => match x.name.cmp(&y.name) {
                Ordering::Less => 0,
                Ordering::Greater => 1,
                Ordering::Equal => {
                    let present = x.present || y.present;
                    let forced = fixed[0] && present && !x.present || fixed[1] && present && !y.present;
                    let is_impossible = x.is_impossible || y.is_impossible || x.has_arg != y.has_arg;
                    let is_changed = fixed[0] && !x.is_impossible || fixed[1] && !y.is_impossible;
                    if !lenient && (forced || is_impossible && is_changed) || is_impossible && present {
                        return None;
                    }
                    if x.has_arg && !is_impossible {
                        merged.common.push((*first, *second, present || fixed[0] || fixed[1]));
                    }
                    merged.fields.push((Tag { present, is_impossible, ..*x }, *first));
                    rest = rest.map(|fields| &fields[1..]);
                    continue;
                }
            },
        };
        let field = rest[side][0];
        rest[side] = &rest[side][1..];
        if !rows[1 - side].closed && !fixed[1 - side] {
            merged.fields.push(field);
        } else if (field.0.present || fixed[side]) && !lenient {
            return None;
        }
    }
}

/// At run time a tag is a hash of its name, so one row cannot have two with the same.
pub fn have_same_hash(fields: &[(Tag, Ty)]) -> bool {
    let hash = |name: Name| name.bytes().fold(0_u32, |sum, byte| sum.wrapping_mul(223).wrapping_add(byte.into())) << 1;
    let mut seen = rustc_hash::FxHashMap::default();
    fields.len() < 32 && fields.iter().any(|(tag, _)| *seen.entry(hash(tag.name)).or_insert(tag.name) != tag.name)
}

impl Unifier<'_> {
    /// `written` are the two types before their abbreviations were expanded.
    pub(super) fn rows(&mut self, written: [Ty; 2], a: Reached, b: Reached) -> Result<(), Clash> {
        if self.is_refining() {
            self.equate_objects([a.0, b.0]);
        }
        let (Some(first), Some(second)) = (self.types.whole_row(a.0), self.types.whole_row(b.0)) else { return Ok(()) };
        let freedom = [self.types.freedom(&first), self.types.freedom(&second)];
        let fixed = freedom.map(|freedom| freedom == Freedom::Fixed);
        let is_rigid = [&first, &second].map(|row| matches!(self.types.node(row.rest), TyNode::Rigid { .. }));
        let has_equations = self.is_refining() || !self.types.refinement.equations.is_empty();
        // An equation can make a private row any other. It changes no tags, but a pattern need not agree with them.
        let may_grow = is_rigid.contains(&true) && (self.is_refining() || self.types.refinement.unknown.is_some())
            || [&first, &second].iter().any(|row| self.types.stamp(row.rest).is_some());
        let lenient = freedom.contains(&Freedom::Unknown)
            || (has_equations || self.types.refinement.unknown.is_some()) && may_grow;
        let closed = first.closed || second.closed;
        let stays_open = fixed[0] && !first.closed || fixed[1] && !second.closed;
        let private = [&first, &second].map(|row| self.types.stamp(row.rest));
        let shuts_self = closed && [a.0, b.0].into_iter().any(|row| self.types.is_self(row));
        let are_universal = !first.is_object
            && [&first, &second]
                .iter()
                .all(|it| matches!(self.types.node(it.rest), TyNode::Rigid { is_skolem: true, .. }));
        let bounds_differ = closed && stays_open
            || is_rigid == [true; 2] && first.rest != second.rest && (!has_equations || are_universal)
            || fixed == [true; 2] && private[0] != private[1]
            || shuts_self;
        let merged = merge([&first, &second], fixed, lenient)
            .filter(|_| first.is_object == second.is_object && (lenient || !bounds_differ))
            .filter(|merged| {
                lenient || !merged.fields.is_empty() || first.fields.is_empty() || second.fields.is_empty()
            });
        let Some(Merged { fields, common }) = merged else { return Err(self.mismatch(a, b)) };

        if fields.len() > first.fields.len().max(second.fields.len()) && have_same_hash(&fields) {
            return Err(self.mismatch(a, b));
        }
        let why = self.types.whys.across(a.1, b.1);
        match freedom {
            [Freedom::Flexible(x), Freedom::Flexible(y)] => {
                let rest = if x <= y { first.rest } else { second.rest };
                let both = self.types.add_row(Row { is_object: first.is_object, closed, fields, rest });
                self.replace(a.0, both, x, why)?;
                self.replace(b.0, both, y, why)?;
            }
            [Freedom::Flexible(level), _] => self.replace(a.0, self.named(written[1], b.0), level, why)?,
            [_, Freedom::Flexible(level)] => self.replace(b.0, self.named(written[0], a.0), level, why)?,
            _ => {}
        }
        (self.depth, self.relied) = (self.depth + 1, 0);
        let result = common.into_iter().try_for_each(|(x, y, required)| {
            let is_called = [x, y].iter().any(|&ty| self.types.called.contains(&self.types.find(ty)));
            let [x, y] = [x, y].map(|ty| if is_called { self.types.open_poly(ty) } else { ty });
            self.unify((x, a.1), (y, b.1)).or_else(|clash| if required { Err(clash) } else { Ok(()) })
        });
        self.depth -= 1;
        // The two are one row now, also outside the equation that their fields agree by.
        match freedom {
            [Freedom::Flexible(x), Freedom::Flexible(y)] if result.is_ok() && x.max(y) < self.relied => {
                Err(Clash::new(ClashKind::Ambiguous, self.types.whys.join(why, Why::GUESS)))
            }
            _ => result,
        }
    }

    /// Keeps an abbreviation's name, unless its arguments could lead back to the row that it replaces.
    fn named(&self, written: Ty, row: Ty) -> Ty {
        if self.types.stamp(written).is_some_and(|it| !it.is_local()) && self.types.args(written).is_empty() {
            written
        } else {
            row
        }
    }

    fn replace(&mut self, row: Ty, by: Ty, level: u32, why: Why) -> Result<(), Clash> {
        self.types.set(row, TyNode::Link(by, why));
        self.types.lower(by, level, why, Ty::NIL).map(|_| ())
    }
}
