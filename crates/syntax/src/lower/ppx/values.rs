//! Extensions that stand for values: `[%show: t]`, `[%message …]` and `[%here]`.

use super::derivers::{
    BIN_READ, BIN_TYPE_CLASS, BIN_WRITE, COMPARE, EQUAL, Family, OF_SEXP, OF_YOJSON, PP, QUICKCHECK, SEXP_OF,
    TO_YOJSON, YOJSON_IN, YOJSON_OF, is_printing_hint,
};
use super::{Extension, Lower, applied, descend};
use crate::ast::{Breach, Converters, Expr, ExprId, Name, NodeId, NodeKind, TypeExpr, TypeId};
use crate::attribute::Attribute;
use crate::cst::{Syn, SyntaxKind};
use crate::dialect::Ppx;
use crate::lower::Mark;

/// The type of `[%name: t]`, where `t` only names the functions of a family.
fn of_converters(name: &str, has_conv: bool) -> Option<(Family, String)> {
    let family = match name.strip_prefix("derive.").unwrap_or(name) {
        "show" => return Some((PP, "'t -> string'_".to_owned())),
        "eq" => EQUAL,
        "ord" => COMPARE,
        "to_yojson" => TO_YOJSON,
        "of_yojson" if has_conv => YOJSON_IN,
        "of_yojson" => OF_YOJSON,
        "yojson_of" => YOJSON_OF,
        "sexp_of" => SEXP_OF,
        "of_sexp" => OF_SEXP,
        "bin_size" => BIN_WRITE[0],
        "bin_write" => BIN_WRITE[1],
        "bin_writer" => BIN_WRITE[2],
        "bin_read" => BIN_READ[0],
        "bin_reader" => BIN_READ[1],
        "bin_type_class" => BIN_TYPE_CLASS,
        other => QUICKCHECK.iter().find(|(kind, _)| other.strip_prefix("quickcheck.") == Some(kind))?.1,
    };
    Some((family, family.ty.replace('$', "'t")))
}

/// The type of one of Jane Street's `[%name: t]`, where `t` is a type.
fn of_type(name: &str) -> Option<&'static str> {
    Some(match name {
        "compare" | "compare_local" => "'t -> 't -> int'_",
        "equal" | "equal_local" | "compare.equal" | "compare_local.equal" => "'t -> 't -> bool'_",
        "hash" => "'t -> Ppx_hash_lib.Std.Hash.hash_value",
        "hash_fold" => "Ppx_hash_lib.Std.Hash.state -> 't -> Ppx_hash_lib.Std.Hash.state",
        "all" => "'t list'_",
        "globalize" => "'t -> 't",
        "test_eq" => "?here:_ -> ?message:string'_ -> ?equal:('t -> 't -> bool'_) -> 't -> 't -> unit'_",
        "test_result" => "?here:_ -> ?message:string'_ -> ?equal:('t -> 't -> bool'_) -> expect:'t -> 't -> unit'_",
        "test_pred" => "?here:_ -> ?message:string'_ -> ('t -> bool'_) -> 't -> unit'_",
        _ => return None,
    })
}

/// The type of an extension whose payload holds no code.
fn of_constant(name: &str) -> Option<(Ppx, &'static str)> {
    Some(match name {
        "here" => (Ppx::Jane, "Stdlib.Lexing.position"),
        "bin_shape" => (Ppx::Jane, "Bin_prot.Shape.t"),
        "bin_digest" => (Ppx::Jane, "string'_"),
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
        let (name, is_jane) = (extension.name, self.dialect.has(Ppx::Jane));
        if let Some((_, ty)) = of_constant(name).filter(|(ppx, _)| self.dialect.has(*ppx)) {
            return Some(Expr::Given { subject: None, ty: self.generated_type(extension.keyword, ty)? });
        }
        match name {
            "atomic.loc" | "ocaml.atomic.loc" => self.embedded_expr(extension.payload).map(Expr::AtomicLoc),
            "extension_constructor" | "ocaml.extension_constructor" => {
                let path = self.embedded(extension.payload, ["(", ")"], |lower, root| {
                    Some(lower.path(descend(root, SyntaxKind::ConstructorPath)?))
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
            "message" | "message.omit_nil" | "lazy_message" | "lazy_message.omit_nil" | "sexp"
                if is_jane && extension.sign.is_none() =>
            {
                self.sexp(extension)
            }
            "string" if is_jane => self.interpolation(extension),
            _ => self
                .attempt(|lower| lower.for_type(extension).or_else(|| lower.enclosed_control(extension)))
                .or_else(|| self.quotation(extension)),
        }
    }

    /// `[%name: t]`
    fn for_type(&mut self, extension: Extension) -> Option<Expr> {
        let Extension { name, keyword, payload, sign: Some(b':') } = extension else { return None };
        if let Some(ty) = of_type(name).filter(|_| self.dialect.has(Ppx::Jane)) {
            let subject = self.embedded_type(payload).filter(|&ty| !self.has_printing_hint(ty))?;
            return Some(Expr::Given { subject: Some(subject), ty: self.generated_type(keyword, ty)? });
        }
        let has_conv = self.dialect.has(Ppx::YojsonConv);
        let is_ambiguous = name == "of_yojson" && has_conv && self.dialect.has(Ppx::DerivingYojson);
        let (family, ty) = of_converters(name, has_conv).filter(|(it, _)| self.dialect.has(it.ppx) && !is_ambiguous)?;
        let (mark, written) = (self.mark(), self.embedded_type(payload)?);
        let ty = if family.ppx == Ppx::DerivingYojson { self.yojson_type(mark, &family, &ty) } else { ty };
        let subject = self.converted(mark, written, payload, &family)?;
        Some(Expr::Given { subject: Some(subject), ty: self.generated_type(keyword, &ty)? })
    }

    /// Such a function takes one for each type variable. Its JSON is an open variant if no other function has a part.
    fn yojson_type(&self, mark: Mark, family: &Family, ty: &str) -> String {
        let (mut variables, mut is_open) = (Vec::new(), true);
        for (_, part) in self.types_from(mark) {
            match part {
                TypeExpr::Var(name) if !variables.contains(name) => variables.push(*name),
                TypeExpr::Constr { name, .. } => is_open &= family.is_built_in(name),
                _ => {}
            }
        }
        "(_ -> _) -> ".repeat(variables.len())
            + &if is_open { ty.replace("Yojson.Safe.t", "[> ]") } else { ty.to_owned() }
    }

    fn types_from(&self, mark: Mark) -> impl Iterator<Item = (TypeId, &TypeExpr)> {
        (mark.0 as u32..).zip(&self.nodes[mark.0..]).filter_map(|(index, node)| match &node.kind {
            NodeKind::Type(ty) => Some((TypeId(NodeId(index)), ty)),
            _ => None,
        })
    }

    fn has_printing_hint(&self, ty: TypeId) -> bool {
        let start = Mark(ty.node().index() + 1 - self.nodes[ty.node().index()].extent as usize);
        self.types_from(start).any(|(_, it)| matches!(it, TypeExpr::Constr { name, .. } if is_printing_hint(name)))
    }

    /// The type that the functions of `family` which `ty` names are for. Its nodes start at `mark`, and its text at
    /// `written`. `None` if it has a hint.
    pub(super) fn converted(&mut self, mark: Mark, ty: TypeId, written: (u32, u32), family: &Family) -> Option<TypeId> {
        let span = Some(self.node(ty).span).filter(|_| !self.has_printing_hint(ty))?;
        let is_built_in =
            |(_, part): &(TypeId, &TypeExpr)| matches!(part, TypeExpr::Constr { name, .. } if family.is_built_in(name));
        let built_in = self.types_from(mark).filter(is_built_in).map(|(id, _)| id).collect();
        // The types of libraries say nothing of the subject.
        let is_kept = |part: &&str| part.contains('$') || part.contains("'_");
        let shape: Vec<&str> = family.ty.split(" -> ").map(|part| Some(part).filter(is_kept).unwrap_or("_")).collect();
        let shape = self.generated_type(span, &shape.join(" -> ").replace('$', "'t"))?;
        let has_attributes = !Attribute::within(self.text, written).is_empty();
        let by = Box::new(Converters { names: family.names.map(Name::from), shape, built_in, has_attributes });
        Some(self.push_synthetic(mark, span, TypeExpr::Converted { ty, by }))
    }

    /// In `[%sexp …]`, the parts with a type are typed. In `[%message …]`, any other but a constant is a string.
    fn sexp(&mut self, extension: Extension) -> Option<Expr> {
        let parts = self.embedded(extension.payload, ["(x ", ")"], |lower, root| {
            let (call, mut parts) = (descend(root, SyntaxKind::ParenthesizedExpression)?.child(), Vec::new());
            let args = call.children().skip(1).filter(|_| call.kind == SyntaxKind::ApplicationExpression);
            match extension.name {
                "sexp" => lower.typed_parts(call, &mut parts),
                _ => args.for_each(|arg| lower.message_part(arg, &mut parts)),
            }
            Some(parts)
        })?;
        let is_lazy = extension.name.starts_with("lazy_");
        self.with_parts(extension, parts, if is_lazy { "Sexplib0.Sexp.t lazy_t'_" } else { "Sexplib0.Sexp.t" })
    }

    /// An extension of the type `result`, whose `parts` each have the type that comes with it.
    pub(super) fn with_parts(&mut self, at: Extension, parts: Vec<(ExprId, &str)>, result: &str) -> Option<Expr> {
        if parts.is_empty() {
            return Some(Expr::Given { subject: None, ty: self.generated_type(at.keyword, result)? });
        }
        let ty = parts.iter().flat_map(|&(_, ty)| [ty, " -> "]).chain([result]).collect::<String>();
        Some(applied(self.typed_rule(at.keyword, &ty)?, parts.into_iter().map(|(part, _)| part)))
    }

    fn message_part(&mut self, mut syn: Syn, parts: &mut Vec<(ExprId, &'static str)>) {
        use SyntaxKind::*;
        if syn.kind == LabeledArgument {
            let Some(value) = syn.children().nth(1).filter(|_| syn.first().kind == crate::token::Tok::Label) else {
                return;
            };
            syn = value;
        }
        let syn = super::without_brackets(syn);
        match syn.kind {
            TypedExpression => self.typed_parts(syn, parts),
            Number | SignedNumber | SignExpression | String | Extension => {}
            _ => parts.push((self.expr(syn), "string'_")),
        }
    }

    fn typed_parts(&mut self, syn: Syn, parts: &mut Vec<(ExprId, &'static str)>) {
        use SyntaxKind::*;
        match syn.kind {
            TypedExpression => parts.extend(self.attempt(|lower| lower.printed(syn)).map(|part| (part, "_"))),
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

    /// `(e : t)`, where `t` says how to print `e`.
    fn printed(&mut self, syn: Syn) -> Option<ExprId> {
        let (mut children, start) = (syn.children(), self.mark());
        let expr = self.expr(children.one());
        let (written, mark) = (children.after(crate::token::Tok::Colon)?, self.mark());
        let ty = self.ty(written);
        let ty = self.converted(mark, ty, (written.first().start, syn.last().end), &SEXP_OF)?;
        Some(self.push(start, self.span(syn), Expr::Constraint { expr, ty }))
    }
}
