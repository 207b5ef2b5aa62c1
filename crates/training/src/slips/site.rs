//! A node with its text.

use std::ops::Range;

use fastrand::Rng;
use syntax::ast::{Expr, Fixity, Label, Pat, TypeExpr};
use syntax::{NodeId, Placed, TextRange};

/// How many nodes away a name may come from, at most.
const REACH: u32 = 60;

#[derive(Clone, Copy)]
pub struct SlipSite<'a> {
    file: &'a str,
    placed: &'a Placed,
    node: NodeId,
}

impl<'a> SlipSite<'a> {
    pub fn new(file: &'a str, placed: &'a Placed, node: NodeId) -> Self {
        Self { file, placed, node }
    }

    pub fn at(self, node: impl Into<NodeId>) -> Self {
        Self { node: node.into(), ..self }
    }

    pub fn expr(self) -> &'a Expr {
        self.placed.item.as_expr(self.node).unwrap_or(&Expr::Opaque)
    }

    pub fn pat(self) -> &'a Pat {
        self.placed.item.as_pat(self.node).unwrap_or(&Pat::Any)
    }

    pub fn type_expr(self) -> &'a TypeExpr {
        self.placed.item.as_type(self.node).unwrap_or(&TypeExpr::Opaque)
    }

    /// Whether the node is part of an expression, unlike the types in a declaration.
    pub fn annotates(self) -> bool {
        self.placed.item.ancestors(self.node).any(|id| self.placed.item.is_expr(id))
    }

    pub fn is_applied(self) -> bool {
        let parent = self.placed.item.node(self.node).parent.map(|parent| self.at(parent).expr());
        matches!(parent, Some(Expr::Apply { func, .. }) if *func == self.node)
    }

    /// The place in the file of a span of the node's item.
    pub fn place(self, span: TextRange) -> Range<usize> {
        (span + self.placed.offset).into()
    }

    pub fn range(self) -> Range<usize> {
        self.place(self.placed.item.node(self.node).span)
    }

    /// The range with the parentheses around it.
    pub fn enclosed(self) -> Range<usize> {
        let mut range = self.range();
        while let Some(before) = self.file[..range.start].trim_end().strip_suffix('(')
            && let Some(after) = self.file[range.end..].trim_start().strip_prefix(')')
        {
            range = before.len()..self.file.len() - after.len();
        }
        range
    }

    pub fn file(self) -> &'a str {
        self.file
    }

    pub fn slice(self, range: Range<usize>) -> &'a str {
        self.file.get(range).unwrap_or_default()
    }

    pub fn text(self) -> &'a str {
        self.slice(self.range())
    }

    pub fn enclosed_text(self) -> &'a str {
        self.slice(self.enclosed())
    }

    /// The text, in parentheses if it needs them to be an argument.
    pub fn atom(self) -> String {
        let text = self.text();
        if text.contains(char::is_whitespace) { format!("({text})") } else { text.to_owned() }
    }

    /// The node's text with some ranges of the file, which are in order, replaced.
    pub fn with(self, edits: &[(Range<usize>, &str)]) -> Option<String> {
        let Range { mut start, end } = self.range();
        let mut text = String::new();
        for (range, new) in edits {
            text.extend([self.file.get(start..range.start)?, new]);
            start = range.end;
        }
        Some(text + self.file.get(start..end)?)
    }

    /// The node's text with two of its parts, which are in order, exchanged.
    pub fn swapping(self, first: Self, second: Self) -> Option<String> {
        self.with(&[(first.enclosed(), second.enclosed_text()), (second.enclosed(), first.enclosed_text())])
    }

    /// The function and the arguments of `f a b`.
    pub fn call(self) -> Option<(Self, Vec<(Label, Self)>)> {
        let Expr::Apply { func, args, fixity: Fixity::Call } = self.expr() else { return None };
        Some((self.at(*func), args.iter().map(|arg| (arg.label, self.at(arg.value))).collect()))
    }

    /// The function and the arguments of a call without labels.
    pub fn plain_call(self) -> Option<(Self, Vec<Self>)> {
        let (func, args) = self.call()?;
        Some((func, args.into_iter().map(|(label, arg)| (label == Label::None).then_some(arg)).collect::<Option<_>>()?))
    }

    /// What `pick` takes from a random node nearby. Nearer nodes are likelier.
    pub fn nearby<T>(self, rng: &mut Rng, pick: impl Fn(Self) -> Option<T>) -> Option<T> {
        let (item, reach) = (&self.placed.item, rng.u32(REACH / 10..=REACH));
        let ids = (self.node.0.saturating_sub(reach)..(self.node.0 + reach).min(item.nodes.len() as u32)).map(NodeId);
        let others = ids.filter(|&id| id != self.node && !item.node(id).synthetic);
        rng.choice(others.filter_map(|id| pick(self.at(id))).collect::<Vec<T>>())
    }

    /// The text, if the node is a name and no operator.
    pub fn name(self) -> Option<&'a str> {
        let text = self.text();
        (matches!(self.expr(), Expr::Ident(_)) && text.starts_with(char::is_alphabetic)).then_some(text)
    }
}
