//! String literals, which are format strings where one is expected.

use syntax::ast::{Constant, ExprId};

use super::format_options::{Family, Options};
use super::report::Mend;
use super::{Infer, Mode};
use crate::compiler::Change;
use crate::env::{Entry, Stamp};
use crate::ty::{Head, Ty, Why};
use crate::{Cause, ExprRule, Namespace, Problem};

/// Formats inside formats.
const MAX_NESTING: usize = 100;

/// What a conversion asks of the caller.
enum Need {
    Value(Stamp),
    /// A value that a preprocessor prints.
    Printed(Ty),
    /// `%a`: a printer and a value.
    Printer,
    /// `%t`
    Action,
    /// `%r`, and whether its value is kept.
    Reader(bool),
    /// `%{…%}`, or `%(…%)`, whose arguments follow it.
    Format {
        inner: Vec<Need>,
        is_spliced: bool,
        is_kept: bool,
    },
}

struct FormatReader<'a> {
    rest: &'a [u8],
    /// The types that each `%?` still to come takes.
    printed: &'a [Ty],
    /// The first conversion with an option that means nothing for it.
    unsuited: Option<&'a [u8]>,
}

impl<'a> FormatReader<'a> {
    fn new(text: &'a str, printed: &'a [Ty]) -> Self {
        Self { rest: text.as_bytes(), printed, unsuited: None }
    }

    /// The text that `read` takes.
    fn taken(&mut self, read: impl FnOnce(&mut Self)) -> &'a [u8] {
        let start = self.rest;
        read(self);
        &start[..start.len() - self.rest.len()]
    }

    fn next(&mut self) -> Option<u8> {
        self.rest.split_off_first().copied()
    }

    fn eat(&mut self, wanted: &[u8]) -> Option<u8> {
        self.rest.first().filter(|byte| wanted.contains(byte))?;
        self.next()
    }

    /// Reads up to `%` followed by `closer`, or else to the end. An error is the faulty conversion.
    fn needs(&mut self, closer: Option<u8>, depth: usize) -> Result<Vec<Need>, String> {
        let mut needs = Vec::new();
        loop {
            let start = self.rest;
            match self.next() {
                None if closer.is_none() => return Ok(needs),
                None => return Err("%".to_owned()),
                Some(b'@') => drop(self.eat(b"@")),
                Some(b'%') if closer.is_some() && self.eat(closer.as_slice()).is_some() => return Ok(needs),
                Some(b'%') if self.conversion(&mut needs, depth).is_none() => {
                    return Err(String::from_utf8_lossy(&start[..start.len() - self.rest.len()]).into_owned());
                }
                Some(_) => {}
            }
        }
    }

    fn width(&mut self, needs: &mut Vec<Need>) {
        needs.extend(self.eat(b"*").map(|_| Need::Value(Stamp::INT)));
        while self.eat(b"0123456789").is_some() {}
    }

    fn conversion(&mut self, needs: &mut Vec<Need>, depth: usize) -> Option<()> {
        let (start, is_kept) = (self.rest, self.eat(b"_").is_none());
        let options = Options {
            flags: self.taken(|this| while this.eat(b"-0+ #").is_some() {}),
            width: self.taken(|this| this.width(needs)),
            precision: self.eat(b".").map(|_| {
                self.taken(|this| {
                    this.eat(b"+-");
                    this.width(needs);
                })
            }),
        };
        let letter = self.next()?;
        let base = b"lnL".contains(&letter).then(|| self.eat(b"diuxXo")).flatten();
        if letter != b'?' && !options.suit(Family::of(base.unwrap_or(letter))) {
            self.unsuited.get_or_insert(&start[..start.len() - self.rest.len()]);
        }
        let stamp = match letter {
            b'l' if base.is_some() => Stamp::INT32,
            b'n' if base.is_some() => Stamp::NATIVEINT,
            b'L' if base.is_some() => Stamp::INT64,
            b'd' | b'i' | b'u' | b'x' | b'X' | b'o' | b'l' | b'n' | b'L' | b'N' => Stamp::INT,
            b's' | b'S' => Stamp::STRING,
            b'c' | b'C' => Stamp::CHAR,
            b'f' | b'F' | b'e' | b'E' | b'g' | b'G' | b'h' | b'H' => Stamp::FLOAT,
            b'b' | b'B' => Stamp::BOOL,
            b'[' => {
                self.eat(b"^");
                self.next()?;
                while self.next()? != b']' {}
                Stamp::STRING
            }
            b'!' | b'%' | b'@' | b',' => return Some(()),
            other => {
                needs.push(match other {
                    b'?' => Need::Printed(*self.printed.split_off_first()?),
                    b'a' => Need::Printer,
                    b't' => Need::Action,
                    b'r' => Need::Reader(is_kept),
                    b'{' | b'(' if depth < MAX_NESTING => {
                        let inner = self.needs(Some(if other == b'{' { b'}' } else { b')' }), depth + 1).ok()?;
                        Need::Format { inner, is_spliced: other == b'(', is_kept }
                    }
                    _ => return None,
                });
                return Some(());
            }
        };
        needs.extend(is_kept.then_some(Need::Value(stamp)));
        Some(())
    }
}

impl Infer<'_> {
    pub(super) fn check_string(&mut self, id: ExprId, text: &str, expected: Ty) {
        let own = self.at(id);
        let (known, why) = self.types.expand(expected, Why::NONE);
        let is_format = |stamp: &Stamp| !stamp.is_predefined() && self.def(*stamp).is_some_and(|def| def.is_format());
        let mut format = self.types.stamp(known).filter(is_format);
        if matches!(&self.mode, Mode::Equalities(formats) if formats.contains(&id.node())) {
            format = self.format_type();
        }
        let Some(format) = format else { return self.check_constant(id, &Constant::String(Box::default()), expected) };
        if let Mode::Formats(formats) = &mut self.mode {
            formats.insert(id.node());
        }
        let why = self.types.whys.supported(own, why);
        self.check_format(id, (format, why), FormatReader::new(text, &[]), expected);
    }

    pub(super) fn check_custom_format(&mut self, id: ExprId, text: &str, printers: &[ExprId], expected: Ty) {
        let printed = self.types.fresh_many(printers.len());
        for (&printer, &ty) in printers.iter().zip(&printed) {
            let string = self.builtin(Stamp::STRING);
            let wanted = self.arrows_to(&[ty], string);
            self.check_argument(printer, wanted);
        }
        let Some(format) = self.format_type() else {
            let unknown = self.types.unknown(Cause::UnknownName, self.span(id));
            return self.expect(id, unknown, expected);
        };
        let why = self.at(id);
        self.check_format(id, (format, why), FormatReader::new(text, &printed), expected);
    }

    fn check_format(&mut self, id: ExprId, (format, why): (Stamp, Why), mut reader: FormatReader, expected: Ty) {
        match reader.needs(None, 0) {
            Ok(needs) => {
                let is_strict = self.cx.options.compiler.has(Change::STRICT_FORMATS) && !self.cx.options.lax_formats;
                if let Some(conversion) = reader.unsuited.filter(|_| is_strict) {
                    let conversion = format!("%{}", String::from_utf8_lossy(conversion));
                    self.report(id, Mend::ByHoleIn(why), |_| ExprRule::UnsuitedFormatOption(conversion));
                }
                let [channel, output] = [(); 2].map(|()| self.types.fresh());
                let ty = self.format(format, &needs, channel, output);
                self.expect_for(id, ty, expected, why);
            }
            Err(conversion) => self.report(id, Mend::ByHoleIn(why), |_| Problem::BadFormat(conversion)),
        }
    }

    fn format_type(&mut self) -> Option<Stamp> {
        let Some(Entry::Def(stamp)) = self.candidates(Namespace::Type, "format6".into()).pop() else { return None };
        let params = self.types.fresh_many(6);
        let ty = self.types.con(stamp, &params);
        let (ty, _) = self.types.expand(ty, Why::NONE);
        self.types.stamp(ty)
    }

    fn format(&mut self, format: Stamp, needs: &[Need], channel: Ty, output: Ty) -> Ty {
        let [result, receiver] = [(); 2].map(|()| self.types.fresh());
        let [args, readers] = self.format_arrows(format, needs, [channel, output], [result, receiver]);
        self.types.app(Head::Con(format), &[args, channel, output, readers, receiver, result])
    }

    /// Puts the arguments, and the readers, of `needs` before `ends`.
    fn format_arrows(&mut self, format: Stamp, needs: &[Need], [channel, output]: [Ty; 2], ends: [Ty; 2]) -> [Ty; 2] {
        let [mut args, mut readers] = ends;
        for need in needs.iter().rev() {
            let value = self.types.fresh();
            let params = match need {
                &Need::Value(stamp) => vec![self.builtin(stamp)],
                &Need::Printed(ty) => vec![ty],
                Need::Printer => vec![self.arrows_to(&[channel, value], output), value],
                Need::Action => vec![self.arrows_to(&[channel], output)],
                &Need::Reader(is_kept) => {
                    let reader = self.arrows_to(&[channel], value);
                    readers = self.arrows_to(&[reader], readers);
                    is_kept.then_some(value).into_iter().collect()
                }
                Need::Format { inner, is_spliced, is_kept } => {
                    let mut sides = [channel, output];
                    if *is_spliced {
                        [args, readers] = self.format_arrows(format, inner, sides, [args, readers]);
                    }
                    sides = sides.map(|_| self.types.fresh());
                    // Each level would double the work.
                    let is_flat = inner.iter().all(|need| !matches!(need, Need::Format { .. }));
                    let ty = if is_flat { self.format(format, inner, sides[0], sides[1]) } else { value };
                    is_kept.then_some(ty).into_iter().collect()
                }
            };
            args = self.arrows_to(&params, args);
        }
        [args, readers]
    }
}
