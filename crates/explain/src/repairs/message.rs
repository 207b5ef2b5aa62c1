//! What is wrong at the place of a repair that is an error source. The facts of its cause are each sentence's condition.

use repair::call::written;
use repair::cause::{Adaptation, LabelNeed, Obstacle, TypeNeed, ValFlaw};
use repair::tree::{Site, qualified};
use repair::{Cause, LocationKind, Place, Repair};
use syntax::Name;
use syntax::ast::Label;
use types::Namespace;

use crate::contrast::{brief, lacking};
use crate::problem::{describe, what};
use crate::report::{Evidence, Text};
use crate::role::noun;
use crate::text::Words;

/// `None` for a repair that is only ever the fix of a hole. `site` is the node at its place, if there is one.
pub(crate) fn message(repair: &Repair, site: Option<Site>) -> Option<Text> {
    let this = || site.filter(|site| site.quote().is_some()).map_or_else(|| say!("this"), noun);
    Some(match &repair.cause {
        Cause::RunOn { word, is_before: true } => {
            say!("without {} before it, this line is read as more arguments for the line above", word.text())
        }
        Cause::RunOn { word, .. } if repair.kind == LocationKind::Annotation => {
            say!("without {} after it, this type is read as an argument of the next", word.text())
        }
        Cause::RunOn { word, .. } if repair.kind == LocationKind::Pattern => {
            say!("without {} after it, what follows is read as a part of the pattern", word.text())
        }
        Cause::RunOn { word, .. } => say!("without {} after this, what follows is read as more arguments", word.text()),
        Cause::UnfinishedLine { joins_next: true, .. } => {
            say!("this line is not finished, so the next is read as a part of it")
        }
        Cause::UnfinishedLine { .. } => say!("this line is read as a part of the one before it"),
        Cause::ForeignSyntax { old, new } => super::slips::foreign(old, new),
        Cause::RecordCommas => {
            say!("the fields of a record are separated by `;`: this comma makes a tuple of what is around it")
        }
        Cause::MissingTilde { label } => say!("as a label, {} needs a `~` before it", label),
        Cause::Capital { old, .. } => {
            say!("the name of a value must start in lower case: with its capital, {} is read as a constructor", old)
        }
        Cause::LabelWithType { label, bound } => say!(
            "{} binds the argument to the name {}, and gives it no type, so {} is not defined",
            format!("~{label}:{bound}"),
            bound,
            label
        ),
        Cause::ParameterLabel { old, new, needed_by, .. } => {
            let who = match needed_by {
                LabelNeed::Call => say!("a call"),
                LabelNeed::Signature => say!("its signature"),
                LabelNeed::Use => say!("a use of the function"),
            };
            say!("this parameter is taken {}, but {} needs it {}", labelled(*old), who, labelled(*new))
        }
        Cause::PassedAsOptional { function, label, .. } => say!(
            "from this call {} is inferred to take the label {}, but the function that is passed for it has the optional {}",
            function,
            format!("~{label}"),
            format!("?{label}")
        ),
        Cause::LabelOrder { function } => say!(
            "from this call {} is inferred to take its labels in this order, but the function that is passed for it has another",
            function
        ),
        Cause::SequenceInAssignment { assigned } => {
            let assigned = assigned.as_ref().map_or_else(|| say!("what comes before it"), |code| say!("{}", code));
            say!("without parentheses, the `;` ends the assignment, so only {} is assigned", assigned)
        }
        Cause::NestedMatch { case } => {
            let case = case.as_ref().map_or_else(|| say!("those of the outer one"), |case| say!("the case {}", case));
            let keyword = site.map_or("match", Site::first_token);
            say!("this {} takes all the cases after it, also {}, as it has no parentheses", keyword, case)
        }
        Cause::ResultAnnotation { function, parameter, .. } => say!(
            "this annotation is that of the result of {}, not that of {}, as it has no parentheses",
            function,
            parameter
        ),
        Cause::MonadicSequence { has, .. } => say!(
            "the left side of `;` must have type `unit`, but {} has type {}: only a bind goes on from such a value",
            this(),
            brief(has)
        ),
        Cause::PrinterNeedsFormatter { old, new } => {
            say!("the `%a` of {} does not take a printer that writes to a formatter, as that of {} does", old, new)
        }
        Cause::OpenHidesDefinition { name, module, .. } => {
            say!(
                "here {} means {}, as opening {} hides the {} of this file",
                name,
                qualified(module, *name),
                module,
                name
            )
        }
        Cause::OpenHidesOpen { name, module, earlier } => {
            say!("here {} means {}, which hides {}", name, qualified(module, *name), qualified(earlier, *name))
        }
        Cause::WrongOpen { name, module, new } => {
            say!("here {} is that of {}, which does not fit these types, as that of {} does", name, module, new)
        }
        Cause::MonomorphicComparison { name, module, takes, given, .. } => say!(
            "here {} means {}, which compares only values of type {}, not {}",
            name,
            qualified(module, *name),
            takes,
            brief(given)
        ),
        Cause::SameName { namespace, name, meant, chosen, .. } => say!(
            "{} and {} both have the {} {}, and here it is taken as that of {}, which comes last",
            meant,
            chosen,
            what(*namespace),
            name,
            chosen
        ),
        Cause::MisspeltTag { old, new } => {
            say!("this is {}, but the code that it meets has {}", format!("`{old}"), format!("`{new}"))
        }
        Cause::OpenRowInType => {
            say!("with {}, this type has a variable for its other tags, which must be a parameter of the type", "[>")
        }
        Cause::MisnamedMember { namespace, old, new } => {
            say!("a signature needs the {} {}, but this module defines only {}", what(*namespace), new, old)
        }
        Cause::UnrepeatedDefinition { namespace, name } => {
            say!("the signature defines the {} {}, but the module does not define it as well", what(*namespace), name)
        }
        Cause::GadtOrPattern => {
            say!("behind an or-pattern, a case does not learn what the constructors of a GADT say of its type")
        }
        Cause::DuplicateType { name, .. } => {
            say!("this defines {} a second time, which makes a different type with the same name", name)
        }
        Cause::DeclaredType { namespace, name, written, needed, needed_by, .. } => {
            let who = match needed_by {
                TypeNeed::Definition => say!("what must match it has"),
                TypeNeed::Signature => say!("the signature that it must match has"),
                TypeNeed::Uses(1) => say!("a use needs"),
                TypeNeed::Uses(count) => say!("{} places need", Words(count)),
            };
            say!("{} {} here, but {} {}", declares(*namespace, *name), written, who, brief(needed))
        }
        Cause::WrongModule { old, has, needed, .. } => {
            say!("{} is the module of {}, but what is made from it is used with {}", old, has, needed)
        }
        Cause::WideVariable { name, .. } => {
            say!("{} has the type of all that is matched, with the tags of the cases before it too", name)
        }
        Cause::DeclaredValue { name, has, flaw } => match flaw {
            ValFlaw::SeparateRows => say!(
                "each open row of this `val` is a type of its own, but the definition of {} needs them to be one, named with `as`",
                name
            ),
            ValFlaw::TooGeneral => {
                say!("this `val` is more general than the definition of {}, which has type {}", name, has)
            }
            ValFlaw::OtherType => say!("this `val` differs from the definition of {}, which has type {}", name, has),
        },
        Cause::TupleDeclaredApart { constructor, count } => {
            say!("{} is declared with {} separate arguments, but is given them as one tuple", constructor, Words(count))
        }
        Cause::BareConstructor { name, needed } => {
            say!(
                "the constructor {} is declared without an argument, but a use has one of type {}",
                name,
                brief(needed)
            )
        }
        Cause::NotMutable { field } => say!("the field {} is assigned to, but is not declared `mutable`", field),
        Cause::MissingNonrec { name } => {
            say!("the abbreviation {} contains itself: its name means an older type only after `type nonrec`", name)
        }
        Cause::HiddenType { hidden, other, equation, .. } => {
            say!(
                "this signature does not say {}, so {} is abstract and differs from {}",
                equation,
                hidden,
                brief(other)
            )
        }
        Cause::AbstractInParameter { hidden, other, .. } => {
            say!("this signature leaves {} abstract, but the code needs it to be {}", hidden, brief(other))
        }
        Cause::UnpackedTypeEscapes { local, .. } => say!(
            "{} is known only inside this function, and would escape it, as the type of a parameter or of the result has it",
            local
        ),
        Cause::Monomorphic { name, obstacle, .. } => monomorphic(*name, *obstacle),
        Cause::ValueRestriction { name, .. } => say!(
            "{} is the result of a call, so by the value restriction it has one type only, but it is used at several",
            name
        ),
        Cause::MissingCoercion { has, target, .. } => say!(
            "{} has type {}, which is a subtype of {}, but stands for it only when coerced with `:>`",
            this(),
            has,
            target
        ),
        Cause::RowBound { parts, .. } => {
            say!("this annotation bounds the type otherwise than the code needs").then(lacking(parts))
        }
        Cause::PrivateMethod { name, .. } => {
            say!("the method {} is private, so it is no part of the object's type, but it is needed there", name)
        }
        Cause::StaleUse(Adaptation::RemoveArgument) => say!("{} is the argument that is left over", this()),
        _ => return None,
    })
}

/// The other places that a cause speaks of.
pub(crate) fn citations(cause: &Cause) -> Vec<Evidence> {
    let cite = |range, message| Evidence { place: Place { file: None, range }, message };
    match cause {
        Cause::Syntax { opener: Some(opener), .. } => vec![cite(*opener, say!("it starts here"))],
        Cause::UnfinishedLine { problem: Some((range, problem)), .. } => {
            vec![cite(*range, describe(problem, None).uncapitalized())]
        }
        Cause::OpenHidesDefinition { name, definition, .. } => vec![cite(*definition, say!("this {} is hidden", name))],
        Cause::DuplicateType { name, first, .. } => vec![cite(*first, say!("the first {} is defined here", name))],
        Cause::ValueRestriction { uses, .. } => uses.iter().map(|&used| cite(used, say!("it is used here"))).collect(),
        _ => Vec::new(),
    }
}

fn labelled(label: Label) -> Text {
    match (label, written(label)) {
        (Label::Optional(_), Some(label)) => say!("as the optional {}", label),
        (_, Some(label)) => say!("with the label {}", label),
        (_, None) => say!("without a label"),
    }
}

fn declares(namespace: Namespace, name: Name) -> Text {
    match namespace {
        Namespace::Field | Namespace::Constructor => say!("the {} {} is declared with", what(namespace), name),
        Namespace::Type => say!("the type {} is defined with", name),
        _ => say!("this signature declares {} with", name),
    }
}

fn monomorphic(name: Name, obstacle: Obstacle) -> Text {
    match obstacle {
        Obstacle::Gadt(ty) => say!(
            "{} matches on the GADT {}, whose cases can differ in type only under an annotation with `type a.`",
            name,
            ty
        ),
        Obstacle::GadtAnnotation(ty) => say!(
            "{} matches on the GADT {}, so what it matches and what it returns need their types, as in an annotation with `type a.`",
            name,
            ty
        ),
        Obstacle::RecursionUnderAbstractType => say!(
            "{} calls itself at another type, which `(type a)` does not allow, and an annotation with `type a.` does",
            name
        ),
        Obstacle::Recursion => say!(
            "inside its `let rec`, {} has one type only, but it is used at several: it is polymorphic there only if an annotation says so",
            name
        ),
        Obstacle::TypeParameter(variable) => say!(
            "{} is a parameter of the record, so in each record the field {} has one type only, but it is used at several",
            format!("'{variable}"),
            name
        ),
        Obstacle::SharedVariable(variable) => say!(
            "{} means one type throughout the top-level definition, so it keeps {} from being polymorphic",
            format!("'{variable}"),
            name
        ),
    }
}
