//! What names stand for: values, type definitions, modules, and the scopes that hold them.

mod application;
mod def;
mod definer;
mod entry;
mod gap;
mod lazy;
mod module;
mod nameless;
mod outline;
mod pairing;
mod rename;
mod scope;
mod search;
mod store;
mod strengthen;
mod units;

pub use application::{Application, Applied};
pub use def::{Constructor, Def, DefKind, Field, Variance};
pub use definer::{Definer, Effort};
pub use entry::{
    Binding, Class, ClassMember, Enclosure, Entry, Local, MemberKind, Origin, Primitive, Provenance, Renames, Value,
};
pub use gap::{Doubt, Gap, is_near_miss};
pub use lazy::{Lazy, Unreadable};
pub use module::{Bound, Functor, Loader, Mod, ModTy, Module, Parameter, Signature, Template, UnitKey};
pub use nameless::{Need, own_bindings};
pub use outline::Outline;
pub use pairing::Pairing;
pub use rename::{Renamer, Renaming, join_path};
pub use scope::{Frame, Scope};
pub use search::{Candidates, Found, Query, Search};
pub use store::{Owned, Promise, Promiser, Stamp, Store};
pub use strengthen::Own;
pub use units::Units;
