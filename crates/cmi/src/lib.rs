//! Reads OCaml's compiled interfaces, from 4.13 to 5.5.
//!
//! A `.cmi` is a magic number and then marshalled values: the unit's name with its signature, and the digests of the
//! units that it was compiled against. [`Interface::read`] unpacks them once. Every other method decodes one step of
//! the signature when it is asked, the same for all versions, and gives `None` for anything that no compiler writes.
//!
//! The file is untrusted. Memory is bounded by its size, and so is the number of steps that it answers in one pass.

#![deny(clippy::disallowed_methods, clippy::disallowed_types)]

mod classes;
mod declarations;
mod marshal;
mod modules;
mod types;
mod version;

use std::borrow::Cow;
use std::cell::Cell;

use blake2::digest::consts::U16;
use blake2::{Blake2b, Digest};
use md5::Md5;

pub use classes::{Class, ClassId, Member, MemberKind};
pub use declarations::{
    Arguments, Constructor, Extension, ExtensionId, External, Field, Passing, TypeDeclaration, TypeDeclarationId,
    TypeKind, Value, ValueId, Variance, Written,
};
pub use modules::{Ident, Item, ItemKind, ModuleType, ModuleTypeId, Path, PathId, SignatureId};
pub use types::{Label, Package, Row, Tag, Type, TypeId};
pub use version::{MAGIC_LENGTH, Version};

use marshal::{Heap, View, Word};

/// Reading a whole signature looks at each value a few times. Only a file that is made to be endless needs more.
const STEPS_PER_WORD: usize = 16;
const SPARE_STEPS: usize = 1 << 20;

/// Why a file cannot be read. It displays as a predicate of the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("is not a compiled interface")]
    NotAnInterface,
    #[error("was made by {0}")]
    UnknownVersion(Version),
    #[error("is cut short")]
    Truncated,
    #[error("is damaged")]
    Damaged,
    #[error("is too large")]
    TooLarge,
}

/// A name in the file. Before OCaml 5.3 it may be in Latin-1.
pub type Text<'a> = Cow<'a, str>;

pub struct Interface {
    heap: Heap,
    version: Version,
    name: String,
    signature: SignatureId,
    imports: Vec<String>,
    digest: [u8; 16],
    /// How many bytes of the file the digest is of.
    signed: usize,
    steps: Cell<usize>,
}

impl Interface {
    /// Reads a file, and checks it against the digest that the compiler wrote in it.
    pub fn read(bytes: &[u8]) -> Result<Self, Error> {
        let interface = Self::read_unchecked(bytes)?;
        let signed = &bytes[..interface.signed];
        let digest: [u8; 16] = match interface.version.has_blake_digest() {
            true => Blake2b::<U16>::digest(signed).into(),
            false => Md5::digest(signed).into(),
        };
        if digest == interface.digest { Ok(interface) } else { Err(Error::Damaged) }
    }

    /// The same without the digest, which anyone can forge. So what follows must be as safe without it.
    pub fn read_unchecked(bytes: &[u8]) -> Result<Self, Error> {
        let version = Version::of(bytes)?;
        if !version.is_known() {
            return Err(Error::UnknownVersion(version));
        }
        let (mut heap, mut rest) = (Heap::default(), &bytes[MAGIC_LENGTH..]);
        let header = heap.read(&mut rest)?;
        let signed = bytes.len() - rest.len();
        let imports = heap.read(&mut rest)?;
        // The flags say nothing of types.
        heap.read(&mut rest)?;
        let View::Block(0, &[name, signature]) = heap.view(header) else { return Err(Error::Damaged) };
        let (signature, steps) = (SignatureId(signature), Cell::default());
        let empty =
            Self { heap, version, name: String::new(), signature, imports: Vec::new(), digest: [0; 16], signed, steps };
        empty.start_pass();
        empty.with_names(name, imports).ok_or(Error::Damaged)
    }

    /// The first of `imports` is the unit itself.
    fn with_names(self, name: Word, imports: Word) -> Option<Self> {
        let imports = self.list(imports, |import| match self.view(import) {
            View::Block(0, &[name, digest]) => Some((self.text(name)?, self.option(digest)?)),
            _ => None,
        })?;
        let ((_, own), others) = imports.split_first()?;
        let View::Bytes(digest) = self.view((*own)?) else { return None };
        let imports = others.iter().filter(|(_, digest)| digest.is_some()).map(|(name, _)| name.to_string()).collect();
        let (name, digest) = (self.text(name)?.into_owned(), digest.try_into().ok()?);
        Some(Self { name, imports, digest, ..self })
    }

    pub fn version(&self) -> Version {
        self.version
    }

    /// That of the compilation unit, such as `Base__List`.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn signature(&self) -> SignatureId {
        self.signature
    }

    /// The units whose interfaces the compiler read for this one, directly or not.
    pub fn imports(&self) -> &[String] {
        &self.imports
    }

    /// It changes whenever the signature does.
    pub fn digest(&self) -> [u8; 16] {
        self.digest
    }

    /// Allows as many steps as reading all of it can take.
    pub fn start_pass(&self) {
        self.steps.set(self.heap.len() * STEPS_PER_WORD + SPARE_STEPS);
    }

    /// Takes one step.
    fn view(&self, word: Word) -> View<'_> {
        let view = self.heap.view(word);
        let cost = if let View::Bytes(bytes) = view { 1 + bytes.len() / 16 } else { 1 };
        let left = self.steps.get().checked_sub(cost);
        self.steps.set(left.unwrap_or(0));
        if left.is_some() { view } else { View::Nothing }
    }

    fn int(&self, word: Word) -> Option<i32> {
        if let View::Int(number) = self.view(word) { Some(number) } else { None }
    }

    /// Whether it is the second of two constants, such as `true`, `Mutable`, `Public` or `Concrete`.
    fn flag(&self, word: Word) -> Option<bool> {
        Some(self.int(word)? == 1)
    }

    fn text(&self, word: Word) -> Option<Text<'_>> {
        let View::Bytes(bytes) = self.view(word) else { return None };
        Some(str::from_utf8(bytes).map_or_else(|_| bytes.iter().copied().map(char::from).collect(), Cow::Borrowed))
    }

    /// The fields of a record or a tuple.
    fn fields(&self, word: Word) -> Option<&[Word]> {
        if let View::Block(0, fields) = self.view(word) { Some(fields) } else { None }
    }

    fn option(&self, word: Word) -> Option<Option<Word>> {
        match self.view(word) {
            View::Int(0) => Some(None),
            View::Block(0, &[inner]) => Some(Some(inner)),
            _ => None,
        }
    }

    fn list<T>(&self, mut word: Word, mut decode: impl FnMut(Word) -> Option<T>) -> Option<Vec<T>> {
        let mut elements = Vec::new();
        while let View::Block(0, &[head, tail]) = self.view(word) {
            elements.push(decode(head)?);
            self.has_room_for(elements.len())?;
            word = tail;
        }
        (self.int(word)? == 0).then_some(elements)
    }

    /// A chain of more values than the file has goes round in a circle.
    fn has_room_for(&self, count: usize) -> Option<()> {
        (count <= self.heap.objects()).then_some(())
    }
}
