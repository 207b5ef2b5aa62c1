//! The classes and class types of a compiled interface.

use std::rc::Rc;

use cmi::ClassId;
use syntax::Name;

use super::File;
use super::exprs::Converter;
use super::level::Level;
use crate::Namespace;
use crate::env::{Class, ClassMember, Entry, MemberKind};
use crate::ty::Tys;

impl File {
    pub(super) fn class(&self, level: &Level, id: ClassId, is_type: bool) -> Entry {
        let level = level.index;
        Entry::Class(Rc::new(self.later(move |file| Converter::new(file, level).class(id, is_type))))
    }
}

impl Converter<'_> {
    fn class(&mut self, id: ClassId, is_type: bool) -> Option<Class> {
        let class = self.file.cmi.class(id)?;
        let object = self.file.stamp_at(&self.level, Namespace::Type, class.object)?;
        let own = self.ty(class.own);
        let constructor = class.args.iter().rfold(own, |result, (label, param)| self.arrow(label, *param, result));
        let mut roots: Tys = [own, constructor].into_iter().chain(self.all(class.params)).collect();
        let (mut members, mut undefined) = (Vec::new(), Vec::new());
        for member in &class.members {
            let (name, is_method) = (Name::from(&*member.name), matches!(member.kind, cmi::MemberKind::Method { .. }));
            undefined.extend(member.is_virtual.then_some((name, is_method)));
            let kind = match member.kind {
                cmi::MemberKind::Variable { is_mutable } => MemberKind::Variable { mutable: is_mutable },
                cmi::MemberKind::Method { is_private: true } => MemberKind::PrivateMethod,
                cmi::MemberKind::Method { is_private: false } => continue,
            };
            members.push(ClassMember { name, kind });
            roots.push(self.ty(member.ty));
        }
        let (scheme, members, undefined) = (Rc::new(self.scheme(&roots)), members.into(), undefined.into());
        Some(Class { scheme, members, object, is_virtual: class.is_virtual, is_type, undefined, is_partial: false })
    }
}
