//! The scopes of a compiled interface: its signatures and the parameters of its functors.

use std::cell::OnceCell;
use std::rc::Rc;

use cmi::ItemKind;
use rustc_hash::FxHashMap;
use syntax::Name;

use super::File;
use crate::env::{Mod, Promise, Stamp, join_path};
use crate::fingerprint;

/// How many levels may be inside one another, and how long the path of one may be.
const MAX_LEVELS: u32 = 256;
const MAX_PATH: usize = 2_000;

pub(super) struct Level {
    /// Its place among those of the file.
    pub index: u32,
    parent: Option<u32>,
    depth: u32,
    /// That of its module. Inside a functor or a module type it starts from there.
    pub path: Name,
    pub members: Vec<Member>,
    /// Where the members that a path can start from are, by the numbers of their names.
    places: FxHashMap<i32, u32>,
}

pub(super) struct Member {
    pub name: Name,
    pub kind: ItemKind,
    pub is_exported: bool,
    /// Tells it from all else that is declared anywhere.
    pub key: u64,
    pub stamp: Stamp,
    /// What it is, if it is a module that has been asked for.
    pub module: OnceCell<Mod>,
}

impl File {
    pub(super) fn level(&self, index: u32) -> Rc<Level> {
        self.levels.borrow()[index as usize].clone()
    }

    /// Adds a level, and promises the definitions of its members.
    pub(super) fn list(&self, parent: Option<u32>, items: Vec<cmi::Item>, path: Name, key: u64) -> Option<Rc<Level>> {
        let depth = parent.map_or(0, |parent| self.level(parent).depth + 1);
        (depth < MAX_LEVELS && path.len() < MAX_PATH).then_some(())?;
        let (index, mut places) = (self.levels.borrow().len() as u32, FxHashMap::default());
        let member = |(place, item): (u32, cmi::Item)| {
            let key = fingerprint((key, place));
            let (stamp, kind) = (Stamp::new(key, false), item.kind);
            let arity = match kind {
                ItemKind::Type(declaration) => self.cmi.type_declaration(declaration).map(|it| it.params.len()),
                ItemKind::Module(_) | ItemKind::ModuleType(_) => Some(0),
                _ => None,
            };
            if let Some(arity) = arity {
                places.insert(item.number, place);
                self.store.promise(stamp, Promise::new(self.this.clone(), (index, place), arity));
            }
            Member {
                name: Name::from(&*item.name),
                kind,
                is_exported: item.is_exported,
                key,
                stamp,
                module: OnceCell::new(),
            }
        };
        let members = (0..).zip(items).map(member).collect();
        let level = Rc::new(Level { index, parent, depth, path, members, places });
        self.levels.borrow_mut().push(level.clone());
        Some(level)
    }

    /// The member that binds a name for what is in `level`.
    pub(super) fn binder(&self, level: &Level, number: i32) -> Option<(Rc<Level>, usize)> {
        let mut level = self.level(level.index);
        loop {
            if let Some(&place) = level.places.get(&number) {
                return Some((level, place as usize));
            }
            level = self.level(level.parent?);
        }
    }

    /// The path of a module, as users write it.
    pub(super) fn path_of(&self, level: &Level, member: &Member) -> Name {
        let public = self.naming.members.iter().find(|(name, _)| level.parent.is_none() && *name == member.name);
        public.map_or_else(|| join_path(level.path, &member.name), |&(_, path)| path)
    }
}
