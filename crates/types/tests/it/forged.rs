//! Uses all of a compiled interface that may be anything. The fuzzer runs this too.

use std::cell::OnceCell;
use std::rc::Rc;

use cmi::{Interface, ItemKind};
use syntax::{FileKind, Name};
use typeblame_types::{FileChecker, FileOptions, Imported, Loader, Module, Naming, Store, UnitKey};

/// Every unit is the one under test.
#[derive(Clone, Default)]
struct Itself(Rc<OnceCell<Module>>);

impl Loader for Itself {
    fn find(&self, _: Name) -> Option<Module> {
        Some(Module::alias(UnitKey(0)))
    }

    fn load(&self, _: UnitKey) -> Module {
        self.0.get().cloned().unwrap_or_else(Module::unknown)
    }
}

/// Returns whether the file could be read.
pub fn use_all(bytes: &[u8]) -> bool {
    let Ok(interface) = Interface::read_unchecked(bytes).map(Rc::new) else { return false };
    let mut client = String::from("include L\nmodule type S = module type of L\nmodule M : S = L\nopen L\n");
    for item in interface.items(interface.signature()).unwrap_or_default().iter().take(100) {
        let name = &item.name;
        client += &match item.kind {
            ItemKind::Value(_) => format!("let _ = L.{name} 1\nlet _ : int = L.{name}\nlet _ = L.{name} L.{name}\n"),
            ItemKind::Type(_) => format!("let _ = fun (x : _ {name}) (y : {name}) -> x#m, (y :> int)\n"),
            ItemKind::Extension(_) => format!("let _ = function {name} _ -> {name}\n"),
            ItemKind::Module(_) => format!("module _ = {name} (L)\nmodule _ = {name} (struct end)\n"),
            ItemKind::ModuleType(_) => format!("module _ : {name} = L\nlet _ = fun (module X : {name}) -> ()\n"),
            ItemKind::Class(_) | ItemKind::ClassType(_) => {
                format!("class c = object inherit {name} end\nlet _ = new {name}\n")
            }
        };
    }
    let (store, loader) = (Store::new(), Itself::default());
    let imported = Imported::new(&store, interface, 0, Naming::default(), Box::new(loader.clone()));
    loader.0.get_or_init(|| imported.module());
    let parsed = syntax::parse(FileKind::Implementation, &client);
    FileChecker::new(&store, 1, "Client").check(&parsed.items, &FileOptions::default(), &loader).faults();
    true
}
