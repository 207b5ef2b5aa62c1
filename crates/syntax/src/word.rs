//! The tokens that a repair of the syntax can put in.

use crate::lexer::Lexer;
use crate::token::Token;

macro_rules! words {
    ($($word:ident = $text:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Word {
            $($word,)*
        }

        impl Word {
            pub const ALL: &[Self] = &[$(Self::$word,)*];

            pub fn text(self) -> &'static str {
                match self {
                    $(Self::$word => $text,)*
                }
            }
        }
    };
}

words! {
    Paren = "(", CloseParen = ")", Bracket = "[", CloseBracket = "]", Array = "[|", CloseArray = "|]", Brace = "{",
    CloseBrace = "}", Begin = "begin", Struct = "struct", Sig = "sig", End = "end", Do = "do", Done = "done",
    Let = "let", Rec = "rec", And = "and", In = "in", If = "if", Then = "then", Else = "else", Match = "match",
    Try = "try", With = "with", When = "when", Fun = "fun", Function = "function", For = "for", While = "while",
    To = "to", Of = "of", Type = "type", Val = "val", Module = "module", Open = "open", Exception = "exception",
    New = "new", Arrow = "->", Assign = "<-", Bar = "|", Equal = "=", Colon = ":", Cons = "::", Comma = ",",
    Semi = ";", SemiSemi = ";;", Star = "*", PlusDot = "+.", MinusDot = "-.", StarDot = "*.", SlashDot = "/.",
    Slash = "/", AtMost = "<=", AtLeast = ">=", Differs = "<>", Set = ":=", LetStar = "let*", LetPlus = "let+",
    Backquote = "`", Method = "method", AndAlso = "&&", OrElse = "||", Quote = "'", Underscore = "_",
    Number = "0", Float = "0.", String = "\"\"",
    // What stands for missing code.
    SomeExpression = "[%expression]", SomePattern = "_", SomeType = "[%type]", SomeModule = "[%module]",
    SomeName = "_name", SomeCapital = "Name_",
}

impl Word {
    /// The token that is read as this word, whatever text it covers.
    pub fn token(self, start: u32, end: u32) -> Token {
        let kind = Lexer::new(self.text(), 0).bare().kind;
        Token { kind, extended: false, made: Some(self), start, end, trailing: end }
    }

    /// Whether it stands for code that only the author can write.
    pub fn is_placeholder(self) -> bool {
        use Word::*;
        matches!(self, SomeExpression | SomePattern | SomeType | SomeModule | SomeName | SomeCapital)
    }

    /// Whether it is written with what follows it, and so starts the next line rather than end the last.
    pub fn leans_forward(self) -> bool {
        use Word::*;
        matches!(self, Paren | Bracket | Array | Brace | Let | And | If | Else | Match | Try | Fun | Bar)
            || matches!(self, For | While | Type | Val | Method | Module | Open | Exception)
    }
}
