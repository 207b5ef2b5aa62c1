//! Extensions that stand for values: `[%show: t]`, `[%message …]`, `[%here]`, and the formats of `ppx_custom_printf`.

use super::{Extension, Lower, applied, descend};
use crate::ast::{Breach, Expr, ExprId};
use crate::cst::{Syn, SyntaxKind};
use crate::dialect::Ppx;
use crate::lower::literal;
use crate::token::Tok;

const SEXP: &str = "Sexplib0.Sexp.t";

/// The type of `[%name: t]`.
fn of_type(name: &str) -> Option<(Ppx, &'static str)> {
    Some(match name.strip_prefix("derive.").unwrap_or(name) {
        "show" => (Ppx::Deriving, "'t -> string'_"),
        "eq" => (Ppx::Deriving, "'t -> 't -> bool'_"),
        "ord" => (Ppx::Deriving, "'t -> 't -> int'_"),
        "to_yojson" => (Ppx::DerivingYojson, "'t -> Yojson.Safe.t"),
        "of_yojson" => (Ppx::DerivingYojson, "Yojson.Safe.t -> ('t, string'_) Stdlib.result"),
        "yojson_of" => (Ppx::YojsonConv, "'t -> Yojson.Safe.t"),
        "sexp_of" => (Ppx::Jane, "'t -> Sexplib0.Sexp.t"),
        "of_sexp" => (Ppx::Jane, "Sexplib0.Sexp.t -> 't"),
        "compare" => (Ppx::Jane, "'t -> 't -> int'_"),
        "equal" | "compare.equal" => (Ppx::Jane, "'t -> 't -> bool'_"),
        "hash" => (Ppx::Jane, "'t -> Ppx_hash_lib.Std.Hash.hash_value"),
        "hash_fold" => (Ppx::Jane, "Ppx_hash_lib.Std.Hash.state -> 't -> Ppx_hash_lib.Std.Hash.state"),
        "all" => (Ppx::Jane, "'t list'_"),
        "test_eq" => (Ppx::Jane, "?here:_ -> ?message:string'_ -> ?equal:('t -> 't -> bool'_) -> 't -> 't -> unit'_"),
        "test_result" => {
            (Ppx::Jane, "?here:_ -> ?message:string'_ -> ?equal:('t -> 't -> bool'_) -> expect:'t -> 't -> unit'_")
        }
        "test_pred" => (Ppx::Jane, "?here:_ -> ?message:string'_ -> ('t -> bool'_) -> 't -> unit'_"),
        _ => return None,
    })
}

/// The type of an extension whose payload holds no code.
fn of_constant(name: &str) -> Option<(Ppx, &'static str)> {
    Some(match name {
        "here" => (Ppx::Jane, "Stdlib.Lexing.position"),
        "string" => (Ppx::Jane, "string'_"),
        "expect" | "expect_exact" | "expect.unreachable" | "expect.if_reached" | "expectation" => {
            (Ppx::Tests, "unit'_")
        }
        "expect.output" => (Ppx::Tests, "string'_"),
        "sedlex.regexp" => (Ppx::Sedlex, "unit'_"),
        _ => return None,
    })
}

impl Lower<'_> {
    pub(super) fn extension_value(&mut self, syn: Syn) -> Option<Expr> {
        let extension = self.extension(syn.first())?;
        let (name, dialect) = (extension.name, self.dialect);
        let is_ambiguous = name == "of_yojson" && dialect.has(Ppx::YojsonConv);
        let conv =
            (is_ambiguous && !dialect.has(Ppx::DerivingYojson)).then_some((Ppx::YojsonConv, "Yojson.Safe.t -> 't"));
        let typed = conv.or(of_type(name).filter(|_| !is_ambiguous)).filter(|_| extension.sign == Some(b':'));
        if let Some((_, ty)) = typed.or(of_constant(name)).filter(|(ppx, _)| dialect.has(*ppx)) {
            let subject = if typed.is_some() { Some(self.subject(extension.payload)?) } else { None };
            return Some(Expr::Given { subject, ty: self.generated_type(extension.keyword, ty)? });
        }
        match name {
            "atomic.loc" | "ocaml.atomic.loc" => self.embedded_expr(extension.payload).map(Expr::AtomicLoc),
            "extension_constructor" | "ocaml.extension_constructor" => {
                let path = self.embedded(extension.payload, ["(", ")"], |lower, root| {
                    Some(lower.path(super::descend(root, crate::cst::SyntaxKind::ConstructorPath)?))
                });
                if path.is_none() {
                    self.breach(syn, Breach::ExtensionConstructorPayload);
                }
                path.map(Expr::ExtensionOf)
            }
            "ocaml.error" => {
                self.breach(syn, Breach::ErrorNode);
                None
            }
            "message" | "sexp" if dialect.has(Ppx::Jane) && extension.sign.is_none() => self.sexp(extension),
            _ => self.quotation(extension),
        }
    }

    /// `None` for the old names that only tell the preprocessor how to print.
    fn subject(&mut self, payload: (u32, u32)) -> Option<crate::ast::TypeId> {
        let text = &self.text[payload.0 as usize..payload.1 as usize];
        let is_special = ["sexp_opaque", "sexp_list", "sexp_option"].iter().any(|name| text.contains(name));
        self.embedded_type(payload).filter(|_| !is_special)
    }

    /// Of its payload, the parts with a type are typed.
    fn sexp(&mut self, extension: Extension) -> Option<Expr> {
        let mark = self.mark();
        let parts = self.embedded(extension.payload, ["(x ", ")"], |lower, root| {
            let mut parts = Vec::new();
            lower.typed_parts(descend(root, SyntaxKind::ParenthesizedExpression)?, &mut parts);
            Some(parts)
        })?;
        if self.mark().0 == mark.0 {
            return Some(Expr::Given { subject: None, ty: self.generated_type(extension.keyword, SEXP)? });
        }
        Some(applied(self.typed_rule(extension.keyword, &("_ -> ".repeat(parts.len()) + SEXP))?, parts))
    }

    fn typed_parts(&mut self, syn: Syn, parts: &mut Vec<ExprId>) {
        use SyntaxKind::*;
        match syn.kind {
            TypedExpression if !self.source(self.span(syn)).contains("sexp_") => parts.push(self.expr(syn)),
            ParenthesizedExpression
            | ApplicationExpression
            | LabeledArgument
            | TupleExpression
            | ListExpression
            | RecordExpression
            | FieldExpression
            | ConsExpression => {
                syn.children().for_each(|child| crate::grow(|| self.typed_parts(child, parts)));
            }
            _ => {}
        }
    }

    /// `!"… %{sexp:t} … %{Module} …"`
    pub(super) fn custom_format(&mut self, syn: Syn) -> Option<Expr> {
        let &[bang, string] = syn.tokens() else { return None };
        (self.word(bang) == "!" && string.kind == Tok::String && self.dialect.has(Ppx::CustomPrintf)).then_some(())?;
        let (whole, mut done) = (string.text(self.text), 0);
        // With no build, a `!` before a plain string is more likely a slip.
        (whole.contains("%{") || !self.dialect.is_guessed()).then_some(())?;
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
            let subject = Some(self.subject((end - ty.len() as u32, end))?);
            let given = Expr::Given { subject, ty: self.generated_type(span, "'t -> string'_")? };
            return Some(self.push_synthetic(mark, span, given));
        }
        let function = match text.split_once('#') {
            Some(("", style)) => format!("to_string_{style}"),
            Some((module, style)) => format!("{module}.to_string_{style}"),
            None if text.is_empty() => "to_string".to_owned(),
            None if text.rsplit('.').next()?.starts_with(char::is_uppercase) => format!("{text}.to_string"),
            None => text.to_owned(),
        };
        self.function_rule(span, &function)
    }
}
