//! Classes and class types.

use crate::marshal::View::{Block, Int};
use crate::marshal::Word;
use crate::types::Access;
use crate::{Interface, Label, PathId, Text, TypeId};

#[derive(Clone, Copy, Debug)]
pub struct ClassId {
    pub(crate) word: Word,
    pub(crate) is_type: bool,
}

pub struct Class<'a> {
    pub params: Vec<TypeId>,
    /// What it takes to make an object.
    pub args: Vec<(Label<'a>, TypeId)>,
    /// The type of self.
    pub own: TypeId,
    /// The type of its objects.
    pub object: PathId,
    pub members: Vec<Member<'a>>,
    pub is_virtual: bool,
}

pub struct Member<'a> {
    pub name: Text<'a>,
    pub kind: MemberKind,
    pub is_virtual: bool,
    pub ty: TypeId,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum MemberKind {
    Variable { is_mutable: bool },
    Method { is_private: bool },
}

impl Interface {
    pub fn class(&self, id: ClassId) -> Option<Class<'_>> {
        let &[params, mut ty, object, constructor, ..] = self.fields(id.word)? else { return None };
        let mut args = Vec::new();
        let signature = loop {
            ty = match self.view(ty) {
                Block(0, &[_, _, named]) => named,
                Block(1, &[signature]) => break signature,
                Block(2, &[label, param, result]) => {
                    args.push((self.label(label)?, self.type_id(param)?));
                    self.has_room_for(args.len())?;
                    result
                }
                _ => return None,
            };
        };
        let &[own, second, third, fourth] = self.fields(signature)? else { return None };
        let own = self.type_id(own)?;
        let members = match self.version.has_method_tables() {
            true => [self.variables(third)?, self.listed_methods(fourth)?],
            false => [self.variables(second)?, self.methods_of_self(own, third)?],
        };
        let members: Vec<Member> = members.into_iter().flatten().collect();
        let is_virtual =
            if id.is_type { members.iter().any(|it| it.is_virtual) } else { self.option(constructor)?.is_none() };
        Some(Class { params: self.type_ids(params)?, args, own, object: PathId(object), members, is_virtual })
    }

    fn variables(&self, map: Word) -> Option<Vec<Member<'_>>> {
        self.members(map, |is_mutable| Some(MemberKind::Variable { is_mutable: self.flag(is_mutable)? }))
    }

    fn listed_methods(&self, map: Word) -> Option<Vec<Member<'_>>> {
        self.members(map, |privacy| Some(MemberKind::Method { is_private: self.view(privacy) != Int(0) }))
    }

    fn members(&self, map: Word, kind: impl Fn(Word) -> Option<MemberKind>) -> Option<Vec<Member<'_>>> {
        let member = |entry: &[Word]| {
            let &[name, data] = entry else { return None };
            let &[first, is_concrete, ty] = self.fields(data)? else { return None };
            let is_virtual = !self.flag(is_concrete)?;
            Some(Member { name: self.text(name)?, kind: kind(first)?, is_virtual, ty: self.type_id(ty)? })
        };
        self.entries(map)?.into_iter().map(member).collect()
    }

    /// 4.13 keeps the methods in the type of self, and has a set of those that are not virtual.
    fn methods_of_self(&self, own: TypeId, concrete: Word) -> Option<Vec<Member<'_>>> {
        let names = self.entries(concrete)?.into_iter().map(|entry| self.text(*entry.first()?));
        let concrete: std::collections::BTreeSet<Text> = names.collect::<Option<_>>()?;
        let member = |(name, access, ty)| Member {
            is_virtual: !concrete.contains(&name),
            name,
            kind: MemberKind::Method { is_private: access == Access::Private },
            ty,
        };
        Some(self.methods(own)?.all.into_iter().map(member).collect())
    }

    /// What each node of one of the standard library's sets or maps has between its subtrees.
    fn entries(&self, tree: Word) -> Option<Vec<&[Word]>> {
        let (mut entries, mut pending) = (Vec::new(), vec![tree]);
        while let Some(node) = pending.pop() {
            match self.view(node) {
                Int(0) => {}
                Block(0, &[left, ref entry @ .., right, _]) => {
                    entries.push(entry);
                    self.has_room_for(entries.len())?;
                    pending.extend([right, left]);
                }
                _ => return None,
            }
        }
        Some(entries)
    }
}
