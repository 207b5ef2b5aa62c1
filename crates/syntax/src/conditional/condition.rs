//! The conditions of `#if` and `[%%if]`.

use std::cell::Cell;
use std::cmp::Ordering;

use crate::lexer;
use crate::token::Tok;

/// How deep a condition may nest, through macros too.
const DEEPEST: usize = 32;
/// How many names one condition may look up. Macros that each name the last one twice would never end.
const MOST_NAMES: usize = 200;

/// The operators on numbers, those that bind least first.
const ARITHMETIC: &[&[&str]] = &[&["+", "-"], &["*", "/"], &["mod", "lsl", "lsr", "asr", "land", "lor", "lxor"]];

/// What a name stands for: `Some(None)` if it is not defined, and `None` if that is not known.
pub(super) type Meanings<'a> = &'a dyn Fn(&str) -> Option<Option<String>>;

#[derive(Clone, PartialEq)]
enum Value {
    /// A truth value is 0 or 1.
    Number(i64),
    Tuple(Vec<i64>),
    /// With its quotes.
    Text(String),
    /// It does not matter in `defined X && X > 1`, if there is no `X`.
    Unknown,
}

impl Value {
    fn of(number: Option<impl Into<i64>>) -> Self {
        number.map_or(Self::Unknown, |number| Self::Number(number.into()))
    }

    fn number(&self) -> Option<i64> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }

    fn truth(&self) -> Option<bool> {
        Some(self.number()? != 0)
    }
}

/// Its methods give `None` for a text that is no condition.
struct Reader<'a> {
    words: std::iter::Peekable<std::vec::IntoIter<&'a str>>,
    meanings: Meanings<'a>,
    depth: usize,
}

/// `None` if it cannot be told.
pub(super) fn holds(condition: &str, meanings: Meanings) -> Option<bool> {
    let asked = Cell::new(0);
    let bounded = |name: &str| (asked.replace(asked.get() + 1) < MOST_NAMES).then(|| meanings(name))?;
    evaluate(condition, &bounded, 0)?.truth()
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
    let words: Vec<&str> = tokens.map(|token| token.text(text)).filter(|word| *word != "\\").collect();
    let mut reader = Reader { words: words.into_iter().peekable(), meanings, depth };
    reader.disjunction().filter(|_| reader.words.next().is_none())
}

fn calculate(operator: &str, left: i64, right: i64) -> Option<i64> {
    let shift = || u32::try_from(right).ok();
    match operator {
        "+" => Some(left.wrapping_add(right)),
        "-" => Some(left.wrapping_sub(right)),
        "*" => Some(left.wrapping_mul(right)),
        "/" => left.checked_div(right),
        "mod" => left.checked_rem(right),
        "lsl" => left.checked_shl(shift()?),
        "lsr" => left.cast_unsigned().checked_shr(shift()?).map(u64::cast_signed),
        "asr" => left.checked_shr(shift()?),
        "land" => Some(left & right),
        "lor" => Some(left | right),
        _ => Some(left ^ right),
    }
}

fn literal(word: &str) -> Option<i64> {
    let digits = word.replace('_', "").to_ascii_lowercase();
    let prefixed = |(prefix, radix)| Some((digits.strip_prefix(prefix)?, radix));
    let (digits, radix) = [("0x", 16), ("0o", 8), ("0b", 2)].into_iter().find_map(prefixed).unwrap_or((&digits, 10));
    i64::from_str_radix(digits, radix).ok()
}

impl Reader<'_> {
    fn eat(&mut self, word: &str) -> bool {
        self.words.next_if_eq(&word).is_some()
    }

    fn disjunction(&mut self) -> Option<Value> {
        self.junction("||", true, |reader| reader.junction("&&", false, Self::comparison))
    }

    /// One part that is `decisive` decides the whole, whatever the others are.
    fn junction(&mut self, operator: &str, decisive: bool, part: fn(&mut Self) -> Option<Value>) -> Option<Value> {
        let mut value = part(self)?;
        while self.eat(operator) {
            let both = [value.truth(), part(self)?.truth()];
            value = Value::of(if both.contains(&Some(decisive)) { Some(decisive) } else { both[0].and(both[1]) });
        }
        Some(value)
    }

    fn comparison(&mut self) -> Option<Value> {
        let left = self.arithmetic(ARITHMETIC)?;
        let Some(operator) = self.words.next_if(|word| compares(word, Ordering::Equal).is_some()) else {
            return Some(left);
        };
        let ordering = match (left, self.arithmetic(ARITHMETIC)?) {
            (Value::Number(left), Value::Number(right)) => left.cmp(&right),
            (Value::Tuple(left), Value::Tuple(right)) if left.len() == right.len() => left.cmp(&right),
            (Value::Text(left), Value::Text(right)) => left.cmp(&right),
            _ => return Some(Value::Unknown),
        };
        Some(Value::of(compares(operator, ordering)))
    }

    fn arithmetic(&mut self, levels: &[&[&str]]) -> Option<Value> {
        let Some((operators, tighter)) = levels.split_first() else { return self.atom() };
        let mut value = self.arithmetic(tighter)?;
        while let Some(operator) = self.words.next_if(|word| operators.contains(word)) {
            let operands = value.number().zip(self.arithmetic(tighter)?.number());
            value = Value::of(operands.and_then(|(left, right)| calculate(operator, left, right)));
        }
        Some(value)
    }

    fn atom(&mut self) -> Option<Value> {
        self.depth += 1;
        let value = match self.words.next().filter(|_| self.depth < DEEPEST)? {
            "(" => self.parenthesized()?,
            "not" | "!" => Value::of(self.comparison()?.truth().map(|truth| !truth)),
            "-" => Value::of(self.atom()?.number().map(i64::wrapping_neg)),
            "lnot" => Value::of(self.atom()?.number().map(|number| !number)),
            "defined" => {
                let is_enclosed = self.eat("(");
                let is_defined = (self.meanings)(self.words.next()?).map(|meaning| meaning.is_some());
                (!is_enclosed || self.eat(")")).then(|| Value::of(is_defined))?
            }
            "true" => Value::Number(1),
            "false" => Value::Number(0),
            word if word.starts_with(|first: char| first.is_ascii_digit()) => Value::of(literal(word)),
            text if text.starts_with('"') => Value::Text(text.to_owned()),
            name => {
                let body = (self.meanings)(name).flatten();
                body.and_then(|body| evaluate(&body, self.meanings, self.depth)).unwrap_or(Value::Unknown)
            }
        };
        self.depth -= 1;
        Some(value)
    }

    fn parenthesized(&mut self) -> Option<Value> {
        let mut parts = vec![self.disjunction()?];
        while self.eat(",") {
            parts.push(self.disjunction()?);
        }
        self.eat(")").then(|| match &parts[..] {
            [only] => only.clone(),
            _ => parts.iter().map(Value::number).collect::<Option<_>>().map_or(Value::Unknown, Value::Tuple),
        })
    }
}
