//! Constants.

use super::Lower;
use crate::ast::{Breach, Constant};
use crate::cst::Syn;
use crate::token::{Tok, Token};

impl Lower<'_> {
    /// The constant that `token` of `syn` is.
    pub(super) fn constant(&mut self, syn: Syn, token: Token) -> Constant {
        let text = token.text(self.text);
        match token.kind {
            Tok::Char => Constant::Char,
            Tok::String => Constant::String(string(text)),
            _ => {
                let constant = number(text);
                if overflows(&constant, text) {
                    self.breach(syn, Breach::IntegerOutOfRange);
                }
                constant
            }
        }
    }
}

fn number(text: &str) -> Constant {
    let is_hex = text.starts_with("0x") || text.starts_with("0X");
    let (digits, suffix) = match text.as_bytes() {
        [digits @ .., suffix @ (b'g'..=b'z' | b'G'..=b'Z')] => (digits, Some(*suffix)),
        digits => (digits, None),
    };
    let exponent = if is_hex { b'p' } else { b'e' };
    let is_float = digits.iter().any(|digit| *digit == b'.' || digit.to_ascii_lowercase() == exponent);
    match (is_float, suffix) {
        (true, None) => Constant::Float,
        (false, None) => Constant::Int,
        (false, Some(b'l')) => Constant::Int32,
        (false, Some(b'L')) => Constant::Int64,
        (false, Some(b'n')) => Constant::NativeInt,
        _ => Constant::Other,
    }
}

/// Whether the text of an integer is too large for its type on a 64-bit machine. Only a decimal one leaves out the sign bit.
fn overflows(constant: &Constant, text: &str) -> bool {
    let (bits, digits) = match constant {
        Constant::Int => (63, text),
        Constant::Int32 => (32, &text[..text.len() - 1]),
        Constant::Int64 | Constant::NativeInt => (64, &text[..text.len() - 1]),
        _ => return false,
    };
    let (radix, digits) = match digits.as_bytes() {
        [b'0', b'x' | b'X', ..] => (16, &digits[2..]),
        [b'0', b'o' | b'O', ..] => (8, &digits[2..]),
        [b'0', b'b' | b'B', ..] => (2, &digits[2..]),
        _ => (10, digits),
    };
    let mut digits = digits.chars().filter_map(|digit| digit.to_digit(radix));
    let value = digits.try_fold(0_u64, |value, digit| value.checked_mul(radix.into())?.checked_add(digit.into()));
    value.is_none_or(|value| value > if radix == 10 { 1 << (bits - 1) } else { u64::MAX >> (64 - bits) })
}

/// The contents of a string literal. An escaped byte becomes the character of that number.
pub fn string(literal: &str) -> Box<str> {
    if literal.starts_with('{') {
        let delimiter = literal.find('|').map_or(1, |bar| bar + 1);
        return literal[delimiter..literal.len() - delimiter].into();
    }
    let mut rest = &literal[1..literal.len() - 1];
    let mut contents = String::with_capacity(rest.len());
    while let Some((plain, escaped)) = rest.split_once('\\') {
        contents.push_str(plain);
        if let Some(next_line) = escaped.trim_start_matches('\r').strip_prefix('\n') {
            rest = next_line.trim_start_matches([' ', '\t']);
            continue;
        }
        // The compiler keeps an unknown escape as it is, with a warning.
        let (character, length) = escape(escaped).unwrap_or(('\\', 0));
        contents.push(character);
        rest = &escaped[length..];
    }
    contents.push_str(rest);
    contents.into()
}

/// The character that the text after a backslash stands for, and the length of that text.
fn escape(text: &str) -> Option<(char, usize)> {
    let code =
        |from: usize, to: usize, radix: u32| char::from_u32(u32::from_str_radix(text.get(from..to)?, radix).ok()?);
    Some(match *text.as_bytes() {
        [b'n', ..] => ('\n', 1),
        [b't', ..] => ('\t', 1),
        [b'r', ..] => ('\r', 1),
        [b'b', ..] => ('\u{8}', 1),
        [same @ (b'\\' | b'"' | b'\'' | b' '), ..] => (char::from(same), 1),
        [b'0'..=b'9', ..] => (code(0, 3, 10)?, 3),
        [b'x', ..] => (code(1, 3, 16)?, 3),
        [b'o', ..] => (code(1, 4, 8)?, 4),
        [b'u', b'{', ..] => {
            let close = text.bytes().take(10).position(|byte| byte == b'}')?;
            (code(2, close, 16)?, close + 1)
        }
        _ => return None,
    })
}
