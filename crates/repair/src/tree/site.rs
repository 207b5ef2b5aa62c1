//! A node together with its text, its surroundings, and what its name was resolved to.

use syntax::ast::{Case, Constant, DeclKind, Expr, Fixity, LetBinding, Node, NodeKind, Pat, Path, TypeExpr};
use syntax::{Item, Name, NodeId, TextRange, TextSize};
use types::{Loc, Meaning, Namespace, Reference};

use super::Tokens;
use crate::{LocationKind, Program};

#[derive(Clone, Copy)]
pub struct Site<'a> {
    pub loc: Loc,
    pub item: &'a Item,
    pub program: &'a Program<'a>,
    offset: TextSize,
    is_own: bool,
}

impl PartialEq for Site<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.loc == other.loc
    }
}

/// A binding, with the `let` that it is in, local or at the top level.
#[derive(Clone, Copy)]
pub struct LetSite<'a> {
    pub is_recursive: bool,
    pub all: &'a [LetBinding],
    pub own: &'a LetBinding,
}

/// `left operator right`
#[derive(Clone, Copy)]
pub struct Operation<'a> {
    pub left: Site<'a>,
    pub operator: Site<'a>,
    pub right: Site<'a>,
}

/// The most bytes of an expression that a message quotes.
const LONGEST_QUOTE: usize = 32;

impl<'a> Site<'a> {
    pub(crate) fn new(program: &'a Program<'a>, loc: Loc) -> Self {
        let subject = program.subject;
        Self {
            loc,
            item: subject.item(loc.item),
            program,
            offset: subject.offset(loc.item),
            is_own: subject.is_own(loc.item),
        }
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

    pub fn type_expr(self) -> Option<&'a TypeExpr> {
        self.item.as_type(self.id())
    }

    pub fn constant(self) -> Option<&'a Constant> {
        match &self.node().kind {
            NodeKind::Expr(Expr::Constant(constant)) | NodeKind::Pat(Pat::Constant(constant)) => Some(constant),
            _ => None,
        }
    }

    pub fn is_string(self) -> bool {
        matches!(self.constant(), Some(Constant::String(_)))
    }

    /// Whether this is the constructor of this name without an argument, such as `()` or `[]`.
    pub fn is_constructor(self, wanted: &str) -> bool {
        matches!(self.expr(), Expr::Construct { name, arg: None } if name.name == wanted)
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

    /// Whether it is in the file being checked.
    pub fn is_own(self) -> bool {
        self.is_own
    }

    /// Whether it is text of the file being checked, which an edit can replace.
    pub fn is_editable(self) -> bool {
        self.is_own && !self.node().synthetic
    }

    /// Whether a hole can stand for it.
    pub fn is_location(self) -> bool {
        localize::is_location(self.item, self.id())
    }

    pub fn range(self) -> TextRange {
        self.absolute(self.node().span)
    }

    /// Where a span of the same item is in the file.
    pub fn absolute(self, span: TextRange) -> TextRange {
        span + self.offset
    }

    /// The text of a range of the file, to copy or to quote. It is empty in another file.
    pub fn slice(self, range: TextRange) -> &'a str {
        self.program.text.get(std::ops::Range::<usize>::from(range)).filter(|_| self.is_own).unwrap_or_default()
    }

    pub fn text(self) -> &'a str {
        self.slice(self.range())
    }

    /// Those of its whole item. There are none in another file.
    pub fn tokens(self) -> Tokens<'a> {
        match self.is_own {
            true => self.program.tokens.of(
                self.program.text,
                self.program.parsed,
                TextRange::at(self.offset, self.item.len),
            ),
            false => Tokens::default(),
        }
    }

    pub fn first_token(self) -> &'a str {
        self.tokens().within(self.range()).next().map_or("", |token| token.text)
    }

    /// The text, if it is short enough to stand in a sentence.
    pub fn quote(self) -> Option<String> {
        let text = self.text();
        let fits = (1..=LONGEST_QUOTE).contains(&text.len()) && !text.contains('\n') && !self.node().synthetic;
        match self.expr() {
            Expr::Fun { sugar: true, .. } => None,
            _ if self.is_rule() => Some(self.as_keyword()),
            _ if fits && self.tuple_parts().is_some() => Some(format!("({text})")),
            _ if fits => Some(text.to_owned()),
            Expr::Ident(path) => {
                Some(path.modules.iter().map(|module| format!("{}.", module.name)).collect::<String>() + &path.name)
            }
            _ => None,
        }
    }

    /// The keyword of a preprocessor's form, which this made-up node has as its text: `let%lwt`, `[%sexp_of …]`.
    pub fn as_keyword(self) -> String {
        let text = self.text();
        if text.starts_with('[') { format!("{text} …]") } else { text.to_owned() }
    }

    /// The name, if this is an unqualified value or a pattern that binds one.
    pub fn name(self) -> Option<Name> {
        match &self.node().kind {
            NodeKind::Expr(Expr::Ident(path)) if path.modules.is_empty() => Some(path.name),
            NodeKind::Pat(Pat::Var(name)) => Some(*name),
            _ => None,
        }
    }

    /// The tag of a polymorphic variant, in an expression or a pattern.
    pub(crate) fn tag(self) -> Option<Name> {
        match self.node().kind {
            NodeKind::Expr(Expr::Variant { tag, .. }) | NodeKind::Pat(Pat::Variant { tag, .. }) => Some(tag),
            _ => None,
        }
    }

    /// Where that tag is, without its backquote.
    pub(crate) fn tag_range(self) -> Option<TextRange> {
        let tag = self.tag()?;
        let end = self.tokens().within(self.range()).find(|token| token.text.ends_with(tag.as_str()))?.range.end();
        Some(TextRange::new(end - TextSize::of(tag.as_str()), end))
    }

    /// Visits each value, constructor, field or type that this node names.
    pub(crate) fn each_name(self, mut visit: impl FnMut(Namespace, &Path)) {
        match &self.node().kind {
            NodeKind::Expr(Expr::Ident(path)) => visit(Namespace::Value, path),
            NodeKind::Expr(Expr::Construct { name, .. }) | NodeKind::Pat(Pat::Construct { name, .. }) => {
                visit(Namespace::Constructor, name);
            }
            NodeKind::Expr(Expr::Field { field, .. } | Expr::SetField { field, .. }) => visit(Namespace::Field, field),
            NodeKind::Expr(Expr::Record { fields, .. }) => {
                fields.iter().for_each(|(path, _)| visit(Namespace::Field, path))
            }
            NodeKind::Pat(Pat::Record(fields)) => fields.iter().for_each(|(path, _)| visit(Namespace::Field, path)),
            NodeKind::Type(TypeExpr::Constr { name, .. }) => visit(Namespace::Type, name),
            _ => {}
        }
    }

    /// The pattern in the file being checked that binds the value which is named here.
    pub fn binder(self) -> Option<Self> {
        let binder = matches!(self.expr(), Expr::Ident(_)).then(|| self.program.subject.binder(self.loc))??;
        Some(self.program.site(binder)).filter(|binder| binder.is_own)
    }

    pub fn reference(self) -> Option<Reference> {
        self.program.subject.reference(self.loc)
    }

    pub fn meaning(self) -> Option<Meaning> {
        self.program.subject.meaning(self.loc)
    }

    pub fn infix(self) -> Option<Operation<'a>> {
        match self.expr() {
            Expr::Apply { func, args, fixity: Fixity::Infix } if args.len() == 2 => Some(Operation {
                left: self.to(args[0].value),
                operator: self.to(*func),
                right: self.to(args[1].value),
            }),
            _ => None,
        }
    }

    pub fn tuple_parts(self) -> Option<Vec<Self>> {
        matches!(self.node().kind, NodeKind::Expr(Expr::Tuple(_)) | NodeKind::Pat(Pat::Tuple(_)))
            .then(|| self.children().collect())
    }

    /// The function that this application applies.
    pub fn callee(self) -> Option<Self> {
        if let Expr::Apply { func, .. } = self.expr() { Some(self.to(*func)) } else { None }
    }

    /// The application whose function this is.
    pub fn applied_in(self) -> Option<Self> {
        self.parent().filter(|parent| parent.callee() == Some(self))
    }

    /// Whether it is what a `match` looks at.
    pub fn is_scrutinee(self) -> bool {
        matches!(self.parent().map(Self::expr), Some(Expr::Match { scrutinee, .. }) if *scrutinee == self.id())
    }

    /// The outermost `let` or sequence whose value is that of this node, or else this node.
    pub fn whole_result(self) -> Self {
        let is_result = |site: &Self| match site.parent().map(Self::expr) {
            Some(Expr::Let { body, .. } | Expr::LetDecl { body, .. }) => *body == site.id(),
            Some(Expr::Sequence(steps)) => steps.last().is_some_and(|last| *last == site.id()),
            _ => false,
        };
        self.outwards().find(|site| !is_result(site)).unwrap_or(self)
    }

    /// Whether it is the made-up function of a preprocessor's form, whose text is the form's keyword.
    pub fn is_rule(self) -> bool {
        self.applied_in().is_some_and(|form| matches!(form.expr(), Expr::Apply { fixity: Fixity::Rewritten, .. }))
    }

    /// The rule of the preprocessor's form that this made-up function is a part of.
    pub fn form_rule(self) -> Option<Self> {
        let is_made_up =
            |site: &Self| site.node().synthetic && matches!(site.expr(), Expr::Fun { .. } | Expr::Function(_));
        let form = self.outwards().find(|site| !is_made_up(site)).filter(|_| is_made_up(&self))?;
        form.callee().filter(|rule| rule.is_rule())
    }

    pub fn cases(self) -> &'a [Case] {
        match self.expr() {
            Expr::Match { cases, .. } | Expr::Try { cases, .. } | Expr::Function(cases) => cases,
            _ => &[],
        }
    }

    /// The binding of which this is the pattern, the annotation or the right-hand side.
    pub fn binding(self) -> Option<LetSite<'a>> {
        let (is_recursive, all) = match (self.parent().map(Self::expr), &self.item.decl.kind) {
            (Some(Expr::Let { recursive, bindings, .. }), _) | (None, DeclKind::Let { recursive, bindings }) => {
                (*recursive, bindings)
            }
            _ => return None,
        };
        let id = self.id();
        let own = all
            .iter()
            .find(|binding| binding.body == id || binding.pat == id || binding.annotation.is_some_and(|ty| ty == id))?;
        Some(LetSite { is_recursive, all, own })
    }

    /// The name that `let name = …` gives to this expression.
    pub fn bound_to(self) -> Option<Name> {
        self.binding()
            .filter(|binding| binding.own.body == self.id())
            .and_then(|binding| self.to(binding.own.pat).name())
    }

    /// The right-hand side of the `let` in this file that defines the value which is named here.
    pub fn definition(self) -> Option<Self> {
        let binder = self.binder()?;
        Some(binder.to(binder.binding()?.own.body))
    }

    /// The outermost of the directly nested functions that this one belongs to.
    pub fn whole_function(self) -> Self {
        let is_body = |site: &Self| match site.parent().map(Self::expr) {
            Some(Expr::Fun { body, .. } | Expr::NewType { body, .. }) => *body == site.id(),
            _ => false,
        };
        self.outwards().find(|site| !is_body(site)).unwrap_or(self)
    }

    /// From the start of a `match`, a `try` or a `function` to the keyword before its cases.
    pub fn before_cases(self) -> Option<TextRange> {
        let (first, tokens) = (self.to(self.cases().first()?.pat), self.tokens());
        let keyword = tokens.before(first.range().start()).find(|token| matches!(token.text, "with" | "function"))?;
        Some(TextRange::empty(self.range().start()).cover(keyword.range))
    }
}
