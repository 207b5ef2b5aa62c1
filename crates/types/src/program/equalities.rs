//! The paper's guarded equalities, from the typing rules run with their solving switched off.

use rustc_hash::{FxHashMap, FxHashSet};
use syntax::ast::{DeclKind, Expr, Label, ModExprKind, NodeKind, Pat, TypeExpr};
use syntax::{Item, TextRange};

use super::TypedProgram;
use super::conflict::Tracer;
use super::recheck::HoleEffects;
use crate::env::Origin;
use crate::infer::Mode;
use crate::ty::{Event, Head, Log, Ty, TyNode, Types, Why};
use crate::{Constraint, Constraints, DefId, Definition, Loc, OutOfScope, Subject, Term, TermId, grow};

/// The first thing in the item's text that equalities cannot express.
fn beyond(item: &Item) -> Option<(&'static str, TextRange)> {
    match &item.decl.kind {
        DeclKind::Module { body, .. } | DeclKind::Open(body) | DeclKind::Include(body) => {
            if matches!(body.kind, ModExprKind::Functor { .. } | ModExprKind::Constraint { .. }) {
                return Some(("a functor or a signature", body.span));
            }
        }
        DeclKind::Classes(_) | DeclKind::RecModules(_) => {
            return Some(("a class or a recursive module", item.decl.span));
        }
        DeclKind::MatchInterface => return Some(("an interface", item.decl.span)),
        DeclKind::Types { decls, .. } => {
            let is_gadt = |decl: &&syntax::ast::TypeDecl| matches!(&decl.body, syntax::ast::TypeBody::Variant(all) if all.iter().any(|it| it.result.is_some()));
            return decls.iter().find(is_gadt).map(|decl| ("a GADT", decl.name.span));
        }
        _ => {}
    }
    item.nodes.iter().find_map(|node| {
        let feature = match &node.kind {
            NodeKind::Expr(Expr::Fun { label: Label::Named(_) | Label::Optional(_), .. }) => "a labelled parameter",
            NodeKind::Expr(Expr::Apply { args, .. }) if args.iter().any(|arg| arg.label != Label::None) => {
                "a labelled argument"
            }
            NodeKind::Expr(Expr::Variant { .. }) | NodeKind::Pat(Pat::Variant { .. } | Pat::Tags(_)) => {
                "a polymorphic variant"
            }
            NodeKind::Expr(Expr::Object(_) | Expr::Send { .. } | Expr::New(_) | Expr::Coerce { .. }) => {
                "an object or a coercion"
            }
            NodeKind::Expr(Expr::Pack(_)) | NodeKind::Pat(Pat::Unpack(_)) => "a first-class module",
            NodeKind::Expr(Expr::NewType { .. }) | NodeKind::Type(TypeExpr::Poly { .. }) => "explicit polymorphism",
            _ => return None,
        };
        Some((feature, node.span))
    })
}

#[derive(Default)]
struct Writer {
    out: Constraints,
    heads: FxHashMap<(Head, usize), u32>,
    names: FxHashMap<Origin, (DefId, usize)>,
    /// The definitions that are open, outermost first.
    open: Vec<DefId>,
    closed: Option<DefId>,
    /// Of the present item.
    terms: FxHashMap<Ty, TermId>,
}

impl Writer {
    fn add(&mut self, term: Term) -> TermId {
        self.out.terms.push(term);
        TermId(self.out.terms.len() as u32 - 1)
    }

    fn push(&mut self, definition: Option<DefId>, constraint: Constraint) {
        match definition {
            Some(def) => self.out.definitions[def.0 as usize].constraints.push(constraint),
            None => self.out.top.push(constraint),
        }
    }

    fn term(&mut self, types: &mut Types, ty: Ty, depth: usize) -> Result<TermId, &'static str> {
        if let Some(&known) = self.terms.get(&ty) {
            return Ok(known);
        }
        let (end, _) = types.expand(ty, Why::NONE);
        let term = match types.node(end).clone() {
            TyNode::Unknown => return Ok(self.add(Term::Var { owner: self.open.last().copied() })),
            TyNode::Var { .. } if end != ty => return self.term(types, end, depth),
            TyNode::Var { level, .. } => {
                Term::Var { owner: self.open[..self.open.len().min(level as usize)].last().copied() }
            }
            TyNode::App(Head::Arrow(Label::Named(_) | Label::Optional(_)), _) => return Err("a function with labels"),
            TyNode::App(head @ (Head::Arrow(_) | Head::Tuple | Head::Con(_)), _) if depth < 100_000 => {
                let args = types.args(end);
                let count = self.heads.len() as u32;
                let head = *self.heads.entry((head, args.len())).or_insert(count);
                let args = args.into_iter().map(|arg| grow(|| self.term(types, arg, depth + 1)));
                Term::App { head, args: args.collect::<Result<_, _>>()? }
            }
            _ => return Err("a type beyond core ML"),
        };
        let id = self.add(term);
        self.terms.insert(ty, id);
        Ok(id)
    }

    fn event(&mut self, types: &mut Types, event: Event, guards: Vec<Loc>) -> Result<(), &'static str> {
        let here = self.open.last().copied();
        match event {
            Event::Equal(left, right, _) => {
                let (left, right) = (self.term(types, left, 0)?, self.term(types, right, 0)?);
                self.push(here, Constraint::Equal { guards, left, right });
            }
            Event::Fail(_) => self.push(here, Constraint::Fail { guards }),
            Event::Enter => {
                let def = DefId(self.out.definitions.len() as u32);
                self.out.definitions.push(Definition { parent: here, ..Definition::default() });
                self.push(here, Constraint::Let(def));
                self.open.push(def);
            }
            Event::Leave => self.closed = self.open.pop(),
            Event::Name(origin, ty, _) => {
                let Some(def) = self.closed else { return Ok(()) };
                self.open.push(def);
                let (left, right) = (self.add(Term::Var { owner: Some(def) }), self.term(types, ty, 0)?);
                self.open.pop();
                self.push(Some(def), Constraint::Equal { guards, left, right });
                let names = &mut self.out.definitions[def.0 as usize].names;
                self.names.insert(origin, (def, names.len()));
                names.push(left);
            }
            Event::Use(origin, ty, _) => {
                if let Some(&(def, name)) = self.names.get(&origin) {
                    let ty = self.term(types, ty, 0)?;
                    self.push(here, Constraint::Use { guards, def, name, ty });
                }
            }
        }
        Ok(())
    }
}

impl TypedProgram<'_> {
    pub(super) fn equalities(&self) -> Result<Constraints, OutOfScope> {
        let (mut writer, mut log, state) = (Writer::default(), Log::default(), HoleEffects::default());
        for id in self.own_items() {
            let (item, offset) = (self.item(id), self.offset(id));
            if let Some((feature, span)) = beyond(item) {
                return Err(OutOfScope { feature, span: span + offset });
            }
            let formats = self.infer(id, [&[], &[]], &state, Mode::Formats(FxHashSet::default()), |mut infer| {
                infer.run();
                if let Mode::Formats(formats) = infer.mode { formats } else { FxHashSet::default() }
            });
            let written = self.infer(id, [&[], &[]], &state, Mode::Equalities(formats), |mut infer| {
                infer.types.log = Some(std::mem::take(&mut log));
                infer.run();
                log = infer.types.log.take().unwrap_or_default();
                writer.terms.clear();
                log.events.drain(..).try_for_each(|event| {
                    let guards = Tracer::new(self, &state).trace(&infer.types.whys, &[id], event.why()).all();
                    writer.event(&mut infer.types, event, guards)
                })
            });
            written.map_err(|feature| OutOfScope { feature, span: item.decl.span + offset })?;
        }
        Ok(writer.out)
    }
}
