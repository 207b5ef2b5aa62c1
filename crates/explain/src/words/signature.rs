//! A module that does not match its signature: shown at the definition, with the declaration as evidence.

use syntax::ast::{ConstructorDecl, DeclKind, FieldDecl, ModExpr, ModExprKind, TypeBody, TypeDecl};
use syntax::{TextRange, TextSize};
use types::{Disparity, ModuleRule, Namespace, Problem};

use crate::declarations::{Declarations, Declared};
use crate::program::Program;
use crate::report::{Evidence, Place, Text};
use crate::text::{Words, count};

/// The two sides of a mismatch, as far as the file and its interface have them.
pub(super) struct Sides {
    pub definition: Option<TextRange>,
    /// A signature is put on a module that has a name, and that is right by itself.
    pub is_resealed: bool,
    pub declaration: Option<Evidence>,
    /// How two types' definitions differ.
    pub remark: Option<Text>,
}

impl Sides {
    pub fn defined(&self) -> Option<Evidence> {
        let place = Place { file: None, range: self.definition? };
        Some(Evidence { place, message: say!("it is defined here") })
    }
}

/// `range` is that of the signature or of the functor's application. It is empty for the interface.
pub(super) fn sides(program: &Program, problem: &Problem, range: TextRange) -> Option<Sides> {
    let (namespace, path) = match problem {
        Problem::Signature { name, .. } => (Namespace::Value, name),
        Problem::Missing { namespace, name } | Problem::Differs { namespace, name, .. } => (*namespace, name),
        Problem::Module(ModuleRule::NotTheAliased { name, .. }) => (Namespace::Module, name),
        // Only an interface tells the two parameters apart, as both are signatures.
        Problem::Module(ModuleRule::ParameterNeedsMore { namespace, member, .. }) if range.is_empty() => {
            (*namespace, member)
        }
        _ => return None,
    };
    let (modules, name) = path.rsplit_once('.').unwrap_or(("", path));
    let all = Declarations::of(program);
    let holder = program.item_at(range).filter(|_| !range.is_empty());
    let is_sealing = holder.is_some_and(|item| match &program.subject.item(item).decl.kind {
        DeclKind::Module { body: ModExpr { kind: ModExprKind::Constraint { ty, .. }, .. }, .. } => {
            ty.span + program.subject.offset(item) == range
        }
        _ => false,
    });
    let holder = holder.map(|item| TextRange::at(program.subject.offset(item), program.subject.item(item).len));
    let words = |range: TextRange| program.text[range].split(|it: char| !it.is_alphanumeric() && it != '_');
    // A signature's own text names no part of the module that it is on.
    let around = holder
        .filter(|_| is_sealing)
        .map(|holder| [TextRange::new(holder.start(), range.start()), TextRange::new(range.end(), holder.end())]);
    let is_named = |step: &str, is_declaration: bool| match around.filter(|_| !is_declaration) {
        Some(around) => around.into_iter().flat_map(words).any(|word| word == step),
        None => words(range).any(|word| word == step),
    };
    // Higher is nearer to where the match is made.
    let nearness = |it: &&Declared| {
        let own = it.path.iter().map(|step| step.as_str()).collect::<Vec<_>>().join(".");
        match holder {
            None => 1 + usize::from(own == modules),
            Some(_) if it.home.is_foreign => 0,
            Some(holder) if holder.contains_range(it.home.range(it.decl.span)) => {
                2 + usize::from(own.ends_with(modules))
            }
            Some(_) => usize::from(it.path.iter().any(|step| is_named(step, it.in_signature))),
        }
    };
    let find = |is_declaration: bool| {
        let is_side =
            |it: &&Declared| if holder.is_none() { it.home.is_foreign } else { it.in_signature } == is_declaration;
        all.all
            .iter()
            .filter(is_side)
            .filter(|it| nearness(it) > 0 && it.name(namespace, name).is_some())
            .max_by_key(nearness)
    };
    let (defined, declared) = (find(false).filter(|_| !matches!(problem, Problem::Missing { .. })), find(true));
    let evidence = |it: &Declared| {
        let place = program.place_in(it.name(namespace, name)?, it.home.is_foreign);
        Some(Evidence { place, message: say!("the signature declares {} here", name) })
    };
    let types = [defined, declared].map(|side| {
        all.types().find(|(it, decl)| side.is_some_and(|side| std::ptr::eq(*it, side)) && decl.name.name == name)
    });
    Some(Sides {
        definition: defined
            .and_then(|it| it.name(namespace, name))
            .or_else(|| range.is_empty().then(|| gap(program, &all, declared))),
        is_resealed: is_sealing
            && defined.zip(holder).is_some_and(|(it, holder)| !holder.contains_range(it.home.range(it.decl.span))),
        declaration: declared.and_then(evidence),
        remark: match (problem, types) {
            (Problem::Differs { disparity: Disparity::Contents, .. }, [Some(own), Some(wanted)]) => {
                difference(own, wanted)
            }
            _ => None,
        },
    })
}

/// Where a definition that the interface asks for belongs: by the one that it follows there, or else at the top.
fn gap(program: &Program, all: &Declarations, declared: Option<&Declared>) -> TextRange {
    let before = |it: &&Declared| declared.is_some_and(|declared| !std::ptr::eq(*it, declared));
    let earlier: Vec<&Declared> = all.all.iter().filter(|it| it.home.is_foreign).take_while(before).collect();
    let defined = earlier.iter().rev().find_map(|it| {
        let DeclKind::Val { name, .. } = it.decl.kind else { return None };
        all.all
            .iter()
            .rev()
            .filter(|own| !own.in_signature && own.path == it.path)
            .find_map(|own| own.name(Namespace::Value, &name.name))
    });
    defined.unwrap_or_else(|| {
        let start = program.items.first().map_or(TextSize::new(0), |first| first.offset);
        TextRange::at(start, TextSize::of(program.text[start.into()..].lines().next().unwrap_or_default()))
    })
}

/// The fields or constructors of a type, each with its text.
fn members((declared, decl): (&Declared, &TypeDecl)) -> Vec<(syntax::Name, String)> {
    let home = declared.home;
    // The span of a type leaves out the parentheses around it.
    let words = |span| {
        let text = home.text(span).split_whitespace().collect::<Vec<_>>().join(" ");
        let unclosed = text.matches('(').count().saturating_sub(text.matches(')').count());
        text + &")".repeat(unclosed)
    };
    let field = |it: &FieldDecl| {
        format!("{}{}", if it.mutable { "mutable " } else { "" }, words(it.name.span.cover(home.span(it.ty))))
    };
    let constructor = |it: &ConstructorDecl| match &it.args {
        syntax::ast::ConstructorArgs::Tuple(args) => {
            words(args.iter().chain(&it.result).fold(it.name.span, |span, &ty| span.cover(home.span(ty))))
        }
        syntax::ast::ConstructorArgs::Record(fields) => {
            format!("{} of {{ {} }}", it.name.name, fields.iter().map(field).collect::<Vec<_>>().join("; "))
        }
        syntax::ast::ConstructorArgs::Rebind(_) => it.name.name.to_string(),
    };
    match &decl.body {
        TypeBody::Record(fields) => fields.iter().map(|it| (it.name.name, field(it))).collect(),
        TypeBody::Variant(all) => all.iter().map(|it| (it.name.name, constructor(it))).collect(),
        _ => Vec::from_iter(decl.manifest.map(|ty| (decl.name.name, words(home.span(ty))))),
    }
}

/// `None` where only the two definitions can tell.
pub(super) fn disparity(disparity: Disparity) -> Option<Text> {
    Some(match disparity {
        Disparity::Arity { own, declared } => {
            say!("it has {} here, and {} there", count(own, "parameter"), Words(declared))
        }
        Disparity::Constraints => say!("their parameters have different constraints"),
        Disparity::Variance => say!("a parameter does not have the variance, `+` or `-`, that the signature declares"),
        Disparity::Injectivity => {
            say!("the signature declares a parameter injective, which the definition does not make it")
        }
        Disparity::Immediacy => say!("the signature declares it `[@@immediate]`, but its values may be pointers"),
        Disparity::Unboxing => say!("only one of them is `[@@unboxed]`"),
        Disparity::Privacy => say!("it is `private` only here"),
        Disparity::Contents => return None,
    })
}

fn difference(own: (&Declared, &TypeDecl), wanted: (&Declared, &TypeDecl)) -> Option<Text> {
    if std::mem::discriminant(&own.1.body) != std::mem::discriminant(&wanted.1.body) {
        return Some(say!("they are different kinds of type"));
    }
    if let TypeBody::Abstract = own.1.body
        && (own.1.manifest.is_none() || wanted.1.manifest.is_none())
    {
        return own.1.manifest.is_none().then(|| say!("it is abstract here"));
    }
    let (here, there) = (members(own), members(wanted));
    let only_in = |one: &[(syntax::Name, String)], other: &[(syntax::Name, String)]| {
        one.iter().map(|it| it.0).find(|name| other.iter().all(|it| it.0 != *name))
    };
    let (one, other) = match (only_in(&here, &there), only_in(&there, &here)) {
        (Some(name), _) => return Some(say!("the signature lacks {}", name)),
        (_, Some(name)) => return Some(say!("only the signature has {}", name)),
        _ => here.iter().zip(&there).find(|(one, other)| one != other)?,
    };
    Some(if one.0 == other.0 {
        say!("here it has {}, and there {}", one.1, other.1)
    } else {
        say!("{} and {} are in another order there", one.0, other.0)
    })
}
