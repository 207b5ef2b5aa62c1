//! The conditions of `#if` and `[%%if]`.

use std::cmp::Ordering;

use crate::lexer;
use crate::token::Tok;

/// How deep a condition may nest, through macros too.
const DEEPEST: usize = 32;

/// What a name stands for: `Some(None)` if it is not defined, and `None` if that is not known.
pub(super) type Meanings<'a> = &'a dyn Fn(&str) -> Option<Option<String>>;

/// A number, a truth value as 0 or 1, or a tuple of numbers.
type Value = Vec<i64>;

struct Reader<'a> {
    words: std::iter::Peekable<std::vec::IntoIter<&'a str>>,
    meanings: Meanings<'a>,
    depth: usize,
}

/// `None` if it cannot be told.
pub(super) fn holds(condition: &str, meanings: Meanings) -> Option<bool> {
    Some(evaluate(condition, meanings, 0)? != [0])
}

pub(super) fn compares(operator: &str, ordering: Ordering) -> Option<bool> {
    Some(match operator {
        "=" | "==" => ordering.is_eq(),
        "<>" | "!=" => ordering.is_ne(),
        "<" | "lt" => ordering.is_lt(),
        "<=" | "le" => ordering.is_le(),
        ">" | "gt" => ordering.is_gt(),
        ">=" | "ge" => ordering.is_ge(),
        _ => return None,
    })
}

fn evaluate(text: &str, meanings: Meanings, depth: usize) -> Option<Value> {
    let tokens = lexer::tokens(text, 0, text.len() as u32).filter(|token| token.kind != Tok::Unclosed);
    let words: Vec<&str> = tokens.map(|token| token.text(text)).collect();
    let mut reader = Reader { words: words.into_iter().peekable(), meanings, depth };
    reader.disjunction().filter(|_| reader.words.next().is_none())
}

impl Reader<'_> {
    fn eat(&mut self, word: &str) -> bool {
        self.words.next_if_eq(&word).is_some()
    }

    fn disjunction(&mut self) -> Option<Value> {
        let mut value = self.conjunction()?;
        while self.eat("||") {
            value = vec![i64::from((self.conjunction()? != [0]) | (value != [0]))];
        }
        Some(value)
    }

    fn conjunction(&mut self) -> Option<Value> {
        let mut value = self.comparison()?;
        while self.eat("&&") {
            value = vec![i64::from((self.comparison()? != [0]) & (value != [0]))];
        }
        Some(value)
    }

    fn comparison(&mut self) -> Option<Value> {
        let left = self.atom()?;
        let Some(operator) = self.words.next_if(|word| compares(word, Ordering::Equal).is_some()) else {
            return Some(left);
        };
        let right = self.atom().filter(|right| right.len() == left.len())?;
        Some(vec![compares(operator, left.cmp(&right))?.into()])
    }

    fn atom(&mut self) -> Option<Value> {
        self.depth += 1;
        let value = match self.words.next().filter(|_| self.depth < DEEPEST)? {
            "(" => {
                let mut parts = self.disjunction()?;
                while self.eat(",") {
                    parts.extend(self.disjunction()?);
                }
                self.eat(")").then_some(parts)?
            }
            "not" | "!" => vec![i64::from(self.comparison()? == [0])],
            "defined" => {
                let is_enclosed = self.eat("(");
                let is_defined = (self.meanings)(self.words.next()?)?.is_some();
                (!is_enclosed || self.eat(")")).then(|| vec![is_defined.into()])?
            }
            "true" => vec![1],
            "false" => vec![0],
            word => match word.parse() {
                Ok(number) => vec![number],
                Err(_) => evaluate(&(self.meanings)(word)??, self.meanings, self.depth)?,
            },
        };
        self.depth -= 1;
        Some(value)
    }
}
