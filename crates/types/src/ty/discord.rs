//! What exactly two types disagree on.

use syntax::Name;

use super::{Clash, ClashKind, Printer, Row, Ty, Types, Why};
use crate::{Discord, Parts};

impl Types {
    fn discord(&mut self, kind: ClashKind, parts: [Ty; 2], reader: Name) -> Discord {
        let [has, wanted] = parts.map(|ty| self.expand(ty, Why::NONE).0);
        match (kind, self.row(has), self.row(wanted)) {
            (ClashKind::Circular, ..) => Discord::Circular,
            (ClashKind::Ambiguous, ..) => Discord::Ambiguous,
            (ClashKind::Quantified(name), ..) => Discord::Quantified(name),
            (ClashKind::Escape(culprit), ..) => Discord::Escape(Printer::new(self, Default::default()).show(culprit)),
            (_, Some(has), Some(wanted)) if has.is_object == wanted.is_object => Discord::Rows {
                is_object: has.is_object,
                closes_self: (has.closed || wanted.closed) && parts.into_iter().any(|ty| self.is_self(ty)),
                has_lacks: self.lacking(&has, &wanted),
                wanted_lacks: self.lacking(&wanted, &has),
            },
            _ => {
                if let Some(discord) = self.other_argument([has, wanted], reader) {
                    return discord;
                }
                let names = |ty| self.stamp(ty).and_then(|it| self.store.get(it)).map(|def| def.part_names());
                let (mut shared, others) = (names(has).unwrap_or_default(), names(wanted).unwrap_or_default());
                shared.retain(|name| others.contains(name));
                Discord::Heads { shared }
            }
        }
    }

    /// How two types differ that one functor has made.
    fn other_argument(&mut self, types: [Ty; 2], reader: Name) -> Option<Discord> {
        let [has, wanted] = types.map(|ty| self.store.get(self.stamp(ty)?));
        let (has, wanted) =
            has.zip(wanted).filter(|(has, wanted)| (has.path, has.name) == (wanted.path, wanted.name))?;
        let (mut one, mut other) = (has.applied.clone()?.application, wanted.applied.clone()?.application);
        while one.functor != other.functor {
            (one, other) =
                (self.store.applied(one.functor)?.application, self.store.applied(other.functor)?.application);
        }
        let printer = Printer::new(self, reader);
        let [functor, has, wanted] = [one.functor, one.arg, other.arg].map(|id| printer.path_of(id));
        Some(Discord::Arguments { functor, has, wanted })
    }

    /// The tags or methods of `other` that `row` must take, and cannot.
    fn lacking(&self, row: &Row, other: &Row) -> Vec<Name> {
        let is_shut = row.closed || !self.is_var(row.rest);
        let are_disjoint = other.fields.iter().all(|(tag, _)| row.get(tag.name).is_none());
        let needed = other.fields.iter().filter(|(tag, _)| tag.present || are_disjoint || !self.is_var(other.rest));
        needed.map(|(tag, _)| tag.name).filter(|&name| is_shut && row.get(name).is_none()).collect()
    }
}

impl Printer<'_> {
    /// The innermost parts of a clash between `whole`, with the variables named as in the types shown so far.
    pub fn parts(&mut self, clash: Clash, whole: [Ty; 2]) -> Box<Parts> {
        let parts = clash.parts.unwrap_or(whole);
        let [has, wanted] = parts.map(|ty| self.show(ty));
        Box::new(Parts { has, wanted, discord: self.types.discord(clash.kind, parts, self.path) })
    }
}
