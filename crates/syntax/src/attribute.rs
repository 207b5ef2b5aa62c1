//! Attributes, taken apart. The lexer keeps each as one token that trails another, so the grammar never sees them.

use crate::lexer::raw_tokens;
use crate::token::{Tok, Token};

/// How deep inside extension nodes an attribute is looked for.
const DEEPEST: usize = 8;

/// `[@name payload]`
#[derive(Clone, Copy, Debug)]
pub struct Attribute<'a> {
    /// With its dots.
    pub name: &'a str,
    /// It has two `@`, and so belongs to the whole declaration.
    pub is_of_item: bool,
    /// The offsets of the whole, and of the payload.
    pub start: u32,
    pub payload: (u32, u32),
}

impl<'a> Attribute<'a> {
    fn read(text: &'a str, token: Token) -> Option<Self> {
        let inside = token.text(text).strip_prefix("[@")?.strip_suffix(']').filter(|_| token.kind == Tok::Attribute)?;
        let rest = inside.trim_start_matches('@').trim_start();
        let (name, payload) =
            rest.split_at(rest.find(|it: char| !it.is_alphanumeric() && !"_.'".contains(it)).unwrap_or(rest.len()));
        let payload = (token.end - 1 - payload.len() as u32, token.end - 1);
        Some(Self { name, is_of_item: inside.starts_with('@'), start: token.start, payload })
    }

    /// Those that follow `token`.
    pub fn after(text: &'a str, token: Token) -> impl Iterator<Item = Self> {
        let tokens = (token.trailing > token.end).then(|| raw_tokens(text, token.end)).into_iter().flatten();
        tokens.take_while(move |it| it.start < token.trailing).filter_map(|it| Self::read(text, it))
    }

    /// All in a stretch of the text, in its extension nodes too.
    pub fn within(text: &'a str, (start, end): (u32, u32)) -> Vec<Self> {
        let (mut found, mut pending) = (Vec::new(), vec![(start, end, 0)]);
        while let Some((start, end, depth)) = pending.pop() {
            for token in raw_tokens(&text[..end as usize], start) {
                found.extend(Self::read(text, token));
                let is_extension = matches!(token.kind, Tok::Extension | Tok::ItemExtension);
                if is_extension && token.text(text).ends_with(']') && depth < DEEPEST {
                    pending.push((token.start + 1, token.end - 1, depth + 1));
                }
            }
        }
        found
    }

    /// Whether it is the attribute `name` of `owner`, a dotted path of which any start may be left out.
    pub fn is(&self, owner: &str, name: &str) -> bool {
        let Some(prefix) = self.name.strip_suffix(name) else { return false };
        let is_end_of_owner =
            |path: &str| owner.strip_suffix(path).is_some_and(|it| it.is_empty() || it.ends_with('.'));
        prefix.is_empty() || prefix.strip_suffix('.').is_some_and(is_end_of_owner)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_ends_where_its_payload_starts() {
        let text = "x [@ make.default(1)] (* [@no] *) \"[@no]\" [%e y [@@kind: t]] [@default_port]";
        let all = Attribute::within(text, (0, text.len() as u32));
        let parts =
            |it: &Attribute<'static>| (it.name, it.is_of_item, &text[it.payload.0 as usize..it.payload.1 as usize]);
        let expected = [("make.default", false, "(1)"), ("default_port", false, ""), ("kind", true, ": t")];
        assert_eq!(all.iter().map(parts).collect::<Vec<_>>(), expected);
        assert_eq!(all.iter().map(|it| it.is("deriving.make", "default")).collect::<Vec<_>>(), [true, false, false]);
        assert!(!all[0].is("deriving.remake", "default"));
    }
}
