//! The quotations of metaquot. What is quoted is not typed, but its antiquotations are.

use super::{Extension, Lower, applied, descend};
use crate::ast::{Expr, Pat};
use crate::cst::{Syn, SyntaxKind};
use crate::dialect::Ppx;
use crate::lexer::raw_tokens;
use crate::token::Tok;

/// How many antiquotations one quotation may have, and how deep in other extensions.
const MOST_HOLES: usize = 200;
const DEEPEST: usize = 16;

fn quoted_type(name: &str) -> Option<&'static str> {
    Some(match name {
        "expr" => "Ppxlib_ast.Ast.expression",
        "pat" => "Ppxlib_ast.Ast.pattern",
        "type" => "Ppxlib_ast.Ast.core_type",
        "stri" => "Ppxlib_ast.Ast.structure_item",
        "sigi" => "Ppxlib_ast.Ast.signature_item",
        "str" => "Ppxlib_ast.Ast.structure",
        "sig" => "Ppxlib_ast.Ast.signature",
        _ => return None,
    })
}

/// `m` and `i` have one of several types, by where they stand.
fn antiquoted_type(name: &str) -> Option<&'static str> {
    match name {
        "e" => quoted_type("expr"),
        "p" => quoted_type("pat"),
        "t" => quoted_type("type"),
        "m" | "i" => Some("_"),
        _ => None,
    }
}

impl<'a> Lower<'a> {
    /// The antiquotations, and the type of a function from them to the whole.
    fn holes(&self, quotation: Extension<'a>) -> Option<(Vec<Extension<'a>>, String)> {
        let whole = quoted_type(quotation.name).filter(|_| self.dialect.has(Ppx::Metaquot))?;
        let mut holes = Vec::new();
        self.find_holes(quotation.payload, 0, &mut holes)?;
        let types = holes.iter().filter_map(|hole| antiquoted_type(hole.name));
        let ty = types.chain([whole]).collect::<Vec<_>>().join(" -> ");
        Some((holes, ty))
    }

    fn find_holes(&self, (start, end): (u32, u32), depth: usize, holes: &mut Vec<Extension<'a>>) -> Option<()> {
        let tokens = (depth < DEEPEST).then(|| raw_tokens(self.text, start))?;
        for token in tokens.take_while(|it| it.start < end) {
            match self.extension(token) {
                Some(hole) if antiquoted_type(hole.name).is_some() => holes.push(hole),
                Some(other) => self.find_holes(other.payload, depth + 1, holes)?,
                None if token.kind == Tok::Attribute => {
                    self.find_holes((token.start + 2, token.end - 1), depth + 1, holes)?
                }
                None => {}
            }
            (holes.len() <= MOST_HOLES).then_some(())?;
        }
        Some(())
    }

    pub(super) fn quotation(&mut self, quotation: Extension<'a>) -> Option<Expr> {
        let (holes, ty) = self.holes(quotation)?;
        if holes.is_empty() {
            return Some(Expr::Given { subject: None, ty: self.generated_type(quotation.keyword, &ty)? });
        }
        let rule = self.typed_rule(quotation.keyword, &ty)?;
        Some(applied(rule, holes.iter().map(|hole| self.embedded_expr(hole.payload)).collect::<Option<Vec<_>>>()?))
    }

    pub(in crate::lower) fn quoted_pattern(&mut self, syn: Syn) -> Option<Pat> {
        let quotation = self.extension(syn.first())?;
        let (holes, ty) = self.holes(quotation)?;
        self.attempt(|lower| {
            let ty = lower.generated_type(quotation.keyword, &ty)?;
            let part = |hole: &Extension| {
                lower.embedded(hole.payload, ["function (", ") -> x"], |lower, root| {
                    Some(lower.pat(descend(root, SyntaxKind::MatchCase)?.child()))
                })
            };
            Some(Pat::Given { ty, parts: holes.iter().map(part).collect::<Option<_>>()? })
        })
    }
}
