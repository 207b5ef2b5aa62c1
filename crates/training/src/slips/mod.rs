//! Seeded mistakes in well-typed code.

mod calls;
mod data;
mod declarations;
mod site;
mod words;

use std::ops::Range;

use fastrand::Rng;
use syntax::{FileKind, NodeId, Placed};

use site::SlipSite;

/// One edit that a programmer might make by mistake.
pub struct Slip {
    pub kind: &'static str,
    /// The index of its item.
    pub item: usize,
    old: Range<usize>,
    new: String,
}

impl Slip {
    /// Whether it is meant to leave a name unbound.
    pub fn unbinds(&self) -> bool {
        matches!(self.kind, "drop-qualifier" | "misspelling")
    }

    pub fn touches(&self, other: &Self) -> bool {
        self.old.start <= other.old.end && other.old.start <= self.old.end
    }
}

/// Gives the text that replaces a node, if the slip can be made there.
type Maker = fn(SlipSite<'_>, &mut Rng) -> Option<String>;

/// Some kinds of slip, and how often each is tried.
pub type Kinds = &'static [(&'static str, u32, Maker)];

pub const IN_CODE: Kinds = &[
    ("near-name", 34, words::near_name),
    ("library-name", 3, words::library_name),
    ("sibling", 9, words::sibling),
    ("drop-qualifier", 7, words::drop_qualifier),
    ("misspelling", 3, words::misspelling),
    ("literal", 13, words::literal),
    ("operator", 11, words::operator),
    ("constructor", 3, words::constructor),
    ("field", 2, words::field),
    ("annotation", 1, words::annotation),
    ("drop-argument", 13, calls::drop_argument),
    ("swap-arguments", 12, calls::swap_arguments),
    ("extra-argument", 3, calls::extra_argument),
    ("tuple-arguments", 2, calls::tuple_arguments),
    ("curry-arguments", 1, calls::curry_arguments),
    ("drop-parentheses", 3, calls::drop_parentheses),
    ("drop-call", 10, calls::drop_call),
    ("drop-deref", 4, calls::drop_deref),
    ("drop-label", 2, calls::drop_label),
    ("drop-fun", 2, calls::drop_fun),
    ("placeholder", 4, data::placeholder),
    ("other-expression", 4, data::other_expression),
    ("unwrap", 3, data::unwrap),
    ("wrap", 3, data::wrap),
    ("cons", 2, data::cons),
    ("list-commas", 1, data::list_commas),
    ("tuple", 3, data::tuple),
    ("drop-else", 1, data::drop_else),
    ("drop-semicolon", 1, data::drop_semicolon),
];

/// No hole stands for these, so only the model of repairs learns from them.
pub const IN_DECLARATIONS: Kinds = &[
    ("declared-type", 6, declarations::declared_type),
    ("declared-variable", 1, declarations::declared_variable),
    ("declared-shape", 3, declarations::declared_shape),
    ("swap-parameters", 1, declarations::swap_parameters),
];

/// How many nodes are tried for a kind before it is given up.
const TRIES: usize = 400;

/// A file to make slips in.
pub struct Original<'a> {
    text: &'a str,
    items: Vec<Placed>,
    /// Every node that is written in the text, with the index of its item.
    nodes: Vec<(usize, NodeId)>,
}

impl<'a> Original<'a> {
    pub fn new(text: &'a str) -> Self {
        let items = syntax::parse(FileKind::Implementation, text).all_items();
        let mut nodes = Vec::new();
        for (index, Placed { item, .. }) in items.iter().enumerate() {
            nodes.extend(item.ids().filter(|&id| !item.node(id).synthetic).map(|id| (index, id)));
        }
        Self { text, items, nodes }
    }

    pub fn item_count(&self) -> usize {
        self.items.len()
    }

    /// Where some nodes start, from all over an item.
    pub fn starts(&self, item: usize) -> impl Iterator<Item = usize> {
        let Placed { offset, item } = &self.items[item];
        item.nodes.iter().step_by(item.nodes.len() / 16 + 1).map(move |node| (node.span.start() + offset).into())
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// A random slip, in the given item or else anywhere. It may leave the file well typed.
    pub fn slip(&self, kinds: Kinds, item: Option<usize>, rng: &mut Rng) -> Option<Slip> {
        let mut lot = rng.u32(..kinds.iter().map(|(_, share, _)| share).sum::<u32>());
        let &(kind, _, maker) =
            kinds.iter().find(|(_, share, _)| lot.checked_sub(*share).map(|left| lot = left).is_none())?;
        let first = |item| self.nodes.partition_point(|&(index, _)| index < item);
        self.slip_of(kind, maker, item.map_or(&self.nodes, |item| &self.nodes[first(item)..first(item + 1)]), rng)
    }

    fn slip_of(&self, kind: &'static str, maker: Maker, nodes: &[(usize, NodeId)], rng: &mut Rng) -> Option<Slip> {
        (0..TRIES).find_map(|_| {
            let &(item, node) = rng.choice(nodes)?;
            let site = SlipSite::new(self.text, &self.items[item], node);
            Some(Slip { kind, item, old: site.range(), new: maker(site, rng).filter(|new| new != site.text())? })
        })
    }

    /// The text with slips that do not touch one another, and where they are in it.
    pub fn with<'s>(&self, slips: impl IntoIterator<Item = &'s Slip>) -> (String, Vec<Range<usize>>) {
        let mut slips: Vec<&Slip> = slips.into_iter().collect();
        slips.sort_by_key(|slip| slip.old.start);
        let (mut text, mut spans, mut copied) = (String::new(), Vec::new(), 0);
        for Slip { old, new, .. } in slips {
            text.extend([&self.text[copied..old.start], new]);
            spans.push(text.len() - new.len()..text.len());
            copied = old.end;
        }
        (text + &self.text[copied..], spans)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    /// The texts that slips of one kind make of `let _ = body`, with the slip between « and ».
    fn slips(kind: &str, body: &str) -> BTreeSet<String> {
        let &(kind, _, maker) = IN_CODE.iter().chain(IN_DECLARATIONS).find(|(name, ..)| *name == kind).unwrap();
        let (text, mut rng) = (format!("let _ = {body}"), Rng::with_seed(1));
        let original = Original::new(&text);
        let show = |slip| {
            let (text, spans) = original.with([&slip]);
            format!("{}«{}»{}", &text[8..spans[0].start], &text[spans[0].clone()], &text[spans[0].end..])
        };
        (0..200).filter_map(|_| original.slip_of(kind, maker, &original.nodes, &mut rng)).map(show).collect()
    }

    #[test]
    fn a_slip_moves_those_after_it() {
        let slip = |old, new: &str| Slip { kind: "", item: 0, old, new: new.into() };
        let made = Original::new("f a b").with(&[slip(4..5, "c"), slip(2..3, "(g a)")]);
        assert_eq!(made, ("f (g a) c".into(), vec![2..7, 8..9]));
    }

    #[test]
    fn every_kind_makes_its_slip() {
        let cases = [
            ("near-name", "f x", "f «f»"),
            ("library-name", "List.map f l", "«List.iter» f l"),
            ("sibling", "M.f (M.g x)", "«M.g» (M.g x)"),
            ("drop-qualifier", "A.B.f x", "«f» x"),
            ("misspelling", "total x", "«totl» x"),
            ("literal", "f 12", "f «\"12\"»"),
            ("operator", "a + b", "a «+.» b"),
            ("constructor", "A, B", "A, «A»"),
            ("field", "r.a + r.b", "«r.b» + r.b"),
            ("annotation", "(x : int)", "(x : «int list»)"),
            ("drop-argument", "f (g x) ~l:y", "«f ~l:y»"),
            ("swap-arguments", "f (a + 1) b", "«f b (a + 1)»"),
            ("extra-argument", "f a", "«f a ()»"),
            ("tuple-arguments", "f a b", "«f (a, b)»"),
            ("curry-arguments", "f (a, g b)", "«f a (g b)»"),
            ("drop-parentheses", "f (g x)", "«f g x»"),
            ("drop-call", "1 + f x", "1 + «x»"),
            ("drop-deref", "f !r", "f «r»"),
            ("drop-label", "f ~l:x y", "«f x y»"),
            ("drop-fun", "a >>= fun () -> b", "a >>= «b»"),
            ("placeholder", "f x", "f «0»"),
            ("other-expression", "f (g x) y", "f (g x) «(g x)»"),
            ("unwrap", "Some (x + 1)", "«(x + 1)»"),
            ("wrap", "f x", "f «[x]»"),
            ("cons", "h :: t", "«h @ t»"),
            ("list-commas", "[1; 2]", "«[1, 2]»"),
            ("tuple", "fun (a, b) -> a", "fun («b, a») -> a"),
            ("drop-else", "if a then b else c", "«if a then b»"),
            ("drop-semicolon", "f a; g b", "«f a g b»"),
            ("declared-type", "0 type t = { a : int list }", "0 type t = { a : «int» }"),
            ("declared-variable", "0 module type S = sig val a : int end", "0 module type S = sig val a : «'a» end"),
            ("declared-shape", "0 type t = a -> b -> c", "0 type t = «b -> a -> c»"),
            ("swap-parameters", "0 let f a b = a", "0 let f «b a = a»"),
        ];
        assert_eq!(cases.len(), IN_CODE.len() + IN_DECLARATIONS.len());
        for (kind, body, slip) in cases {
            let made = slips(kind, body);
            assert!(made.contains(slip), "{kind} made {made:?}");
        }
    }
}
