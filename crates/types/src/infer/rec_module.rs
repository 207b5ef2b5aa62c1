//! Recursive modules.

use std::rc::Rc;

use syntax::Name;
use syntax::ast::RecModule;

use super::Infer;
use crate::env::{Binding, Entry, Mod, ModTy, Own, Parameter, Stamp, Template};

/// The type that a body must match. The module itself stays what it is in that.
fn members(declared: &Parameter) -> Template {
    let bound = declared.template.bound.iter().copied().filter(|&stamp| stamp != declared.id);
    Template { bound: Rc::new(bound.collect()), ty: declared.template.ty.clone() }
}

impl Infer<'_> {
    pub(super) fn check_recursive_modules(&mut self, modules: &[RecModule]) {
        let declared = self.read_recursive_signatures(modules);
        let group: Vec<Stamp> = declared.iter().flat_map(|it| it.template.bound.iter().copied()).collect();
        for (module, declared) in modules.iter().zip(&declared) {
            self.bind_module(module.name, declared.module(), false, true);
            self.check_module_cycles(&declared.template.ty, &group, module.ty.span);
        }
        let mut bodies = Vec::new();
        for (module, own) in modules.iter().zip(&declared) {
            let Some(body) = &module.body else { return };
            bodies.push(self.scoped(|this| {
                this.enclose(|enclosure| {
                    enclosure.parameters.extend(declared.iter().cloned());
                    enclosure.anchor = Some(own.template.ty.clone());
                });
                this.within(module.name, |this| this.infer_module(body)).module()
            }));
        }
        // Each body may mention the types of all by their declared names.
        let templates: Vec<Template> = declared.iter().map(members).collect();
        bodies.iter().zip(&templates).for_each(|(body, declared)| self.forward(body, declared));
        for ((module, body), declared) in modules.iter().zip(&bodies).zip(&templates) {
            self.match_module(body, declared, module.ty.span);
        }
        self.types.forwarded.clear();
    }

    /// The signatures are read three times, each with the modules as the last reading has given them: to learn their
    /// names, then their definitions, then to check them.
    fn read_recursive_signatures(&mut self, modules: &[RecModule]) -> Vec<Parameter> {
        let (draft, unchecked) = (self.definer.repeatable_draft(), self.types.unchecked.clone());
        let mut declared = vec![Mod::UNKNOWN; modules.len()];
        for _ in 0..2 {
            self.quietly(|this| declared = this.read_group(modules, &declared));
            self.definer.repeat(&draft);
            self.types.unchecked.clone_from(&unchecked);
        }
        let nameless = |module: Mod| Binding::nameless(Entry::Module(module), true);
        let bindings = self.read_group(modules, &declared).into_iter().map(nameless).collect();
        let sealed = self.definer.seal(draft, bindings);
        let declared = |binding: &Binding| match &binding.entry {
            Entry::Module(module) => Some(self.as_parameter(module)),
            _ => None,
        };
        sealed.iter().filter_map(declared).collect()
    }

    fn read_group(&mut self, modules: &[RecModule], earlier: &[Mod]) -> Vec<Mod> {
        let declare = |(module, earlier): (&RecModule, &Mod)| {
            let name = module.name.map_or_else(Name::default, |name| name.name);
            self.definer.add_module(self.path, name, earlier.ty.clone())
        };
        let known: Vec<Mod> = modules.iter().zip(earlier).map(declare).collect();
        let outlined = self.outlined.len();
        self.outlined.extend(known.iter().map(|module| module.id));
        let read = self.scoped(|this| {
            modules.iter().zip(&known).for_each(|(module, it)| this.bind_module(module.name, it.clone(), false, true));
            let read = |(module, known): (&RecModule, &Mod)| {
                let ty: ModTy = this.within(module.name, |this| this.read_module_type(&module.ty));
                Mod { id: known.id, ty }
            };
            modules.iter().zip(&known).map(read).collect()
        });
        self.outlined.truncate(outlined);
        read
    }

    fn as_parameter(&self, module: &Mod) -> Parameter {
        let mut bound = self.cx.store.own_stamps(&module.ty, Own::All);
        bound.insert(module.id);
        Parameter { id: module.id, template: Template { bound: Rc::new(bound), ty: module.ty.clone() } }
    }

    /// Makes each declared type and module stand for that of the body, unless that stands for it.
    fn forward(&mut self, body: &Mod, declared: &Template) {
        let pairing = self.definer.pair(body, &declared.ty, &|stamp| declared.bound.contains(&stamp));
        for (declared, own) in pairing.stamps {
            let is_anchored = self.def(own).is_some_and(|def| def.renames() == Some(declared));
            if declared != own && !is_anchored {
                self.types.forwarded.insert(declared, own);
            }
        }
    }
}
