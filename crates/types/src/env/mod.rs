//! What names stand for: values, type definitions, modules, and the scopes that hold them.

mod def;
mod definer;
mod entry;
mod module;
mod rename;
mod scope;
mod store;

pub use def::{Applied, Constructor, Def, DefKind, Field, Variance};
pub use definer::Definer;
pub use entry::{Binding, Class, ClassMember, Entry, Local, MemberKind, Origin, Primitive, Provenance, Renames, Value};
pub use module::{Bound, Functor, Loader, ModTy, Module, Signature, Template, UnitKey};
pub use rename::{Renamer, Renaming, join_path};
pub use scope::{Candidates, Frame, Lookup, Scope};
pub use store::{Owned, Stamp, Store};
