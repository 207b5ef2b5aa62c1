//! The strings that hold code: the formats of `ppx_custom_printf`, and `[%string "…"]`.

use super::derivers::SEXP_OF;
use super::{Extension, Lower, applied};
use crate::ast::{Expr, ExprId};
use crate::cst::Syn;
use crate::dialect::Ppx;
use crate::lexer;
use crate::lower::literal;
use crate::token::{Tok, Token};

impl Lower<'_> {
    /// `!"… %{sexp:t} … %{Module} …"`
    pub(super) fn custom_format(&mut self, syn: Syn) -> Option<Expr> {
        let &[bang, string] = syn.tokens() else { return None };
        (self.word(bang) == "!" && string.kind == Tok::String && self.dialect.has(Ppx::CustomPrintf)).then_some(())?;
        // With no build, a `!` before a plain string is more likely a slip.
        (string.text(self.text).contains("%{") || !self.dialect.is_guessed()).then_some(())?;
        self.attempt(|lower| lower.format_with_printers(string)).or(Some(Expr::Opaque))
    }

    fn format_with_printers(&mut self, string: Token) -> Option<Expr> {
        let (whole, mut done) = (string.text(self.text), 0);
        let (mut plain, mut printers) = (String::new(), Vec::new());
        while let Some(percent) = whole[done..].find('%').map(|at| done + at) {
            let brace = percent + 1 + whole[percent + 1..].bytes().take_while(|it| b"-0123456789".contains(it)).count();
            if !whole[brace..].starts_with('{') {
                let next = brace + usize::from(whole[brace..].starts_with('%'));
                plain += &whole[std::mem::replace(&mut done, next)..next];
                continue;
            }
            let close = brace + whole[brace..].find('}')?;
            printers.push(self.printer((string.start + brace as u32 + 1, string.start + close as u32))?);
            plain.extend([&whole[std::mem::replace(&mut done, close + 1)..percent], "%?"]);
        }
        Some(Expr::Format { text: literal::string(&(plain + &whole[done..])), printers: printers.into() })
    }

    fn printer(&mut self, (start, end): (u32, u32)) -> Option<ExprId> {
        let (text, span, mark) = (&self.text[start as usize..end as usize], self.range(start, end), self.mark());
        if let Some((_, ty)) = text.split_once(':').filter(|(head, _)| head.trim_start().starts_with("sexp")) {
            let (written, ty) = ((end - ty.len() as u32, end), self.embedded_type((end - ty.len() as u32, end))?);
            let subject = Some(self.converted(mark, ty, written, &SEXP_OF)?);
            let given = Expr::Given { subject, ty: self.generated_type(span, "'t -> string'_")? };
            return Some(self.push_synthetic(mark, span, given));
        }
        let function = match text.trim().split_once('#') {
            Some(("", style)) => format!("to_string_{style}"),
            Some((module, style)) => format!("{module}.to_string_{style}"),
            None if text.trim().is_empty() => "to_string".to_owned(),
            None if text.trim().rsplit('.').next()?.starts_with(char::is_uppercase) => format!("{text}.to_string"),
            None => text.to_owned(),
        };
        self.function_rule(span, &function)
    }

    /// `[%string "… %{text} … %{value#Module} …"]`. A part with an escape or with padding is not typed.
    pub(super) fn interpolation(&mut self, extension: Extension) -> Option<Expr> {
        let string = lexer::tokens(self.text, extension.payload.0, extension.payload.1).next()?;
        if string.kind != Tok::String {
            let payload = self.embedded_expr(extension.payload)?;
            return self.with_parts(extension, vec![(payload, "string'_")], "string'_");
        }
        let (whole, mut parts, mut done) = (string.text(self.text), Vec::new(), 0);
        while let Some((open, close)) = braces(whole, done) {
            let (inside, start) = (&whole[open..close], string.start + open as u32);
            if !inside.contains(['\\', ':']) {
                parts.extend(self.attempt(|lower| lower.interpolated(start, inside)).map(|part| (part, "string'_")));
            }
            done = close;
        }
        self.with_parts(extension, parts, "string'_")
    }

    fn interpolated(&mut self, start: u32, text: &str) -> Option<ExprId> {
        let Some((value, module)) = text.rsplit_once('#') else {
            return self.embedded_expr((start, start + text.len() as u32));
        };
        module.trim_start().starts_with(char::is_uppercase).then_some(())?;
        let (mark, middle, end) = (self.mark(), start + value.len() as u32, start + text.len() as u32);
        let value = self.embedded_expr((start, middle))?;
        let call = applied(self.function_rule(self.range(middle + 1, end), &format!("{module}.to_string"))?, [value]);
        Some(self.push_synthetic(mark, self.range(start, end), call))
    }
}

/// The bounds of what the first `%{…}` from `start` on holds.
fn braces(text: &str, start: usize) -> Option<(usize, usize)> {
    let open = start + text[start..].find("%{")? + 2;
    Some((open, open + text[open..].find('}')?))
}
