//! Words for a syntax error that has a repair.

use syntax::{Part, Side, Slip, lookalike};

use crate::report::Text;
use crate::text::{Words, plural};

fn part(part: Part) -> Words<&'static str> {
    Words(match part {
        Part::Expression => "an expression",
        Part::Pattern => "a pattern",
        Part::Type => "a type",
        Part::Module => "a module",
        Part::Name => "a name",
    })
}

fn side(goes_before: bool) -> Words<&'static str> {
    Words(if goes_before { "before" } else { "after" })
}

fn joined(words: &[&str]) -> String {
    words.join(" ").replace(" )", ")").replace(" ]", "]").replace(" ;", ";")
}

pub(super) fn foreign(old: &str, new: &str) -> Text {
    say!("OCaml writes {} here, where other languages have {}", new, old)
}

/// `here` is the text of the place.
pub(crate) fn message(slip: &Slip, here: &str) -> Text {
    let what = match slip {
        Slip::Missing { words, goes_before, opener } => {
            let (words, side) = (joined(words), side(*goes_before));
            match opener {
                _ if words == here => say!("one more {} is needed {} this one", words, side),
                Some(opener) => say!("{} is missing after {}, to go with the {} before it", words, here, opener),
                None => say!("{} is missing {} {}", words, side, here),
            }
        }
        Slip::Unfinished { part: needed, words } => match words[..] {
            [_] => say!("{} is missing after {}", part(*needed), here),
            ["in", _] => say!("`in` and an expression must follow {}: a local `let` cannot end a definition", here),
            _ => say!("the code is unfinished after {}: it still needs {}", here, joined(words)),
        },
        Slip::Misplaced { old, part: needed } if old == "_" => {
            say!("`_` is a pattern, and has no value: {} is needed here", part(*needed))
        }
        Slip::Misplaced { old, part: needed } if old.starts_with('\'') => {
            say!("{} is a type variable, but {} is needed here", old, part(*needed))
        }
        Slip::Misplaced { old, .. } | Slip::Extra { old }
            if old.starts_with(|it: char| it.is_ascii_digit()) && syntax::is_invalid(old) =>
        {
            say!("{} is not a valid number", old)
        }
        Slip::Misplaced { old, .. } => say!("the character {} is not allowed here", old.escape_debug().to_string()),
        Slip::Extra { old } if syntax::is_invalid(old) => {
            say!("the character {} is not allowed here", old.escape_debug().to_string())
        }
        Slip::Extra { old } if matches!(&**old, ")" | "]" | "}" | "|]" | "end" | "done") => {
            say!("this {} is one too many", old)
        }
        Slip::Extra { old } if old == "in" => say!("this `in` is one too many: only a local `let` has one"),
        Slip::Extra { old } => say!("{} does not belong here", old),
        Slip::Instead { old, new: "function" } => say!("{} has only one case: several need `function`", old),
        Slip::Instead { old, new } => say!("{} is needed here, not {}", *new, old),
        Slip::Misspelt { old, new } => say!("{} is no keyword: {} is needed here", old, *new),
        Slip::Foreign { old, new } => foreign(old, new),
        Slip::SequenceBeforeElse => {
            say!(
                "this `;` ends the `if`, so the `else` after it has none: a sequence between `then` and `else` needs parentheses, or `begin … end`"
            )
        }
        Slip::SemicolonBeforeElse => say!("this `;` ends the `if`, so the `else` after it has none"),
        Slip::SemicolonBeforeDefinition => {
            say!(
                "after this `;`, the next top-level `let` is read as a part of this definition: a definition ends without one"
            )
        }
        Slip::BareExpression => {
            say!("this starts an expression, which can follow a definition only after `;;` or `let () =`")
        }
        Slip::KeywordAsName { keyword, .. } => say!("{} is a keyword, so it cannot be a name", keyword),
        Slip::OperatorAsComment { operator } => {
            say!("`(*` starts a comment: the operator is written {}, with spaces", format!("( {operator} )"))
        }
        Slip::CurriedConstructor { name, is_tuple: true } => {
            say!("a constructor takes its arguments as one tuple, as in {}", format!("{name} (a, b)"))
        }
        Slip::CurriedConstructor { name, .. } => say!("{} takes one argument only, so this needs parentheses", name),
        Slip::BlockAsArgument { keyword } => say!("as an argument, a {} needs parentheses", keyword),
        Slip::BareOperator { operator } => {
            say!("without its operands, an operator is written {}", format!("( {operator} )"))
        }
        Slip::Unbracketed { pair: ["(", _] } => say!("this needs parentheses around it"),
        Slip::Unbracketed { pair: [open, close] } => say!("this needs {} and {} around it", *open, *close),
        Slip::TypeParameters => say!("several parameters of a type stand in parentheses, as in `('a, 'b) t`"),
        Slip::TestAsPattern => say!("a pattern cannot compare with {}: a test follows it, after `when`", here),
        Slip::Capital { old, new } if new.starts_with(char::is_uppercase) => {
            say!("{} must start with a capital, as the name of a module or a constructor does", old)
        }
        Slip::Capital { old, .. } => {
            say!("{} must start in lower case: only a module or a constructor has a capital", old)
        }
        Slip::Hyphen { old, .. } => say!("a name cannot have a `-`, so {} is read as a subtraction", old),
        Slip::TildeInType => say!("in a type, a label has no `~`"),
        Slip::Reordered { new } => say!("OCaml writes this in another order: {}", new),
        Slip::LoneMarker => say!("this is one of git's conflict markers, which a merge has left behind"),
        Slip::CommaInType => {
            say!("the type of a tuple is written with `*`, as in `int * string`: commas are for its values")
        }
        Slip::ValueAsPattern { path } => {
            say!("{} is a value, and a pattern cannot name one: compare with it after `when`", path)
        }
        Slip::MissingTilde { label } => say!("as a label, {} needs a `~` before it", label),
        Slip::SingleQuotes => say!("single quotes hold exactly one character: a string has double quotes"),
        Slip::LeadingDot => say!("a float starts with a digit, as in `0.5`"),
        Slip::SplitToken { new } => say!("{} is one token, with no space in it", *new),
        Slip::MissingMatch { .. } => say!("cases follow this `=`, with no `match … with` or `function` before them"),
        Slip::ExtraMatch => say!("no case follows this `match … with`"),
        Slip::ForeignComment { old } => say!("{} starts no comment in OCaml, which has `(* … *)`", old),
        Slip::Braces { new } => say!("braces are for records only: this needs {}", *new),
        Slip::UnclosedString => say!("this string is not closed"),
        Slip::UnclosedComment => say!("this comment is not closed"),
        Slip::CommentEnd => say!("this `*)` closes no comment"),
        Slip::Pasted { character, .. } => match lookalike(*character).unwrap_or_default() {
            (name, "") => say!("this is {}, which OCaml does not allow", Words(name)),
            (name, " ") => say!("this is {}, which only looks like a space", Words(name)),
            (name, plain) => say!("this is {}, which only looks like {}", Words(name), plain),
        },
        Slip::Conflict { .. } => {
            say!("these are git's conflict markers: a merge has left two versions of the lines up to `>>>>>>>`")
        }
        Slip::Unreadable => say!("this line is unfinished, or is wrong in a way that no small edit mends"),
    };
    say!("Syntax error: {}", what)
}

/// `here` is the text of the place.
pub(super) fn action(slip: &Slip, here: &str) -> Text {
    match slip {
        Slip::Missing { words, goes_before, .. } => say!("Insert {} {} {}", joined(words), side(*goes_before), here),
        Slip::Unfinished { words, .. } => say!("Insert {}", joined(words).replace('…', "failwith \"TODO\"")),
        Slip::Misplaced { old, .. } => say!("Put a placeholder in the place of {}", old),
        Slip::Extra { old } => say!("Remove {}", old),
        Slip::Instead { old, new } | Slip::Misspelt { old, new } | Slip::Foreign { old, new } => {
            say!("Use {} instead of {}", *new, old)
        }
        Slip::SequenceBeforeElse => say!("Group what is between `then` and `else`"),
        Slip::SemicolonBeforeElse | Slip::SemicolonBeforeDefinition => say!("Remove `;`"),
        Slip::BareExpression => say!("Make it a definition"),
        Slip::KeywordAsName { keyword, new } => say!("Rename {} to {}", keyword, new),
        Slip::OperatorAsComment { operator } => say!("Write {}", format!("( {operator} )")),
        Slip::CurriedConstructor { is_tuple: true, .. } => say!("Write the arguments as a tuple"),
        Slip::CurriedConstructor { .. } | Slip::BlockAsArgument { .. } => say!("Put the argument in parentheses"),
        Slip::BareOperator { .. } => say!("Put the operator in parentheses"),
        Slip::Unbracketed { pair: [open, close] } => say!("Put {} and {} around it", *open, *close),
        Slip::TypeParameters => say!("Put the parameters in parentheses"),
        Slip::TestAsPattern => say!("Make it a guard with `when`"),
        Slip::Capital { old, new } | Slip::Hyphen { old, new } => say!("Rename {} to {}", old, new),
        Slip::TildeInType => say!("Remove `~`"),
        Slip::Reordered { new } => say!("Write {}", new),
        Slip::LoneMarker => say!("Remove the marker"),
        Slip::CommaInType => say!("Use `*` instead of `,`"),
        Slip::ValueAsPattern { path } => say!("Compare with {} in a guard", path),
        Slip::MissingTilde { label } => say!("Write the label as {}", format!("~{label}:")),
        Slip::SingleQuotes => say!("Write a string"),
        Slip::LeadingDot => say!("Put `0` before the dot"),
        Slip::SplitToken { new } => say!("Write {}", *new),
        Slip::MissingMatch { subject } => say!("Insert {}", format!("match {subject} with")),
        Slip::ExtraMatch => say!("Remove the `match … with`"),
        Slip::ForeignComment { .. } => say!("Write the comment as `(* … *)`"),
        Slip::Braces { new } => say!("Use {} instead of braces", *new),
        Slip::UnclosedString => say!("Close the string"),
        Slip::UnclosedComment => say!("Close the comment"),
        Slip::CommentEnd => say!("Remove `*)`"),
        Slip::Pasted { count, .. } => say!("Write the plain character{}", plural(*count)),
        Slip::Conflict { kept: Some(Side::Ours) } => say!("Keep the first version"),
        Slip::Conflict { kept: Some(Side::Theirs) } => say!("Keep the second version"),
        Slip::Conflict { kept: None } => say!("Keep both versions"),
        Slip::Unreadable => say!("Leave out the line"),
    }
}

/// `None` if that of its mistake holds.
pub(super) fn lesson(slip: &Slip) -> Option<&'static str> {
    let word = match slip {
        Slip::Missing { words, .. } => words[0],
        Slip::Instead { new, .. } => new,
        Slip::BareExpression => {
            return Some("A file is a list of definitions. `let () = …` makes one of an expression.");
        }
        Slip::BlockAsArgument { .. } => {
            return Some("Only a name, a constant or something in brackets can be an argument.");
        }
        Slip::BareOperator { .. } => return Some("In parentheses, an operator is a function like any other."),
        Slip::Unbracketed { .. } | Slip::TypeParameters => return Some("Brackets make one phrase of several tokens."),
        Slip::Capital { .. } => {
            return Some("Modules and constructors start with a capital, and all other names in lower case.");
        }
        Slip::Hyphen { .. } => return Some("The words of a name are joined by `_`."),
        Slip::TildeInType => return Some("A labelled parameter has the type `label:int -> …`."),
        Slip::TestAsPattern => return Some("A pattern only gives the shape of a value. A guard can test it."),
        Slip::Reordered { .. } => {
            return Some("A type's arguments stand before its name, and `rec` and `mutable` after `let` and `val`.");
        }
        Slip::Misspelt { .. } => return Some("A keyword is spelled almost the same."),
        Slip::MissingTilde { .. } => return Some("A label is written `~label:value`."),
        Slip::LeadingDot => return Some("A float has a digit before its dot."),
        Slip::SemicolonBeforeDefinition => {
            return Some("`;` joins two expressions. Nothing is needed between two definitions.");
        }
        _ => return None,
    };
    Some(match word {
        "in" | "let" => "A local definition is written `let name = value in`, and an expression follows it.",
        "if" | "then" | "else" => "A conditional is written `if condition then a else b`.",
        "do" | "done" | "to" => "A loop is written `while condition do … done`, or `for i = a to b do … done`.",
        "match" | "with" => "Cases follow `match value with`, and a record's changes follow `{ record with`.",
        "fun" | "function" | "->" => "An arrow follows the parameters of a `fun`, and the pattern of each case.",
        "::" => "`::` puts an element in front of a list. One `:` is followed by a type.",
        "(" | ")" | "[" | "]" | "[|" | "|]" | "{" | "}" | "begin" | "end" => {
            "Brackets come in pairs, and so do `begin` and `end`."
        }
        _ => return None,
    })
}
