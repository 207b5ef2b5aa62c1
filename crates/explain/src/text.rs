//! Building [`Text`] from templates.

use syntax::Name;
use types::{Qualified, Shown};

use crate::report::{Piece, Text};

/// Fills each `{}` of a template. Backquotes in the template mark code. Names, strings and
/// types are quoted as code and never read as a template, so users' text stays text.
macro_rules! say {
    ($template:expr $(, $argument:expr)* $(,)?) => {
        $crate::text::fill($template, &[$(&$argument),*])
    };
}

pub(crate) trait Phrase {
    fn append_to(&self, text: &mut Text);
}

/// Prose of our own, as opposed to code.
pub(crate) struct Words<T>(pub T);

impl<T: std::fmt::Display> Phrase for Words<T> {
    fn append_to(&self, text: &mut Text) {
        text.push_words(&self.0.to_string());
    }
}

impl Phrase for Text {
    fn append_to(&self, text: &mut Text) {
        for piece in &self.0 {
            match piece {
                Piece::Words(words) => text.push_words(words),
                Piece::Code(_) => text.0.push(piece.clone()),
            }
        }
    }
}

impl<T: Phrase + ?Sized> Phrase for &T {
    fn append_to(&self, text: &mut Text) {
        (**self).append_to(text);
    }
}

macro_rules! quoted_as_code {
    ($($ty:ty),*) => {$(
        impl Phrase for $ty {
            fn append_to(&self, text: &mut Text) {
                text.0.push(Piece::Code(clipped(&self.to_string(), LONGEST_QUOTE)));
            }
        }
    )*};
}
quoted_as_code!(str, String, Name, Qualified, Shown);

/// The most characters of one quotation. Nobody reads a longer type.
const LONGEST_QUOTE: usize = 160;
/// No quotation is cut to less than this to make a message fit.
const SHORTEST_CLIP: usize = 60;

/// Without the words in its middle, if it has more than `most` characters. A word is cut only if none fits whole.
fn clipped(code: &str, most: usize) -> String {
    let characters: Vec<char> = code.chars().collect();
    if characters.len() <= most {
        return code.to_owned();
    }
    let (head, tail) = (&characters[..most / 2], &characters[characters.len() - (most - 1) / 2..]);
    let head = head.iter().rposition(|&char| char == ' ').map_or(head, |space| &head[..=space]);
    let tail = tail.iter().position(|&char| char == ' ').map_or(tail, |space| &tail[space..]);
    head.iter().chain(&['…']).chain(tail).collect()
}

pub(crate) fn fill(template: &'static str, arguments: &[&dyn Phrase]) -> Text {
    debug_assert_eq!(template.matches("{}").count(), arguments.len(), "{template}");
    let mut text = Text::default();
    for (index, literal) in template.split("{}").enumerate() {
        for (position, part) in literal.split('`').enumerate() {
            if position % 2 == 0 { text.push_words(part) } else { part.append_to(&mut text) }
        }
        if let Some(argument) = arguments.get(index) {
            argument.append_to(&mut text);
        }
    }
    text
}

impl Text {
    fn push_words(&mut self, words: &str) {
        match self.0.last_mut() {
            _ if words.is_empty() => {}
            Some(Piece::Words(last)) => last.push_str(words),
            _ => self.0.push(Piece::Words(words.to_owned())),
        }
    }

    /// With a capital letter and a full stop, unless it is a question.
    pub(crate) fn sentence(mut self) -> Self {
        if let Some(Piece::Words(words)) = self.0.first_mut()
            && let Some(first) = words.get_mut(..1)
        {
            first.make_ascii_uppercase();
        }
        if !matches!(self.0.last(), Some(Piece::Words(words)) if words.ends_with(['.', '?'])) {
            self.push_words(".");
        }
        self
    }

    pub(crate) fn uncapitalized(mut self) -> Self {
        if let Some(Piece::Words(words)) = self.0.first_mut()
            && let Some(first) = words.get_mut(..1)
        {
            first.make_ascii_lowercase();
        }
        self
    }

    pub(crate) fn length(&self) -> usize {
        self.to_string().chars().count()
    }

    /// Without its last sentences until it has at most `most` characters, and if the first is too long by itself, with its
    /// longest quotations cut.
    pub(crate) fn within(mut self, most: usize) -> Self {
        while self.length() > most && self.drop_last_sentence() {}
        while let Some(excess) = self.length().checked_sub(most).filter(|&excess| excess > 0) {
            let codes =
                self.0.iter_mut().filter_map(|piece| if let Piece::Code(code) = piece { Some(code) } else { None });
            let longest = codes.map(|code| (code.chars().count(), code)).max_by_key(|(length, _)| *length);
            let Some((length, code)) = longest.filter(|(length, _)| *length > SHORTEST_CLIP) else { break };
            *code = clipped(code, length.saturating_sub(excess).max(length * 3 / 4).max(SHORTEST_CLIP));
        }
        self
    }

    fn drop_last_sentence(&mut self) -> bool {
        let stop = |(index, piece): (usize, &Piece)| {
            if let Piece::Words(words) = piece { Some((index, words.rfind(". ")?)) } else { None }
        };
        let Some((index, end)) = self.0.iter().enumerate().rev().find_map(stop) else { return false };
        self.0.truncate(index + 1);
        if let Piece::Words(words) = &mut self.0[index] {
            words.truncate(end + 1);
        }
        true
    }

    /// This sentence, and then another if there is one.
    pub(crate) fn then(self, next: impl Into<Option<Self>>) -> Self {
        match next.into() {
            Some(next) => say!("{} {}", self.sentence(), next.sentence()),
            None => self.sentence(),
        }
    }
}

/// `a`, `a or b`, `a, b or c`.
pub(crate) fn listing(items: &[impl Phrase], conjunction: &str) -> Text {
    let mut text = Text::default();
    for (index, item) in items.iter().enumerate() {
        match index {
            0 => {}
            _ if index + 1 == items.len() => text.push_words(&format!(" {conjunction} ")),
            _ => text.push_words(", "),
        }
        item.append_to(&mut text);
    }
    text
}

/// The `s` of a plural.
pub(crate) fn plural(number: usize) -> Words<&'static str> {
    Words(if number == 1 { "" } else { "s" })
}

/// `no arguments`, `1 argument`, `2 arguments`.
pub(crate) fn count(number: usize, noun: &str) -> Words<String> {
    Words(match number {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{number} {noun}s"),
    })
}

/// The ordinal of an index that counts from 0.
pub(crate) fn ordinal(index: usize) -> Words<String> {
    const NAMES: [&str; 9] = ["first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth"];
    let number = index + 1;
    let suffix = match (number % 100, number % 10) {
        (11..=13, _) => "th",
        (_, 1) => "st",
        (_, 2) => "nd",
        (_, 3) => "rd",
        _ => "th",
    };
    Words(NAMES.get(index).map_or_else(|| format!("{number}{suffix}"), |&name| name.to_owned()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_argument_is_never_read_as_a_template() {
        let text = say!("use `rec` on {}", "`A {}");
        assert_eq!(text.0.last(), Some(&Piece::Code("`A {}".to_owned())));
        assert_eq!(text.sentence().to_string(), "Use `rec` on “`A {}”.");
    }

    #[test]
    fn a_long_message_loses_its_last_sentence_first_and_never_a_part_of_a_name() {
        let ty = ["Base.Comparator.Module.t"; 5].join(" * ");
        let text = say!("{} is no {}", ty, "int").then(say!("that is all"));
        assert_eq!(text.clone().within(150).to_string(), format!("`{ty}` is no `int`."));
        assert_eq!(
            text.within(80).to_string(),
            "`Base.Comparator.Module.t * … * Base.Comparator.Module.t` is no `int`."
        );
    }

    #[test]
    fn ordinals_follow_english() {
        assert_eq!([0, 9, 10, 20, 111].map(|index| ordinal(index).0), ["first", "10th", "11th", "21st", "112th"]);
    }
}
