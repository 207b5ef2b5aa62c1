//! What names stand for: values, type definitions, modules, and the scopes that hold them.

mod def;
mod definer;
mod entry;
mod module;
mod rename;
mod scope;
mod store;

pub use def::{Applied, Constructor, Def, Field, Kind, Variance};
pub use definer::Definer;
pub use entry::{Binding, Class, Entry, Local, Member, MemberKind, Origin, Primitive, Renames, Source, Value};
pub use module::{Bound, Functor, Loader, ModTy, Module, Signature, Template, UnitId};
pub use rename::{Renamer, Renaming, join_path};
pub use scope::{Candidates, Frame, Scope, Search};
pub use store::{Owned, Stamp, Store};
