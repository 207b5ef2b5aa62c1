//! Applications, and the operators and indexing that stand for them.

use super::Lower;
use crate::ast::{Arg, Constant, Expr, ExprId, Fixity, Label, Name, NodeKind, Path, Segment};
use crate::cst::{Children, Syn, SyntaxKind};
use crate::token::Tok;

fn unlabelled(values: impl IntoIterator<Item = ExprId>) -> Box<[Arg]> {
    values.into_iter().map(|value| Arg { label: Label::None, value }).collect()
}

impl Lower<'_> {
    pub(super) fn application(&mut self, mut children: Children) -> Expr {
        let head = children.one();
        let is_constructor = matches!(
            head.kind,
            SyntaxKind::ConstructorPath | SyntaxKind::Boolean | SyntaxKind::EmptyList | SyntaxKind::Tag
        ) || head.kind == SyntaxKind::Unit && head.first().kind == Tok::Paren;
        let Some(arg) = children.next_if(|arg| is_constructor && arg.kind != SyntaxKind::LabeledArgument) else {
            return Expr::Apply { func: self.expr(head), args: self.arguments(children), fixity: Fixity::Call };
        };
        if let Some(extra) = children.next() {
            self.reject(extra.first(), "a constructor takes its arguments as one tuple, as in `C (a, b)`");
        }
        if head.kind == SyntaxKind::Tag {
            return Expr::Variant { tag: self.quoted(head), arg: Some(self.expr(arg)) };
        }
        Expr::Construct { name: self.path(head), arg: Some(self.expr(arg)) }
    }

    pub(super) fn arguments(&mut self, children: Children) -> Box<[Arg]> {
        children.map(|arg| self.argument(arg)).collect()
    }

    pub(super) fn argument(&mut self, syn: Syn) -> Arg {
        if !matches!(syn.kind, SyntaxKind::LabeledArgument | SyntaxKind::LabeledTupleElement) {
            return Arg { label: Label::None, value: self.expr(syn) };
        }
        let mut parts = syn.children();
        let name = parts.one();
        let value = if syn.first().kind == Tok::Label {
            self.expr(parts.one())
        } else {
            let mark = self.mark();
            let variable = self.pun(self.ident(name));
            let annotation = self.annotation(&mut parts);
            self.annotate(mark, self.span(syn), annotation, variable)
        };
        Arg { label: self.label(syn), value }
    }

    fn operator(&mut self, syn: Syn, name: Name) -> ExprId {
        let span = self.span(syn);
        self.push(self.mark(), span, Expr::Ident(Path { modules: Box::default(), name, span }))
    }

    pub(super) fn infix(&mut self, mut children: Children) -> Expr {
        let left = self.expr(children.one());
        let operator = children.one();
        let func = self.operator(operator, self.token_name(operator.first()));
        Expr::Apply { func, args: unlabelled([left, self.expr(children.one())]), fixity: Fixity::Infix }
    }

    pub(super) fn prefix(&mut self, mut children: Children) -> Expr {
        let operator = children.one();
        let (sign, is_sign) = (self.word(operator.first()), operator.kind == SyntaxKind::SignOperator);
        let name = if is_sign { format!("~{sign}").as_str().into() } else { sign.into() };
        let func = self.operator(operator, name);
        let operand = self.expr(children.one());
        // The compiler folds a sign into a number, even through parentheses.
        if let NodeKind::Expr(Expr::Constant(number)) = &self.node(operand).kind
            && is_sign
            && !matches!(number, Constant::Char | Constant::String(_))
            && (*number == Constant::Float || !sign.ends_with('.'))
        {
            let folded = Expr::Constant(number.clone());
            self.nodes.truncate(func.node().index());
            return folded;
        }
        Expr::Apply { func, args: unlabelled([operand]), fixity: Fixity::Prefix }
    }

    pub(super) fn assignment(&mut self, target: Syn, value: Syn) -> Expr {
        let mut parts = target.children();
        match target.kind {
            SyntaxKind::InstanceVariableName => {
                Expr::SetInstanceVar { name: self.ident(target), value: self.expr(value) }
            }
            SyntaxKind::FieldGetExpression => Expr::SetField {
                record: self.expr(parts.one()),
                field: self.path(parts.one()),
                value: self.expr(value),
            },
            _ => self.index(target, Some(value)),
        }
    }

    /// `a.(i)`, `s.[i]`, `b.{i, j}` or `a.%(i; j)`, and the same with `<- value`.
    pub(super) fn index(&mut self, syn: Syn, value: Option<Syn>) -> Expr {
        let mut children = syn.children();
        let mut args = vec![self.expr(children.one())];
        let operator = children.of(SyntaxKind::IndexingOperatorPath);
        let index = children.one();
        let (modules, name) = match operator {
            Some(operator) => {
                let several = index.kind == SyntaxKind::SequenceExpression && index.children().nth(1).is_some();
                args.push(if several { self.index_array(index) } else { self.expr(index) });
                let brackets = index.preceding().last().map_or("(", |&open| self.word(open));
                let name = [
                    self.word(operator.last()),
                    brackets,
                    if several { ";.." } else { "" },
                    self.word(syn.last()),
                    if value.is_some() { "<-" } else { "" },
                ];
                (self.module_path(operator), name.concat().as_str().into())
            }
            None => {
                let modules = self.builtin_index(syn.kind, index, &mut args);
                let modules = modules.iter().map(|&name| Segment { name: name.into(), args: Box::default() }).collect();
                (modules, if value.is_some() { "set" } else { "get" }.into())
            }
        };
        args.extend(value.map(|value| self.expr(value)));
        let span = self.span(syn);
        let func = self.push_synthetic(self.mark(), span, Expr::Ident(Path { modules, name, span }));
        Expr::Apply { func, args: unlabelled(args), fixity: Fixity::Index }
    }

    /// Adds the indices to `args`, and gives the module that has `get` and `set` for them.
    fn builtin_index(&mut self, kind: SyntaxKind, index: Syn, args: &mut Vec<ExprId>) -> &'static [&'static str] {
        let mut tuple = index;
        while tuple.kind == SyntaxKind::ParenthesizedExpression {
            tuple = tuple.child();
        }
        if kind != SyntaxKind::BigarrayGetExpression || tuple.kind != SyntaxKind::TupleExpression {
            args.push(self.expr(index));
            return match kind {
                SyntaxKind::ArrayGetExpression => &["Array"],
                SyntaxKind::StringGetExpression => &["String"],
                _ => &["Bigarray", "Array1"],
            };
        }
        let dimensions = tuple.children().count();
        if dimensions > 3 {
            args.push(self.index_array(tuple));
            return &["Bigarray", "Genarray"];
        }
        args.extend(self.exprs(tuple.children()));
        if dimensions == 2 { &["Bigarray", "Array2"] } else { &["Bigarray", "Array3"] }
    }

    fn index_array(&mut self, indices: Syn) -> ExprId {
        let mark = self.mark();
        let array = Expr::Array(self.exprs(indices.children()));
        self.push_synthetic(mark, self.span(indices), array)
    }
}
