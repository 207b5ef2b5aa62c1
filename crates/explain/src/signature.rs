//! Words for a module that does not match its signature.

use repair::Program;
use repair::signature::{Matching, Sides};
use repair::tree::{Declared, Home};
use syntax::Name;
use syntax::ast::{ConstructorArgs, ConstructorDecl, DeclKind, FieldDecl, TypeBody, TypeDecl};
use types::{Disparity, Namespace, Problem};

use crate::contrast::brief;
use crate::problem::{self, mismatch_with_signature, what};
use crate::report::{Evidence, Text};
use crate::text::{Words, count, listing};

/// How many missing members are named.
const MOST_NAMED: usize = 4;

pub(crate) fn defined(sides: &Sides) -> Option<Evidence> {
    let definition = sides.definition?;
    let message = if definition.in_signature { say!("it is declared here") } else { say!("it is defined here") };
    Some(Evidence { place: sides.name_in(definition)?, message })
}

pub(crate) fn declared(sides: &Sides) -> Option<Evidence> {
    let message = say!("the signature declares {} here", sides.member.path.name);
    Some(Evidence { place: sides.name_in(sides.declaration?)?, message })
}

/// A member that both sides have.
pub(crate) fn describe(problem: &Problem, sides: &Sides) -> Text {
    match (problem, &sides.matching) {
        (Problem::Signature { member, has, declared, parts }, Matching::Applied { functor: Some(functor), .. }) => {
            mismatch_with_signature(member, [has, declared], parts, &say!("{} needs it as", functor))
        }
        (Problem::Differs { disparity: Disparity::Contents, member }, _) => {
            let [own, wanted] =
                [sides.definition, sides.declaration].map(|side| WrittenType::named(side?, member.path.name));
            problem::describe(problem, None).then(own.zip(wanted).and_then(|(own, wanted)| own.difference(wanted)))
        }
        _ => problem::describe(problem, None),
    }
}

/// One or more members that one module lacks. It names the signature and the module, as far as they have names.
pub(crate) fn missing(program: &Program, members: &[(Sides, &Problem)]) -> Text {
    let named = |noun: &str, name: &Option<String>, otherwise: &str| match name {
        Some(name) => say!("{} {}", Words(noun), name),
        None => say!("{}", Words(otherwise)),
    };
    let (declares, module) = match &members[0].0.matching {
        Matching::Interface => {
            let file = program.interface.and_then(|interface| interface.file.path.file_name());
            (
                say!(
                    "{} declares",
                    file.map_or_else(|| say!("the interface"), |file| say!("{}", file.display().to_string()))
                ),
                say!("this file"),
            )
        }
        Matching::Sealed { module, signature } => (
            say!("{} declares", named("the signature", signature, "this signature")),
            named("the module", module, "the module that it is put on"),
        ),
        Matching::Applied { functor, argument } => (
            say!("{} needs", named("the functor", functor, "this functor")),
            named("its argument", argument, "its argument here"),
        ),
        Matching::Other => (say!("the module type that is needed here declares"), say!("this module")),
    };
    let kind = members[0].0.member.namespace;
    let is_one_kind = members.len() > 1 && members.iter().all(|(sides, _)| sides.member.namespace == kind);
    let member = |(index, (sides, _)): (usize, &(Sides, &Problem))| match (is_one_kind, index) {
        (true, 0) if kind == Namespace::Class => say!("the classes {}", sides.member.path),
        (true, 0) => say!("the {}s {}", what(kind), sides.member.path),
        (true, _) => say!("{}", sides.member.path),
        (false, _) => say!("the {} {}", what(sides.member.namespace), sides.member.path),
    };
    let mut all: Vec<Text> = members.iter().take(MOST_NAMED).enumerate().map(member).collect();
    all.extend((members.len() > MOST_NAMED).then(|| say!("{} more", Words(members.len() - MOST_NAMED))));
    let ty = match members {
        [(_, Problem::Missing { ty: Some(ty), .. })] => Some(say!("its type must be {}", brief(ty))),
        _ => None,
    };
    let them = Words(if members.len() == 1 { "it" } else { "them" });
    say!("{} {}, but {} does not define {}", declares, listing(&all, "and"), module, them).then(ty)
}

/// `None` where only the two definitions can tell.
pub(crate) fn disparity(disparity: Disparity) -> Option<Text> {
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

#[derive(Clone, Copy)]
struct WrittenType<'a> {
    home: Home<'a>,
    decl: &'a TypeDecl,
}

/// A field, a constructor or a manifest, on one line.
struct Part {
    name: Name,
    code: String,
}

impl Part {
    fn reads_like(&self, other: &Self) -> bool {
        self.code.split(' ').flat_map(str::chars).eq(other.code.split(' ').flat_map(str::chars))
    }
}

impl<'a> WrittenType<'a> {
    fn named(declared: &Declared<'a>, name: Name) -> Option<Self> {
        let DeclKind::Types { decls, .. } = &declared.decl.kind else { return None };
        Some(Self { home: declared.home, decl: decls.iter().find(|decl| decl.name.name == name)? })
    }

    fn parts(self) -> Vec<Part> {
        let home = self.home;
        let field = |field: &FieldDecl| {
            let code = home.on_one_line(field.name.span.cover(home.span(field.ty)));
            Part { name: field.name.name, code: if field.mutable { format!("mutable {code}") } else { code } }
        };
        let constructor = |ConstructorDecl { name, args, result, .. }: &ConstructorDecl| {
            let code = match args {
                ConstructorArgs::Tuple(args) => {
                    home.on_one_line(args.iter().chain(result).fold(name.span, |span, &ty| span.cover(home.span(ty))))
                }
                ConstructorArgs::Record(fields) => {
                    let fields: Vec<String> = fields.iter().map(|own| field(own).code).collect();
                    format!("{} of {{ {} }}", name.name, fields.join("; "))
                }
                ConstructorArgs::Rebind(_) => name.name.to_string(),
            };
            Part { name: name.name, code }
        };
        match &self.decl.body {
            TypeBody::Record(fields) => fields.iter().map(field).collect(),
            TypeBody::Variant(constructors) => constructors.iter().map(constructor).collect(),
            _ => Vec::from_iter(
                self.decl.manifest.map(|ty| Part { name: self.decl.name.name, code: home.on_one_line(home.span(ty)) }),
            ),
        }
    }

    /// The first thing in which this definition is written otherwise than the declaration.
    fn difference(self, declared: Self) -> Option<Text> {
        if std::mem::discriminant(&self.decl.body) != std::mem::discriminant(&declared.decl.body) {
            return Some(say!("they are different kinds of type"));
        }
        if self.decl.body == TypeBody::Abstract && (self.decl.manifest.is_none() || declared.decl.manifest.is_none()) {
            return self.decl.manifest.is_none().then(|| say!("it is abstract here"));
        }
        let (here, there) = (self.parts(), declared.parts());
        let only_in = |one: &[Part], other: &[Part]| {
            one.iter().map(|part| part.name).find(|&name| other.iter().all(|part| part.name != name))
        };
        let (one, other) = match (only_in(&here, &there), only_in(&there, &here)) {
            (Some(name), _) => return Some(say!("the signature lacks {}", name)),
            (_, Some(name)) => return Some(say!("only the signature has {}", name)),
            _ => here.iter().zip(&there).find(|(one, other)| !one.reads_like(other))?,
        };
        Some(match one.name == other.name {
            true => say!("here it has {}, and there {}", one.code, other.code),
            false => say!("{} and {} are in another order there", one.name, other.name),
        })
    }
}
