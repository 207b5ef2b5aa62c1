//! What a location looks like, and where it stands in its parent.

use syntax::ast::{Case, Constant, Expr, ExprId, Fixity, NodeKind, Pat};
use syntax::{Item, NodeId};

use crate::{categories, features};

categories! {
    Kind {
        Name, QualifiedName, Operator, Int, Float, Text, Bool, Unit, Nil, Constructor, Constructed, Call, Infix, Prefix,
        Parameters, Fun, Function, Let, LetRec, Match, Try, Tuple, Cons, List, Record, Field, SetField, IfElse, IfThen,
        Sequence, Loop, Annotated, OtherExpr, PatAny, PatVar, PatConstant, PatTuple, PatConstruct, PatNil, PatCons,
        PatList, PatRecord, OtherPat, Type,
    }
}

categories! {
    Role {
        Top, Callee, Operator, OnlyArg, FirstArg, MiddleArg, LastArg, LabelledArg, LeftOperand, RightOperand, Operand,
        Condition, Then, LoneThen, Else, Scrutinee, FirstCase, MiddleCase, LastCase, CasePattern, Parameter, FunBody,
        Bound, LetPattern, LetBody, Component, Head, Tail, Element, Statement, Result, Payload, FieldValue, Accessed,
        Annotated, SubPattern, Other,
    }
}

features! {
    Form {
        kind: Kind,
        role: Role,
        extent: usize,
        arity: usize,
        parent_kind: Option<Kind>,
        parent_role: Option<Role>,
        parent_extent: Option<usize>,
        parent_arity: Option<usize>,
        grandparent_kind: Option<Kind>,
        first_child: Option<Kind>,
        last_child: Option<Kind>,
        previous_sibling: Option<Kind>,
        next_sibling: Option<Kind>,
        /// The role of the nearest enclosing node that is not just the result of its parent.
        destination: Role,
    }
}

/// How many children or ancestors a feature looks at, so that huge nodes cost no more than others.
pub(super) const HORIZON: usize = 48;

impl Form {
    pub fn of(item: &Item, node: NodeId) -> Self {
        let parent = item.node(node).parent;
        let grandparent = parent.and_then(|parent| item.node(parent).parent);
        let siblings: Vec<NodeId> = parent.map_or(Vec::new(), |parent| children(item, parent).collect());
        let place = siblings.iter().position(|&sibling| sibling == node);
        let sibling = |place: Option<usize>| siblings.get(place?).map(|&id| kind(item, id));
        let mut roles = std::iter::once(node).chain(item.ancestors(node)).take(HORIZON).map(|id| role(item, id));
        Self {
            kind: kind(item, node),
            role: role(item, node),
            extent: extent(item, node),
            arity: children(item, node).count(),
            parent_kind: parent.map(|id| kind(item, id)),
            parent_role: parent.map(|id| role(item, id)),
            parent_extent: parent.map(|id| extent(item, id)),
            parent_arity: parent.map(|_| siblings.len()),
            grandparent_kind: grandparent.map(|id| kind(item, id)),
            first_child: children(item, node).last().map(|id| kind(item, id)),
            last_child: children(item, node).next().map(|id| kind(item, id)),
            previous_sibling: sibling(place.map(|place| place + 1)),
            next_sibling: sibling(place.and_then(|place| place.checked_sub(1))),
            destination: roles.find(|role| !role.is_result()).unwrap_or(Role::Other),
        }
    }
}

impl Role {
    fn is_result(self) -> bool {
        use Role::*;
        matches!(self, Then | Else | FirstCase | MiddleCase | LastCase | LetBody | Result | FunBody)
    }
}

pub(super) fn extent(item: &Item, node: NodeId) -> usize {
    item.node(node).extent as usize
}

/// Up to [`HORIZON`] children, from the last to the first.
pub(super) fn children(item: &Item, node: NodeId) -> impl Iterator<Item = NodeId> + '_ {
    let inside = move |index: Option<u32>| index.map(NodeId).filter(|&id| item.contains(node, id));
    std::iter::successors(inside(node.0.checked_sub(1)), move |child| {
        inside(child.0.checked_sub(item.node(*child).extent))
    })
    .take(HORIZON)
}

/// The function, if the node is an application.
pub(in crate::learned) fn callee(item: &Item, node: NodeId) -> Option<NodeId> {
    match item.as_expr(node)? {
        Expr::Apply { func, .. } => Some(func.node()),
        _ => None,
    }
}

pub fn kind(item: &Item, node: NodeId) -> Kind {
    match &item.node(node).kind {
        NodeKind::Expr(Expr::Ident(_)) if role(item, node) == Role::Operator => Kind::Operator,
        NodeKind::Expr(expr) => expr_kind(expr),
        NodeKind::Pat(pat) => pat_kind(pat),
        NodeKind::Type(_) => Kind::Type,
    }
}

fn expr_kind(expr: &Expr) -> Kind {
    match expr {
        Expr::Ident(path) if path.modules.is_empty() => Kind::Name,
        Expr::Ident(_) => Kind::QualifiedName,
        Expr::Constant(Constant::Float) => Kind::Float,
        Expr::Constant(Constant::String(_) | Constant::Char) => Kind::Text,
        Expr::Constant(_) => Kind::Int,
        Expr::Construct { name, arg: None } => match name.name.as_str() {
            "true" | "false" => Kind::Bool,
            "()" => Kind::Unit,
            "[]" => Kind::Nil,
            _ => Kind::Constructor,
        },
        Expr::Variant { arg: None, .. } => Kind::Constructor,
        Expr::Construct { .. } | Expr::Variant { .. } => Kind::Constructed,
        Expr::Apply { fixity: Fixity::Infix, .. } => Kind::Infix,
        Expr::Apply { fixity: Fixity::Prefix, .. } => Kind::Prefix,
        Expr::Apply { .. } => Kind::Call,
        Expr::Fun { sugar: true, .. } => Kind::Parameters,
        Expr::Fun { .. } => Kind::Fun,
        Expr::Function(_) => Kind::Function,
        Expr::Let { recursive: true, .. } => Kind::LetRec,
        Expr::Let { .. } => Kind::Let,
        Expr::Match { .. } => Kind::Match,
        Expr::Try { .. } => Kind::Try,
        Expr::Tuple(_) => Kind::Tuple,
        Expr::Cons { .. } => Kind::Cons,
        Expr::List(_) | Expr::Array(_) => Kind::List,
        Expr::Record { .. } => Kind::Record,
        Expr::Field { .. } => Kind::Field,
        Expr::SetField { .. } => Kind::SetField,
        Expr::If { otherwise: Some(_), .. } => Kind::IfElse,
        Expr::If { .. } => Kind::IfThen,
        Expr::Sequence(_) => Kind::Sequence,
        Expr::While { .. } | Expr::For { .. } => Kind::Loop,
        Expr::Constraint { .. } | Expr::Coerce { .. } => Kind::Annotated,
        _ => Kind::OtherExpr,
    }
}

fn pat_kind(pat: &Pat) -> Kind {
    match pat {
        Pat::Any => Kind::PatAny,
        Pat::Var(_) => Kind::PatVar,
        Pat::Constant(_) => Kind::PatConstant,
        Pat::Tuple(_) => Kind::PatTuple,
        Pat::Construct { name, .. } if name.name == "[]" => Kind::PatNil,
        Pat::Construct { .. } | Pat::Variant { .. } => Kind::PatConstruct,
        Pat::Cons { .. } => Kind::PatCons,
        Pat::List(_) | Pat::Array(_) => Kind::PatList,
        Pat::Record(_) => Kind::PatRecord,
        _ => Kind::OtherPat,
    }
}

pub fn role(item: &Item, node: NodeId) -> Role {
    let Some(parent) = item.node(node).parent else { return Role::Top };
    let NodeKind::Expr(parent) = &item.node(parent).kind else { return Role::SubPattern };
    let either = |first: &ExprId, is: Role, is_not: Role| if *first == node { is } else { is_not };
    let is_pattern = matches!(item.node(node).kind, NodeKind::Pat(_));
    match parent {
        Expr::Apply { func, fixity: Fixity::Infix | Fixity::Prefix, .. } if *func == node => Role::Operator,
        Expr::Apply { func, .. } if *func == node => Role::Callee,
        Expr::Apply { args, fixity, .. } => argument_role(args, *fixity, node),
        Expr::If { condition, .. } | Expr::While { condition, .. } if *condition == node => Role::Condition,
        Expr::If { otherwise: None, .. } => Role::LoneThen,
        Expr::If { then, .. } => either(then, Role::Then, Role::Else),
        Expr::Match { scrutinee: body, .. } | Expr::Try { body, .. } if *body == node => Role::Scrutinee,
        Expr::Match { .. } | Expr::Try { .. } | Expr::Function(_) if is_pattern => Role::CasePattern,
        Expr::Match { cases, .. } | Expr::Try { cases, .. } | Expr::Function(cases) => case_role(cases, node),
        Expr::Fun { body, .. } => either(body, Role::FunBody, Role::Parameter),
        Expr::Let { .. } if is_pattern => Role::LetPattern,
        Expr::Let { body, .. } | Expr::LetDecl { body, .. } => either(body, Role::LetBody, Role::Bound),
        Expr::Tuple(_) => Role::Component,
        Expr::Cons { head, .. } => either(head, Role::Head, Role::Tail),
        Expr::List(_) | Expr::Array(_) => Role::Element,
        Expr::Sequence(steps) if steps.last().is_some_and(|last| *last == node) => Role::Result,
        Expr::Sequence(_) | Expr::While { .. } => Role::Statement,
        Expr::Construct { .. } | Expr::Variant { .. } => Role::Payload,
        Expr::Record { .. } => Role::FieldValue,
        Expr::Field { record, .. } | Expr::SetField { record, .. } => either(record, Role::Accessed, Role::FieldValue),
        Expr::Constraint { .. } | Expr::Coerce { .. } => Role::Annotated,
        _ => Role::Other,
    }
}

fn argument_role(args: &[syntax::ast::Arg], fixity: Fixity, node: NodeId) -> Role {
    let place = args.iter().take(HORIZON).position(|arg| arg.value == node);
    match (fixity, place) {
        (Fixity::Infix, Some(0)) => Role::LeftOperand,
        (Fixity::Infix, _) => Role::RightOperand,
        (Fixity::Prefix, _) => Role::Operand,
        (_, Some(place)) if args[place].label != syntax::ast::Label::None => Role::LabelledArg,
        _ if args.len() == 1 => Role::OnlyArg,
        (_, Some(0)) => Role::FirstArg,
        (_, Some(place)) if place + 1 == args.len() => Role::LastArg,
        _ => Role::MiddleArg,
    }
}

/// The case that holds `node`, which is no part of a scrutinee.
pub(super) fn case_of(cases: &[Case], node: NodeId) -> Option<(usize, &Case)> {
    let place = cases.partition_point(|case| case.body.node() < node);
    Some((place, cases.get(place)?))
}

fn case_role(cases: &[Case], node: NodeId) -> Role {
    match case_of(cases, node) {
        Some((_, case)) if case.body != node => Role::Condition,
        Some((0, _)) => Role::FirstCase,
        Some((place, _)) if place + 1 < cases.len() => Role::MiddleCase,
        _ => Role::LastCase,
    }
}
