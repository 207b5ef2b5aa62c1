//! Edits that keep the user's layout, and have parentheses exactly where they are needed.

use syntax::ast::{Expr, Fixity, NodeKind, Pat};
use syntax::{Edit, Name, TextRange, TextSize};

use super::{Site, Tokens};

/// How tightly an expression holds together, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    Sequence,
    /// `let`, `match`, `fun` and `if`, which take in what follows them.
    Open,
    Assign,
    Tuple,
    Or,
    And,
    Compare,
    Join,
    Cons,
    Add,
    Multiply,
    Power,
    Negate,
    Apply,
    Field,
    Atom,
}

/// The level of an infix operator, and the levels that its operands need.
pub(crate) struct Operator {
    pub level: Level,
    pub left: Level,
    pub right: Level,
}

impl Operator {
    /// The language gives an operator its precedence by its spelling.
    pub fn named(name: &str) -> Self {
        use Level::*;
        let [level, left, right] = match name {
            ":=" | "<-" => [Assign, Tuple, Assign],
            "||" | "or" => [Or, And, Or],
            "&&" | "&" => [And, Compare, And],
            "::" => [Cons, Add, Cons],
            "mod" | "land" | "lor" | "lxor" => [Multiply, Multiply, Power],
            "lsl" | "lsr" | "asr" => [Power, Negate, Power],
            _ if name.starts_with("**") => [Power, Negate, Power],
            _ if name.starts_with(['*', '/', '%']) => [Multiply, Multiply, Power],
            _ if name.starts_with(['+', '-']) => [Add, Add, Multiply],
            _ if name.starts_with(['@', '^']) => [Join, Cons, Join],
            _ if name.starts_with('#') => [Field, Field, Atom],
            _ => [Compare, Compare, Join],
        };
        Self { level, left, right }
    }

    fn at(operator: Site) -> Self {
        Self::named(&operator.name().unwrap_or_default())
    }
}

/// `M.name`, or `M.( + )`.
pub fn qualified(module: &str, name: Name) -> String {
    if syntax::is_identifier(&name) { format!("{module}.{name}") } else { format!("{module}.( {name} )") }
}

/// What ends the lines of a file.
pub(crate) fn line_end(text: &str) -> &'static str {
    if text.split_once('\n').is_some_and(|(line, _)| line.ends_with('\r')) { "\r\n" } else { "\n" }
}

/// Starts a new line at the column of `offset`.
pub(crate) fn line_break(text: &str, offset: TextSize) -> String {
    let line = text[TextRange::up_to(offset)].rsplit('\n').next().unwrap_or_default();
    line_end(text).to_owned() + &" ".repeat(line.chars().count())
}

/// An item together with the comment that stands directly above it.
pub(crate) fn with_comment(text: &str, item: TextRange) -> TextRange {
    let earlier = TextRange::up_to(item.start());
    let is_attached = |comment: &TextRange| {
        let gap = &text[TextRange::new(comment.end(), item.start())];
        gap.trim().is_empty() && gap.matches('\n').count() < 2 && !text[*comment].replace('\r', "").contains("\n\n")
    };
    let comment =
        text[earlier].trim_end().ends_with("*)").then(|| Tokens::of(text, earlier).comments(earlier).pop()).flatten();
    comment.filter(is_attached).map_or(item, |comment| comment.cover(item))
}

/// The line that holds an offset, without its line feed.
pub(crate) fn line_of(text: &str, at: TextSize) -> TextRange {
    let (before, after) = text.split_at(at.into());
    let [before, after] =
        [before.rsplit('\n').next(), after.split('\n').next()].map(|it| TextSize::of(it.unwrap_or_default()));
    TextRange::new(at - before, at + after)
}

pub(crate) fn insertion(at: TextSize, text: impl Into<String>) -> Edit {
    Edit { range: TextRange::empty(at), text: text.into() }
}

impl<'a> Site<'a> {
    /// The range with its enclosing parentheses and `begin … end`.
    pub(crate) fn outer(self) -> TextRange {
        // In `a.(i)` and `M.(e)` the last pair belongs to the parent.
        let is_dotted = matches!(
            self.parent().map(Site::expr),
            Some(Expr::Apply { fixity: Fixity::Index, .. } | Expr::LetDecl { .. })
        );
        let (tokens, mut range) = (self.tokens(), self.range());
        let mut before = tokens.before(range.start()).peekable();
        for close in tokens.after(range.end()) {
            let Some(open) =
                before.next().filter(|open| matches!((open.text, close.text), ("(", ")") | ("begin", "end")))
            else {
                break;
            };
            if is_dotted && before.peek().is_some_and(|token| token.text.starts_with('.')) {
                break;
            }
            range = open.range.cover(close.range);
        }
        range
    }

    pub(crate) fn is_parenthesized(self) -> bool {
        self.outer() != self.range()
    }

    pub(crate) fn outer_text(self) -> &'a str {
        self.slice(self.outer())
    }

    /// The level of the bare text.
    pub(crate) fn level(self) -> Level {
        let expr = match &self.node().kind {
            NodeKind::Expr(expr) => expr,
            NodeKind::Pat(Pat::Tuple(_) | Pat::Or(_) | Pat::Alias { .. }) => return Level::Tuple,
            NodeKind::Pat(Pat::Cons { .. }) => return Level::Cons,
            NodeKind::Pat(Pat::Construct { arg: Some(_), .. } | Pat::Variant { arg: Some(_), .. }) => {
                return Level::Apply;
            }
            NodeKind::Pat(_) | NodeKind::Type(_) => return Level::Atom,
        };
        match expr {
            Expr::Constant(_) | Expr::Apply { fixity: Fixity::Prefix, .. }
                if matches!(self.first_token(), "-" | "-." | "+" | "+.") =>
            {
                Level::Negate
            }
            Expr::Apply { func, fixity: Fixity::Infix, .. } => Operator::at(self.to(*func)).level,
            Expr::Apply { fixity: Fixity::Index, args, .. } if args.len() > 2 => Level::Assign,
            Expr::Apply { fixity: Fixity::Index, .. } | Expr::Field { .. } | Expr::Send { .. } => Level::Field,
            Expr::Apply { fixity: Fixity::Call, .. } | Expr::Assert(_) | Expr::Lazy(_) | Expr::New(_) => Level::Apply,
            Expr::Construct { arg: Some(_), .. } | Expr::Variant { arg: Some(_), .. } => Level::Apply,
            Expr::Cons { .. } => Level::Cons,
            Expr::Tuple(_) => Level::Tuple,
            Expr::SetField { .. } | Expr::SetInstanceVar { .. } => Level::Assign,
            Expr::Sequence(_) => Level::Sequence,
            Expr::Apply { fixity: Fixity::Prefix, .. }
            | Expr::Ident(_)
            | Expr::Constant(_)
            | Expr::Construct { .. }
            | Expr::Variant { .. }
            | Expr::List(_)
            | Expr::Array(_)
            | Expr::Record { .. }
            | Expr::Constraint { .. }
            | Expr::Coerce { .. } => Level::Atom,
            _ => Level::Open,
        }
    }

    /// The loosest level that can stand here without parentheses.
    fn room(self) -> Level {
        let Some(parent) = self.parent() else { return Level::Sequence };
        let id = self.id();
        if let Some(operation) = parent.infix() {
            let operator = Operator::at(operation.operator);
            return if operation.left == self { operator.left } else { operator.right };
        }
        match parent.expr() {
            Expr::Apply { fixity: Fixity::Rewritten, .. } => Level::Assign,
            Expr::Apply { fixity: Fixity::Prefix, .. } if parent.level() == Level::Negate => Level::Apply,
            Expr::Apply { fixity: Fixity::Prefix, .. } => Level::Atom,
            Expr::Apply { fixity: Fixity::Index, args, .. } if args.first().is_some_and(|arg| arg.value != id) => {
                Level::Or
            }
            Expr::SetField { value, .. } if *value == id => Level::Assign,
            Expr::Apply { .. } | Expr::Construct { .. } | Expr::Variant { .. } => Level::Field,
            Expr::Assert(_) | Expr::Lazy(_) | Expr::Field { .. } | Expr::SetField { .. } | Expr::Send { .. } => {
                Level::Field
            }
            Expr::Cons { head, .. } if *head == id => Level::Add,
            Expr::Cons { .. } => Level::Cons,
            Expr::Tuple(_) | Expr::List(_) | Expr::Array(_) | Expr::Record { .. } => Level::Or,
            Expr::If { .. } | Expr::Sequence(_) => Level::Assign,
            Expr::Fun { pat, .. } if *pat == id => Level::Atom,
            Expr::Opaque => match parent.pat() {
                Pat::Construct { .. } | Pat::Variant { .. } | Pat::Lazy(_) => Level::Atom,
                _ => Level::Apply,
            },
            _ => Level::Sequence,
        }
    }

    /// The text, with parentheses if it is looser than `level`.
    pub(crate) fn at(self, level: Level) -> String {
        match self.text() {
            text if self.level() >= level => text.to_owned(),
            _ if self.is_parenthesized() => self.outer_text().to_owned(),
            text => format!("({text})"),
        }
    }

    /// The text as an argument of a function.
    pub(crate) fn as_argument(self) -> String {
        self.at(Level::Field)
    }

    /// Puts `text`, whose level is `level`, in this node's place.
    pub(crate) fn replace(self, text: &str, level: Level) -> Edit {
        if self.is_parenthesized() && level >= Level::Field && self.level() < level {
            self.edit(self.outer(), text)
        } else if level < self.room() && !self.is_parenthesized() {
            self.edit(self.range(), &format!("({text})"))
        } else {
            self.edit(self.range(), text)
        }
    }

    /// Puts another node in this one's place.
    pub(crate) fn replace_by(self, other: Self) -> Edit {
        self.replace(other.text(), other.level())
    }

    /// Applies a function or a constructor to this node.
    pub(crate) fn pass_to(self, function: &str) -> Edit {
        self.replace(&format!("{function} {}", self.as_argument()), Level::Apply)
    }

    /// Removes this node, and the blank before it.
    pub(crate) fn remove(self) -> Edit {
        let outer = self.outer();
        let start = TextSize::of(self.slice(TextRange::up_to(outer.start())).trim_end());
        self.edit(TextRange::new(start, outer.end()), "")
    }

    pub(crate) fn insert(self, offset: TextSize, text: &str) -> Edit {
        self.edit(TextRange::empty(offset), text)
    }

    /// Replaces a range of the file, with a space wherever two tokens would run together.
    pub(crate) fn edit(self, range: TextRange, text: &str) -> Edit {
        let file = self.program.text;
        let before = file.get(..range.start().into()).unwrap_or_default();
        let after = file.get(range.end().into()..).unwrap_or_default();
        let space = |left: &str, right: &str| if would_join(left, right) { " " } else { "" };
        let text = match text {
            "" => space(before, after).to_owned(),
            _ => format!("{}{text}{}", space(before, text), space(text, after)),
        };
        Edit { range, text }
    }

    /// What lies between this node and a later one, their parentheses aside.
    pub(crate) fn gap_to(self, next: Self) -> TextRange {
        let start = self.outer().end();
        TextRange::new(start, next.outer().start().max(start))
    }

    /// Replaces the token `old` between this node and the next by `new`.
    pub(crate) fn respell_gap(self, next: Self, old: &str, new: &str) -> Option<Edit> {
        Some(self.edit(self.tokens().find(self.gap_to(next), old)?, new))
    }

    /// Removes the enclosing parentheses.
    pub(crate) fn unwrap_parentheses(self) -> Vec<Edit> {
        let (outer, range, tokens) = (self.outer(), self.range(), self.tokens());
        let sides = [TextRange::new(outer.start(), range.start()), TextRange::new(range.end(), outer.end())];
        let brackets = sides.into_iter().flat_map(|side| match tokens.comments(side).is_empty() {
            true => vec![side],
            false => tokens.within(side).map(|token| token.range).collect(),
        });
        brackets.filter(|side| !side.is_empty()).map(|side| self.edit(side, "")).collect()
    }

    /// Puts parentheses around this node and those up to `last`.
    pub(crate) fn enclose_through(self, last: Self) -> Vec<Edit> {
        vec![self.insert(self.outer().start(), "("), self.insert(last.outer().end(), ")")]
    }

    /// Lets this node and another change places.
    pub(crate) fn exchange(self, other: Self) -> [Edit; 2] {
        [self.edit(self.outer(), other.outer_text()), other.edit(other.outer(), self.outer_text())]
    }
}

fn is_word_char(char: char) -> bool {
    char.is_alphanumeric() || matches!(char, '_' | '\'')
}

fn would_join(left: &str, right: &str) -> bool {
    let is_symbol = |char: char| "!$%&*+-./:<=>?@^|~".contains(char);
    let ends_in_float = left.strip_suffix('.').is_some_and(|rest| rest.ends_with(|char: char| char.is_ascii_digit()));
    left.ends_with(is_word_char) && right.starts_with(is_word_char)
        || left.ends_with(is_symbol) && right.starts_with(is_symbol) && !ends_in_float
        || left.ends_with('(') && right.starts_with('*')
}

/// The edit without what it leaves as it was at either end, unless that would split a word or a comment's bracket.
pub(crate) fn trimmed(file: &str, edit: Edit) -> Edit {
    let old = &file[edit.range];
    let shared = |pairs: &mut dyn Iterator<Item = (char, char)>| -> usize {
        pairs.take_while(|(one, other)| one == other).map(|(char, _)| char.len_utf8()).sum()
    };
    let prefix = &old[..shared(&mut old.chars().zip(edit.text.chars()))];
    let prefix = prefix.trim_end_matches(is_word_char).len();
    let splits = |text: &str, at: usize, bracket: &str| at > 0 && text.get(at - 1..=at) == Some(bracket);
    let prefix = prefix - usize::from([old, &edit.text].iter().any(|text| splits(text, prefix, "(*")));
    let (old, new) = (&old[prefix..], &edit.text[prefix..]);
    let suffix = &old[old.len() - shared(&mut old.chars().rev().zip(new.chars().rev()))..];
    let suffix = suffix.trim_start_matches(is_word_char).len();
    let suffix = suffix - usize::from([old, new].iter().any(|text| splits(text, text.len() - suffix, "*)")));
    let start = edit.range.start() + TextSize::new(prefix as u32);
    Edit {
        range: TextRange::at(start, TextSize::new((old.len() - suffix) as u32)),
        text: new[..new.len() - suffix].to_owned(),
    }
}

/// `edits` turn `range` into `new`. Each that would lose a comment now ends with it.
pub(crate) fn keeping_comments(text: &str, range: TextRange, new: &str, edits: &[Edit]) -> Vec<Edit> {
    let whole = TextRange::up_to(TextSize::of(new));
    let mut kept: Vec<&str> = Tokens::of(new, whole).comments(whole).into_iter().map(|comment| &new[comment]).collect();
    let mut is_lost = |comment| kept.iter().position(|kept| *kept == comment).map(|at| kept.remove(at)).is_none();
    let owner = |comment| edits.iter().position(|edit| edit.range.contains_range(comment));
    // Those that no edit touches are accounted for first.
    let mut comments = Tokens::of(text, range).comments(range);
    comments.sort_by_key(|&comment| owner(comment));
    let mut result = edits.to_vec();
    for comment in comments {
        if let (true, Some(index)) = (is_lost(&text[comment]), owner(comment)) {
            result[index].text += &format!(" {}", &text[comment]);
        }
    }
    result
}
