//! A grammar's tables, and its terminals for each of our tokens.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::tables::{END, Symbol, Tables};
use crate::FileKind;
use crate::cst::SyntaxKind;
use crate::grammar::Grammar;
use crate::token::{Tok, Token};
use crate::word::Word;

/// The terminals of one token, in order. For each, as in tree-sitter's lexer, a second is meant where the first is not
/// expected. [`END`] stands for none.
pub type Terminals = [[Symbol; 2]; 3];

pub struct Automaton {
    pub tables: Tables,
    /// By symbol. `None` for those that make no node.
    pub kinds: Vec<Option<SyntaxKind>>,
    names: FxHashMap<&'static str, Symbol>,
    /// The `:` of a label, which no blank may precede.
    tight_colon: Symbol,
    /// By [`Word`].
    words: Vec<(Tok, Terminals)>,
    pub equal: Symbol,
    /// The hidden node around an item of a structure.
    pub structure_item: Symbol,
}

static IMPLEMENTATION: LazyLock<Automaton> = LazyLock::new(|| Automaton::new(FileKind::Implementation));
static INTERFACE: LazyLock<Automaton> = LazyLock::new(|| Automaton::new(FileKind::Interface));

impl Automaton {
    pub fn of(kind: FileKind) -> &'static Self {
        match kind {
            FileKind::Implementation => &IMPLEMENTATION,
            FileKind::Interface => &INTERFACE,
        }
    }

    fn new(kind: FileKind) -> Self {
        let Grammar { language, kinds } = Grammar::of(kind);
        let all = || (END + 1..kinds.len() as Symbol).filter_map(|id| Some((language.node_kind_for_id(id)?, id)));
        let mut names: FxHashMap<&'static str, Symbol> = all().rev().collect();
        let colons: Vec<Symbol> = all().filter(|&(name, _)| name == ":").map(|(_, id)| id).collect();
        names.insert(":", colons[1]);
        let (tables, equal, structure_item) = (Tables::new(language), names["="], names["_structure_item"]);
        let mut kinds = kinds.clone();
        // It is a part of a leaf, which lowering does not look into.
        kinds[usize::from(names["attribute_id"])] = None;
        let mut made = Self { tables, kinds, names, tight_colon: colons[0], words: Vec::new(), equal, structure_item };
        let tokens = Word::ALL.iter().map(|word| word.token(0, 0));
        made.words = tokens.map(|token| (token.kind, made.terminals("", token))).collect();
        made
    }

    fn named(&self, name: &str) -> Symbol {
        self.names.get(name).copied().unwrap_or(END)
    }

    pub fn word(&self, word: Word) -> (Tok, Terminals) {
        self.words[word as usize]
    }

    /// Those of a word that is a keyword only in some places, and of the name of a primitive.
    pub fn literally(&self, first: &str, second: &str) -> Terminals {
        [first, second, ""].map(|name| [self.named(name), END])
    }

    pub fn terminals(&self, text: &str, token: Token) -> Terminals {
        const NAME: &str = "_lowercase_identifier";
        let word = token.word(text);
        let with_name = |first: &str, last: [Symbol; 2]| [[self.named(first), END], [self.named(NAME), END], last];
        let is_sign = || text.get(token.end as usize..).is_some_and(|rest| rest.trim_start().starts_with(['\'', '_']));
        let first = match token.kind {
            Tok::Lower => [NAME, ""],
            Tok::Upper => ["_uppercase_identifier", ""],
            Tok::Number | Tok::Char | Tok::String => ["number_token1", ""],
            Tok::Label => {
                return with_name(if word.starts_with('?') { "?" } else { "~" }, [self.tight_colon, self.named(":")]);
            }
            Tok::Extension => return with_name("[%", [self.named("]"), END]),
            Tok::ItemExtension => return with_name("[%%", [self.named("]"), END]),
            Tok::Quote => ["type_variable_token1", ""],
            Tok::LetOp => ["let_operator", ""],
            Tok::AndOp => ["let_and_operator", ""],
            Tok::Unclosed | Tok::Invalid | Tok::Attribute | Tok::Eof => ["", ""],
            // The signs of a type's parameter.
            Tok::Symbol if matches!(word, "!+" | "!-" | "+!" | "-!") && is_sign() => {
                return self.literally(&word[..1], &word[1..]);
            }
            // By themselves, these are OxCaml's.
            Tok::Symbol if word.starts_with('@') || word == ".#" => [operator(word), ""],
            Tok::Symbol | Tok::Equal | Tok::ColonEqual => [word, operator(word)],
            _ => [word, ""],
        };
        [first.map(|name| self.named(name)), [END; 2], [END; 2]]
    }
}

/// The terminal for the class of an operator.
fn operator(word: &str) -> &'static str {
    match word.as_bytes() {
        b"`" => "tag_token1",
        b":=" => "assign_operator",
        b"+" | b"-" => "signed_number_token1",
        b"+." | b"-." => "sign_operator_token1",
        b"<-" | b"&" | b"&&" | b"||" => "",
        b"!=" | [b'=' | b'<' | b'>' | b'$' | b'&' | b'|', ..] => "rel_operator",
        [b'+' | b'-', ..] => "add_operator_token1",
        [b'*', b'*', ..] => "pow_operator_token1",
        [b'*' | b'/' | b'%', ..] => "mult_operator_token1",
        [b'@' | b'^', ..] => "concat_operator",
        [b'!', ..] | [b'~' | b'?', _, ..] => "prefix_operator",
        [b'#', ..] => "hash_operator",
        [b'.', ..] => "indexing_operator",
        _ => "",
    }
}
