//! The flags, the width and the precision of a conversion, and which of them `-strict-formats` allows.

/// What is written between a conversion's `%` and its letter.
pub(super) struct Options<'a> {
    pub flags: &'a [u8],
    pub width: &'a [u8],
    /// What follows the dot, if there is one.
    pub precision: Option<&'a [u8]>,
}

/// The conversions that take the same options.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Family {
    /// With whether it prints a sign.
    Integer {
        is_signed: bool,
    },
    Float,
    /// A string or a boolean.
    Text,
    Char,
    /// A set of characters, or a format.
    Scanned,
    Bare,
}

impl Family {
    /// `letter` is the conversion's last.
    pub fn of(letter: u8) -> Self {
        match letter {
            b'd' | b'i' => Self::Integer { is_signed: true },
            b'u' | b'x' | b'X' | b'o' => Self::Integer { is_signed: false },
            b'f' | b'F' | b'e' | b'E' | b'g' | b'G' | b'h' | b'H' => Self::Float,
            b's' | b'S' | b'b' | b'B' => Self::Text,
            b'c' => Self::Char,
            b'[' | b'{' | b'(' => Self::Scanned,
            _ => Self::Bare,
        }
    }
}

impl Options<'_> {
    /// Whether each has a meaning for the conversion.
    pub fn suit(&self, family: Family) -> bool {
        let [zero, left, plus, space, hash] = b"0-+ #".map(|flag| self.flags.contains(&flag));
        let count = |flags: &[bool]| flags.iter().filter(|&&is_set| is_set).count();
        let (has_width, has_precision) = (!self.width.is_empty(), self.precision.is_some());
        // Without a width, a `0` is one.
        let pads_with_zeros = zero && has_width;
        let is_well_formed = count(&[zero, left, plus, space, hash]) == self.flags.len()
            && (!left || has_width && !zero)
            && self.precision.is_none_or(|digits| matches!(digits, [b'0'..=b'9' | b'*', ..]));
        let is_plain = count(&[plus, space, hash, has_precision, pads_with_zeros]) == 0;
        is_well_formed
            && match family {
                Family::Integer { is_signed } => {
                    count(&[plus, space, hash]) <= 1
                        && (is_signed || !plus && !space)
                        && !(pads_with_zeros && has_precision)
                }
                Family::Float => !(plus && space),
                Family::Text => is_plain,
                Family::Scanned => is_plain && !left,
                Family::Char => is_plain && !has_width,
                Family::Bare => is_plain && !has_width && !zero,
            }
    }
}
