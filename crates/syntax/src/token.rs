//! OCaml's tokens. Those that only the grammar tells apart share a kind.

use text_size::{TextRange, TextSize};

use crate::word::Word;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tok {
    Lower,
    Upper,
    Underscore,
    Number,
    Char,
    String,
    /// `~x:` or `?x:`
    Label,
    /// `[%x …]`
    Extension,
    /// `[%%x …]`
    ItemExtension,
    /// `[@…]`, `[@@…]` or `[@@@…]`. Only [`Token::trailing`] is left of it after lexing.
    Attribute,

    And,
    Begin,
    Bool,
    Class,
    Do,
    Done,
    Else,
    End,
    Exception,
    External,
    For,
    Fun,
    If,
    In,
    Include,
    Let,
    Match,
    Module,
    Mutable,
    Object,
    Of,
    Open,
    Private,
    Rec,
    Sig,
    Struct,
    Then,
    Try,
    Type,
    Val,
    Virtual,
    While,
    With,
    Keyword,
    LetOp,
    AndOp,

    /// `(`
    Paren,
    /// `[`, `[|`, `[<` or `[>`
    Bracket,
    /// `{` or `{<`
    Brace,
    /// `)`, `]`, `|]`, `}` or `>}`
    Close,
    Arrow,
    Bar,
    Colon,
    ColonEqual,
    ColonGreater,
    Dot,
    DotDot,
    Equal,
    Hash,
    Quote,
    Semi,
    SemiSemi,
    Symbol,

    /// A comment, string or attribute that runs to the end of the file.
    Unclosed,
    Invalid,
    Eof,
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Tok,
    /// A keyword with an extension, as in `let%x`. The token includes it.
    pub extended: bool,
    /// What it is read as, if a repair of the syntax has put it in.
    pub made: Option<Word>,
    pub start: u32,
    pub end: u32,
    /// Where the attributes after it end; `end` if there are none.
    pub trailing: u32,
}

impl Token {
    pub fn text(self, text: &str) -> &str {
        if let Some(word) = self.made { word.text() } else { &text[self.start as usize..self.end as usize] }
    }

    /// Its text without an extension.
    pub fn word(self, text: &str) -> &str {
        let all = self.text(text);
        if self.extended { all.split('%').next().unwrap_or(all).trim_end() } else { all }
    }

    pub fn range(self) -> TextRange {
        TextRange::new(TextSize::new(self.start), TextSize::new(self.end))
    }
}

impl Tok {
    pub fn of_word(word: &[u8]) -> Tok {
        match word {
            b"_" => Tok::Underscore,
            b"and" => Tok::And,
            b"begin" => Tok::Begin,
            b"class" => Tok::Class,
            b"do" => Tok::Do,
            b"done" => Tok::Done,
            b"else" => Tok::Else,
            b"end" => Tok::End,
            b"exception" => Tok::Exception,
            b"external" => Tok::External,
            b"for" => Tok::For,
            b"fun" => Tok::Fun,
            b"if" => Tok::If,
            b"in" => Tok::In,
            b"include" => Tok::Include,
            b"let" => Tok::Let,
            b"match" => Tok::Match,
            b"module" => Tok::Module,
            b"mutable" => Tok::Mutable,
            b"object" => Tok::Object,
            b"of" => Tok::Of,
            b"open" => Tok::Open,
            b"private" => Tok::Private,
            b"rec" => Tok::Rec,
            b"sig" => Tok::Sig,
            b"struct" => Tok::Struct,
            b"then" => Tok::Then,
            b"true" | b"false" => Tok::Bool,
            b"try" => Tok::Try,
            b"type" => Tok::Type,
            b"val" => Tok::Val,
            b"virtual" => Tok::Virtual,
            b"while" => Tok::While,
            b"with" => Tok::With,
            b"as" | b"assert" | b"constraint" | b"downto" | b"function" | b"functor" | b"inherit" | b"initializer"
            | b"lazy" | b"method" | b"new" | b"nonrec" | b"to" | b"when" => Tok::Keyword,
            b"or" | b"lor" | b"lxor" | b"mod" | b"land" | b"lsl" | b"lsr" | b"asr" => Tok::Symbol,
            _ => Tok::Lower,
        }
    }

    /// Whether `%ext` after it is an extension, not an operator and its operand.
    pub fn takes_extension(self) -> bool {
        use Tok::*;
        self.starts_item() && !matches!(self, ItemExtension | LetOp)
            || matches!(self, Begin | For | Fun | If | Match | Object | Try | While | Keyword | Semi)
    }

    /// Whether a definition can start with it.
    pub fn starts_item(self) -> bool {
        use Tok::*;
        matches!(
            self,
            Let | LetOp | Type | Module | Open | Include | Exception | External | Val | Class | ItemExtension
        )
    }

    /// Whether an expression can end with it.
    pub fn ends_expression(self) -> bool {
        use Tok::*;
        matches!(
            self,
            Lower | Upper | Underscore | Number | Char | String | Extension | Bool | Done | End | Close | Dot
        )
    }

    /// Whether `end` closes it.
    pub fn opens_block(self) -> bool {
        matches!(self, Tok::Begin | Tok::Struct | Tok::Sig | Tok::Object)
    }

    pub fn opens(self) -> bool {
        self.opens_block() || matches!(self, Tok::Paren | Tok::Bracket | Tok::Brace | Tok::Do)
    }

    pub fn closes(self) -> bool {
        matches!(self, Tok::Close | Tok::End | Tok::Done)
    }
}
