//! Types as the compiler prints them.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use syntax::Name;
use syntax::ast::Label;

use super::thaw::variable_name;
use super::{Head, Row, Tag, Ty, TyNode, Types, Why};
use crate::env::{Applied, Def, DefKind, Stamp};
use crate::{Declaration, Rigid, RowField, Shape, Shown, ShownRow};

/// The nodes printed of one type, and their depth. What lies beyond shows as `...`.
const MAX_NODES: usize = 400;
const MAX_DEPTH: usize = 60;
/// The applications of functors printed of one path.
const MAX_APPLICATIONS: usize = 16;

/// Prints types that share the names of their variables.
pub struct Printer<'a> {
    pub(super) types: &'a mut Types,
    /// The module that the reader is in, whose types need no qualification.
    pub(super) path: Name,
    /// Variables at level 0 print as `'_weak1`.
    pub shows_weak: bool,
    names: FxHashMap<Ty, String>,
    weak_count: usize,
    /// Rows that are met twice, and so need `as 'a`.
    aliased: FxHashSet<Ty>,
    printed: FxHashSet<Ty>,
    budget: usize,
    depth: usize,
}

/// A type that needs no parentheses, and has no shape of its own. `parts` are the types that `text` shows.
fn atom(text: String, parts: &[Shown]) -> Shown {
    Shape::Other { text, atomic: true, has_variables: parts.iter().any(Shown::has_variables) }.into()
}

/// A type with `as` or with a quantifier.
fn binding_variables(text: String) -> Shown {
    Shape::Other { text, atomic: false, has_variables: true }.into()
}

fn rigid(name: Name, is_skolem: bool) -> Shown {
    let rigid = match name.as_bytes().first() {
        Some(b'$') => Rigid::Existential,
        Some(b'\'') => Rigid::Variable,
        _ if is_skolem => Rigid::Variable,
        _ => Rigid::LocallyAbstract,
    };
    let declared =
        Declaration { identity: name.precomputed_hash(), name, rigid: Some(rigid), ..Declaration::default() };
    Shape::Constr { name: name.to_string(), args: Vec::new(), declared }.into()
}

impl<'a> Printer<'a> {
    pub fn new(types: &'a mut Types, path: Name) -> Self {
        let (names, aliased, printed) = Default::default();
        Self { types, path, shows_weak: false, names, weak_count: 0, aliased, printed, budget: 0, depth: 0 }
    }

    pub fn show(&mut self, ty: Ty) -> Shown {
        self.aliased.clear();
        self.printed.clear();
        self.budget = MAX_NODES;
        self.mark_aliases(ty, &mut Vec::new());
        self.printed.clear();
        self.budget = MAX_NODES;
        self.ty(ty)
    }

    /// Like [`Self::show`], but only weak variables keep their names from earlier types.
    pub fn show_alone(&mut self, ty: Ty) -> Shown {
        self.names.retain(|_, name| name.starts_with("'_"));
        self.show(ty)
    }

    fn mark_aliases(&mut self, ty: Ty, enclosing: &mut Vec<Ty>) {
        let ty = self.types.find(ty);
        let has_variable = self.types.row(ty).is_some_and(|row| row.rest != Ty::NIL);
        if enclosing.contains(&ty) || has_variable && !self.printed.insert(ty) {
            self.aliased.insert(ty);
        } else if self.budget > 0 && enclosing.len() < MAX_DEPTH {
            self.budget -= 1;
            enclosing.push(ty);
            self.types.args(ty).into_iter().for_each(|arg| self.mark_aliases(arg, enclosing));
            enclosing.pop();
        }
    }

    fn name(&mut self, ty: Ty) -> String {
        if !self.names.contains_key(&ty) {
            let name = if self.shows_weak && matches!(self.types.node(ty), TyNode::Var { level: 0, .. }) {
                self.weak_count += 1;
                format!("'_weak{}", self.weak_count)
            } else {
                variable_name(self.names.len() - self.weak_count)
            };
            self.names.insert(ty, name);
        }
        self.names[&ty].clone()
    }

    fn ty(&mut self, ty: Ty) -> Shown {
        let ty = self.types.find(ty);
        if self.budget == 0 || self.depth == MAX_DEPTH {
            return atom("...".to_owned(), &[]);
        }
        self.budget -= 1;
        let alias =
            self.aliased.contains(&ty).then(|| self.name(self.types.row(ty).map_or(ty, |row| row.variable(ty))));
        if let Some(name) = alias.clone().filter(|_| !self.printed.insert(ty)) {
            return Shape::Var(name).into();
        }
        self.depth += 1;
        let shown = self.node(ty);
        self.depth -= 1;
        match alias {
            Some(name) => binding_variables(format!("{shown} as {name}")),
            None => shown,
        }
    }

    fn node(&mut self, ty: Ty) -> Shown {
        let args = self.types.args(ty);
        match self.types.node(ty).clone() {
            TyNode::Var { .. } | TyNode::Univar(_) => Shape::Var(self.name(ty)).into(),
            TyNode::Rigid { name, is_skolem, .. } => rigid(name, is_skolem),
            TyNode::Unknown | TyNode::Link(..) => Shape::Unknown.into(),
            TyNode::App(Head::Arrow(label), _) if self.types.is_dependent(ty) => self.dependent(label, &args),
            TyNode::App(Head::Binder(_), _) => self.ty(args[0]),
            TyNode::App(Head::Arrow(label), _) => {
                let param = if matches!(label, Label::Optional(_)) { self.without_option(args[0]) } else { args[0] };
                Shape::Arrow(label, Box::new(self.ty(param)), Box::new(self.ty(args[1]))).into()
            }
            TyNode::App(Head::Tuple, _) => Shape::Tuple(self.all(&args)).into(),
            TyNode::App(Head::Labelled(label), _) => {
                let ty = self.ty(args[0]);
                atom(format!("{label}:{ty}"), &[ty])
            }
            TyNode::App(Head::Con(stamp), _) => self.constructor(ty, stamp),
            TyNode::App(Head::Poly, _) => {
                let vars: Vec<String> = args[1..].iter().map(|&var| self.name(self.types.find(var))).collect();
                binding_variables(format!("{}. {}", vars.join(" "), self.ty(args[0])))
            }
            TyNode::App(Head::Package(stamp, names), _) => {
                let (name, types) = (self.path_of(stamp), self.all(&args));
                let parts = names.iter().zip(&types).map(|(name, ty)| format!("type {name} = {ty}"));
                let parts = parts.collect::<Vec<_>>().join(" and ");
                atom(format!("(module {name}{}{parts})", if names.is_empty() { "" } else { " with " }), &types)
            }
            TyNode::App(Head::Row(_), _) => {
                self.types.row(ty).map_or(Shape::Unknown, |row| Shape::Row(Box::new(self.row(&row)))).into()
            }
        }
    }

    fn dependent(&mut self, label: Label, args: &[Ty]) -> Shown {
        let binder = self.types.binder(args[1]).and_then(|(module, _)| self.types.store.get(module));
        let (package, _) = self.types.expand(args[0], Why::NONE);
        let named = format!("(module {} : ", binder.map_or("_", |def| def.name.as_str()));
        let package = self.ty(package);
        let param = atom(package.to_string().replacen("(module ", &named, 1), &[package]);
        Shape::Arrow(label, Box::new(param), Box::new(self.ty(args[1]))).into()
    }

    fn all(&mut self, types: &[Ty]) -> Vec<Shown> {
        types.iter().take(MAX_NODES).map(|&ty| self.ty(ty)).collect()
    }

    fn without_option(&mut self, ty: Ty) -> Ty {
        let (option, _) = self.types.expand(ty, Why::NONE);
        if self.types.stamp(option) == Some(Stamp::OPTION) { self.types.args(option)[0] } else { ty }
    }

    fn constructor(&mut self, ty: Ty, stamp: Stamp) -> Shown {
        let Some(def) = self.types.store.get(stamp) else { return Shape::Unknown.into() };
        let args = self.types.args(ty);
        // `Base.List.t` is only a longer way to say `list`.
        let is_alias = || {
            let renamed = |def: &Rc<Def>| self.types.store.get(def.renames()?);
            let last = std::iter::successors(Some(def.clone()), renamed).take(MAX_DEPTH).last();
            last.is_some_and(|it| {
                it.path.is_empty() && Stamp::predefined(&it.name).is_some() && Self::is_named_for(&def, it.name)
            })
        };
        if def.is_abbreviation() && (def.hidden || is_alias()) {
            let manifest = self.types.manifest(&def, &args);
            return self.ty(manifest);
        }
        let expansion = if def.is_abbreviation() { self.types.last_named(ty) } else { ty };
        // `M.t` after `module M = F(X)` is `F(X).t` under another name.
        let meant = def.renames().filter(|_| expansion == ty).and_then(|it| Some((it, self.types.store.get(it)?)));
        let (stamp, meant) = meant.unwrap_or((stamp, def.clone()));
        let declared = Declaration {
            identity: stamp.identity(),
            home: def.home,
            name: def.name,
            path: def.path,
            is_builtin: stamp.is_predefined() || def.is_format() || def.is_in_stdlib(&["ref", "result"]),
            is_abstract: matches!(meant.kind, DefKind::Abstract) && !meant.has_manifest() && !stamp.is_predefined(),
            is_private: meant.has_manifest() && !meant.is_abbreviation(),
            rigid: None,
        };
        let written = Shown::from(Shape::Constr { name: self.qualified(&def), args: self.all(&args), declared });
        if !meant.is_abbreviation() {
            return written;
        }
        if matches!(self.types.head(expansion), Some(Head::Row(_))) {
            return written;
        }
        Shown { shape: self.ty(expansion).shape, abbreviation: Some(Box::new(written)) }
    }

    /// Whether `def` is called `name`, or is the `t` of a module that is.
    fn is_named_for(def: &Def, name: Name) -> bool {
        let module = def.path.rsplit('.').next().unwrap_or_default();
        def.name == name || def.name == "t" && module.eq_ignore_ascii_case(&name)
    }

    /// The path of a module, a type or a module type.
    pub fn path_of(&self, stamp: Stamp) -> String {
        self.path_of_within(stamp, &mut { MAX_APPLICATIONS })
    }

    fn path_of_within(&self, stamp: Stamp, budget: &mut usize) -> String {
        self.types.store.get(stamp).map_or_else(|| "_".to_owned(), |def| self.path_within(&def, budget))
    }

    pub fn qualified(&self, def: &Def) -> String {
        self.path_within(def, &mut { MAX_APPLICATIONS })
    }

    fn path_within(&self, def: &Def, budget: &mut usize) -> String {
        let mut steps = def.path.split('.').filter(|step| !step.is_empty()).peekable();
        let name = Some(def.name.as_str()).filter(|name| !name.is_empty());
        if let Some(Applied { application, .. }) = &def.applied {
            let Some(left) = budget.checked_sub(1) else { return "...".to_owned() };
            *budget = left;
            let [functor, arg] = [application.functor, application.arg].map(|id| self.path_of_within(id, budget));
            return steps.chain(name).fold(format!("{functor}({arg})"), |path, step| format!("{path}.{step}"));
        }
        // Inside a functor, the reader's path does not start with its unit.
        let unit = self.types.reader.unit;
        let is_in_unit = |path: Name| path.split('.').next() == Some(unit.as_str());
        let reader = if is_in_unit(def.path) && !is_in_unit(self.path) { unit } else { self.path };
        for own in reader.split('.') {
            if steps.next_if_eq(&own).is_none() {
                break;
            }
        }
        steps.next_if_eq(&"Stdlib");
        steps.chain(name).collect::<Vec<_>>().join(".")
    }

    fn row(&mut self, row: &Row) -> ShownRow {
        let field = |&(tag, ty): &(Tag, Ty)| RowField {
            name: tag.name,
            ty: (row.is_object || tag.has_arg).then(|| self.ty(ty)),
            is_present: tag.present,
        };
        let fields = row.fields.iter().take(MAX_NODES).map(field).collect();
        let is_exact = if row.is_object { row.closed } else { row.is_static() };
        ShownRow { is_object: row.is_object, is_closed: row.closed, is_exact, fields }
    }
}

impl Row {
    /// The node that an alias of this row, which is at `own`, is named after.
    fn variable(&self, own: Ty) -> Ty {
        if self.rest == Ty::NIL || self.rest.is_unknown() { own } else { self.rest }
    }
}
