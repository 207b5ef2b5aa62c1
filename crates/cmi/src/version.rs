//! The magic number, which names the compiler that wrote a file.

use std::fmt;

use crate::Error;

pub const MAGIC_LENGTH: usize = 12;
const PREFIX: &[u8] = b"Caml1999I";

/// The number of OCaml 4.13. Each later release has the next.
const OLDEST: u16 = 30;
const RELEASES: [&str; 8] = ["4.13", "4.14", "5.0", "5.1", "5.2", "5.3", "5.4", "5.5"];

/// A layout of compiled interfaces. It displays as the compiler that writes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Version(u16);

impl Version {
    const OCAML_4_14: Self = Self(31);
    const OCAML_5_2: Self = Self(34);
    const OCAML_5_4: Self = Self(36);
    const OCAML_5_5: Self = Self(37);

    /// That of a file which starts with `bytes`.
    pub fn of(bytes: &[u8]) -> Result<Self, Error> {
        if !PREFIX.starts_with(&bytes[..bytes.len().min(PREFIX.len())]) {
            return Err(Error::NotAnInterface);
        }
        let digits = bytes.get(PREFIX.len()..MAGIC_LENGTH).ok_or(Error::Truncated)?;
        str::from_utf8(digits).ok().and_then(|digits| digits.parse().ok()).map(Self).ok_or(Error::NotAnInterface)
    }

    pub fn is_known(self) -> bool {
        self.release().is_some()
    }

    fn release(self) -> Option<&'static str> {
        RELEASES.get(usize::from(self.0.checked_sub(OLDEST)?)).copied()
    }

    /// A class lists its methods, and the states of methods and of tags need no `option`.
    pub(crate) fn has_method_tables(self) -> bool {
        self >= Self::OCAML_4_14
    }

    /// `Type_abstract` has an argument, which moves the tags of the other kinds of type.
    pub(crate) fn has_abstract_origins(self) -> bool {
        self >= Self::OCAML_5_2
    }

    /// The layout of package types changed with them.
    pub(crate) fn has_labelled_tuples(self) -> bool {
        self >= Self::OCAML_5_4
    }

    pub(crate) fn has_blake_digest(self) -> bool {
        self >= Self::OCAML_5_5
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.release() {
            Some(release) => write!(f, "OCaml {release}"),
            None if self.0 < OLDEST => write!(f, "an OCaml older than {}", RELEASES[0]),
            None => write!(f, "an OCaml newer than {}", RELEASES[RELEASES.len() - 1]),
        }
    }
}
