//! A node together with its text and its surroundings.

use syntax::ast::{Case, DeclKind, Expr, Fixity, LetBinding, Node, NodeKind, Pat};
use syntax::{Item, NodeId, TextRange, TextSize};
use types::Loc;

use crate::report::LocationKind;

#[derive(Clone, Copy)]
pub(crate) struct Site<'a> {
    pub loc: Loc,
    pub item: &'a Item,
    offset: TextSize,
    /// The whole file, if it is the one being checked.
    file: Option<&'a str>,
}

impl PartialEq for Site<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.loc == other.loc
    }
}

/// The bindings of one `let`, local or at the top level.
#[derive(Clone, Copy)]
pub(crate) struct LetGroup<'a> {
    pub recursive: bool,
    pub bindings: &'a [LetBinding],
}

/// The most bytes of an expression that a message quotes.
const LONGEST_QUOTE: usize = 32;

impl<'a> Site<'a> {
    pub fn new(loc: Loc, item: &'a Item, offset: TextSize, file: Option<&'a str>) -> Self {
        Self { loc, item, offset, file }
    }

    pub fn id(self) -> NodeId {
        self.loc.node
    }

    /// Another node of the same item.
    pub fn to(self, node: impl Into<NodeId>) -> Self {
        Self { loc: Loc { node: node.into(), ..self.loc }, ..self }
    }

    pub fn node(self) -> &'a Node {
        self.item.node(self.id())
    }

    /// A node of another kind reads as an expression of which nothing is known.
    pub fn expr(self) -> &'a Expr {
        self.item.as_expr(self.id()).unwrap_or(&Expr::Opaque)
    }

    /// A node of another kind reads as `_`.
    pub fn pat(self) -> &'a Pat {
        self.item.as_pat(self.id()).unwrap_or(&Pat::Any)
    }

    pub fn kind(self) -> LocationKind {
        match self.node().kind {
            NodeKind::Expr(_) => LocationKind::Expression,
            NodeKind::Pat(_) => LocationKind::Pattern,
            NodeKind::Type(_) => LocationKind::Annotation,
        }
    }

    pub fn parent(self) -> Option<Self> {
        self.node().parent.map(|parent| self.to(parent))
    }

    /// This node, and then those that enclose it.
    pub fn outwards(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |site| site.parent())
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        self.item.children(self.id()).map(move |node| self.to(node))
    }

    pub fn subtree(self) -> impl DoubleEndedIterator<Item = Self> {
        self.item.subtree(self.id()).map(move |node| self.to(node))
    }

    pub fn contains(self, other: Self) -> bool {
        self.loc.item == other.loc.item && self.item.contains(self.id(), other.id())
    }

    pub fn is_local(self) -> bool {
        self.file.is_some()
    }

    pub fn range(self) -> TextRange {
        self.node().span + self.offset
    }

    /// Where a span of the same item is in the file.
    pub fn absolute(self, span: TextRange) -> TextRange {
        span + self.offset
    }

    /// The text of a range of the file; empty in another file.
    pub fn slice(self, range: TextRange) -> &'a str {
        self.file.and_then(|file| file.get(std::ops::Range::<usize>::from(range))).unwrap_or_default()
    }

    pub fn text(self) -> &'a str {
        self.slice(self.range())
    }

    /// The text of the file before `offset`.
    pub fn before(self, offset: TextSize) -> &'a str {
        self.slice(TextRange::up_to(offset))
    }

    /// The text of the file from `offset` on.
    pub fn after(self, offset: TextSize) -> &'a str {
        self.file.and_then(|file| file.get(usize::from(offset)..)).unwrap_or_default()
    }

    /// The text, if it is short enough to stand in a sentence.
    pub fn quote(self) -> Option<String> {
        let text = self.text();
        let fits = (1..=LONGEST_QUOTE).contains(&text.len()) && !text.contains('\n');
        let is_tuple = matches!(self.node().kind, NodeKind::Expr(Expr::Tuple(_)) | NodeKind::Pat(Pat::Tuple(_)));
        match self.expr() {
            Expr::Fun { sugar: true, .. } => None,
            _ if self.is_rule() => Some(if text.starts_with('[') { format!("{text} …]") } else { text.to_owned() }),
            _ if fits && is_tuple && !self.node().synthetic => Some(format!("({text})")),
            _ if fits && !self.node().synthetic => Some(text.to_owned()),
            Expr::Ident(path) => {
                Some(path.modules.iter().map(|module| format!("{}.", module.name)).collect::<String>() + &path.name)
            }
            _ => None,
        }
    }

    /// The name, if this is an unqualified value or a pattern that binds one.
    pub fn name(self) -> Option<&'static str> {
        match &self.node().kind {
            NodeKind::Expr(Expr::Ident(path)) if path.modules.is_empty() => Some(path.name.as_str()),
            NodeKind::Pat(Pat::Var(name)) => Some(name.as_str()),
            _ => None,
        }
    }

    /// The operands and the operator of `a + b`, in the order of the text.
    pub fn infix(self) -> Option<(Self, Self, Self)> {
        match self.expr() {
            Expr::Apply { func, args, fixity: Fixity::Infix } if args.len() == 2 => {
                Some((self.to(args[0].value), self.to(*func), self.to(args[1].value)))
            }
            _ => None,
        }
    }

    /// The application whose function this is.
    pub fn applied_in(self) -> Option<Self> {
        self.parent().filter(|parent| matches!(parent.expr(), Expr::Apply { func, .. } if *func == self.id()))
    }

    /// Whether it is the made-up function of a preprocessor's form, whose text is the form's keyword.
    pub fn is_rule(self) -> bool {
        self.applied_in().is_some_and(|form| matches!(form.expr(), Expr::Apply { fixity: Fixity::Rewritten, .. }))
    }

    /// The keyword of the preprocessor's form that this made-up function is a part of.
    pub fn form_keyword(self) -> Option<&'a str> {
        let is_made_up =
            |site: &Self| site.node().synthetic && matches!(site.expr(), Expr::Fun { .. } | Expr::Function(_));
        match self.outwards().find(|site| !is_made_up(site)).filter(|_| is_made_up(&self))?.expr() {
            Expr::Apply { func, fixity: Fixity::Rewritten, .. } => Some(self.to(*func).text()),
            _ => None,
        }
    }

    pub fn cases(self) -> &'a [Case] {
        match self.expr() {
            Expr::Match { cases, .. } | Expr::Try { cases, .. } | Expr::Function(cases) => cases,
            _ => &[],
        }
    }

    /// The `let` of which this is a pattern, an annotation or a right-hand side.
    pub fn binding(self) -> Option<(LetGroup<'a>, &'a LetBinding)> {
        let (recursive, bindings) = match (self.parent().map(Self::expr), &self.item.decl.kind) {
            (Some(Expr::Let { recursive, bindings, .. }), _) | (None, DeclKind::Let { recursive, bindings }) => {
                (*recursive, bindings)
            }
            _ => return None,
        };
        let id = self.id();
        let binding =
            bindings.iter().find(|it| it.body == id || it.pat == id || it.annotation.is_some_and(|ty| ty == id))?;
        Some((LetGroup { recursive, bindings }, binding))
    }

    /// The name that `let name = …` gives to this expression.
    pub fn bound_to(self) -> Option<&'static str> {
        self.binding().filter(|(_, binding)| binding.body == self.id()).and_then(|(_, it)| self.to(it.pat).name())
    }

    /// The outermost of the directly nested functions that this one belongs to.
    pub fn whole_function(self) -> Self {
        let is_body = |site: &Self| match site.parent().map(Self::expr) {
            Some(Expr::Fun { body, .. } | Expr::NewType { body, .. }) => *body == site.id(),
            _ => false,
        };
        self.outwards().find(|site| !is_body(site)).unwrap_or(self)
    }

    /// The part to underline: all of it, or the head of what takes several lines.
    pub fn head(self) -> TextRange {
        let (range, text) = (self.range(), self.text());
        if let Some(parameter) = self.parameter().filter(|_| self.whole_function() != self) {
            return parameter;
        }
        let Some((line, _)) = text.split_once('\n') else { return range };
        let keyword = match self.expr() {
            Expr::Match { .. } => line.find(" with").map(|start| start + " with".len()),
            Expr::Function(_) => Some("function".len()).filter(|_| line.starts_with("function")),
            _ => None,
        };
        TextRange::at(range.start(), TextSize::of(line[..keyword.unwrap_or(line.len())].trim_end()))
    }
}
