//! Interned identifiers.
//!
//! The table grows from nothing: `ustr` starts with one of 8 MB, and to touch it took longer than to check a small file.
//! A name hashes by its text and not by its address, so that maps of names have the same order in every run.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash, Hasher};
use std::ops::Deref;
use std::sync::{Mutex, PoisonError};

use rustc_hash::{FxBuildHasher, FxHashMap};

/// Threads that parse at once seldom wait for the same part of the table.
const PARTS: usize = 16;

static TABLE: [Mutex<FxHashMap<&str, Name>>; PARTS] =
    [const { Mutex::new(FxHashMap::with_hasher(FxBuildHasher)) }; PARTS];

/// It is asked for often, so it is kept outside the table and its locks.
static EMPTY: Spelling = Spelling { hash: 0, text: "" };

/// Operators have no parentheses, tags no backquote. A name is never freed.
#[derive(Clone, Copy)]
pub struct Name(&'static Spelling);

struct Spelling {
    hash: u64,
    text: &'static str,
}

impl Name {
    pub fn as_str(&self) -> &'static str {
        self.0.text
    }

    /// The same in every run, and strong enough to stand for the name.
    pub fn precomputed_hash(&self) -> u64 {
        self.0.hash
    }
}

impl From<&str> for Name {
    fn from(text: &str) -> Self {
        if text.is_empty() {
            return Self::default();
        }
        let part = &TABLE[(FxBuildHasher.hash_one(text) >> 32) as usize % PARTS];
        let mut part = part.lock().unwrap_or_else(PoisonError::into_inner);
        part.get(text).copied().unwrap_or_else(|| {
            let hash = BuildHasherDefault::<DefaultHasher>::new().hash_one(text);
            let name = Self(Box::leak(Box::new(Spelling { hash, text: text.to_owned().leak() })));
            part.insert(name.as_str(), name);
            name
        })
    }
}

impl From<&String> for Name {
    fn from(text: &String) -> Self {
        text.as_str().into()
    }
}

impl Default for Name {
    fn default() -> Self {
        Self(&EMPTY)
    }
}

impl Deref for Name {
    type Target = str;

    fn deref(&self) -> &str {
        self.as_str()
    }
}

impl PartialEq for Name {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Name {}

impl PartialEq<&str> for Name {
    fn eq(&self, other: &&str) -> bool {
        self.as_str() == *other
    }
}

impl PartialEq<str> for Name {
    fn eq(&self, other: &str) -> bool {
        self.as_str() == other
    }
}

impl PartialEq<Name> for &str {
    fn eq(&self, other: &Name) -> bool {
        *self == other.as_str()
    }
}

impl Ord for Name {
    fn cmp(&self, other: &Self) -> Ordering {
        self.as_str().cmp(other.as_str())
    }
}

impl PartialOrd for Name {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Name {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl fmt::Display for Name {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.as_str().fmt(out)
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.as_str().fmt(out)
    }
}
