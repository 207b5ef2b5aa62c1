//! Words for what is not checked, or is no error everywhere.

use types::{Cause, Doubt, Problem, Skipped};

/// The sentence for a problem that is only a notice.
pub fn doubt(problem: &Problem) -> String {
    match problem {
        Problem::Redefined { name, .. } => {
            format!("`{name}` is defined a second time here, which the toplevel allows and the compiler does not.")
        }
        Problem::Module(types::ModuleRule::HiddenType { member, ty, .. }) => format!(
            "`{member}` mentions a type `{ty}` that this leaves without a name, which the toplevel allows and the compiler does not."
        ),
        Problem::Weak { name, ty } => format!(
            "The type of `{name}`, `{ty}`, has a variable that cannot be generalized, which the toplevel allows and the compiler does not."
        ),
        Problem::Unbound { path: name, .. } => {
            format!("`{name}` is not in the built-in standard library, so it is not checked: it may be newer.")
        }
        Problem::InDoubt(doubt) => {
            let unknown = match doubt {
                Doubt::Module(name) if !name.is_empty() => format!("what `{name}` defines"),
                Doubt::Module(_) => "what an opened or included module defines".to_owned(),
                Doubt::Deriver(name) => format!("what the deriver `{name}` defines"),
                Doubt::Class(name) if !name.is_empty() => format!("what the class `{name}` declares"),
                Doubt::Class(_) => "what the parent class declares".to_owned(),
                Doubt::Preprocessor => "what a preprocessor defines".to_owned(),
                Doubt::Syntax => "what a definition with a syntax error opens".to_owned(),
                Doubt::Unfinished => "how a line with a syntax error goes on".to_owned(),
            };
            format!("This is not checked: it is right only by {unknown}, which is not known.")
        }
        _ => "The toplevel allows this, and the compiler does not.".to_owned(),
    }
}

/// What is not known, if that leaves more than a tenth of a file unchecked.
pub fn lack(skipped: &Skipped, expressions: usize, greatest: impl FnOnce() -> Option<Doubt>) -> Option<String> {
    skipped.is_much_unknown(expressions).then_some(())?;
    let most = skipped
        .iter()
        .filter(|(cause, _)| !matches!(cause, Cause::Syntax | Cause::Limit))
        .max_by_key(|&(_, count)| count)?
        .0;
    Some(match (most, greatest()) {
        (Cause::Extension, _) => "the meaning of an extension node".to_owned(),
        (Cause::Unmodelled, _) => "a typing rule".to_owned(),
        // It has an error of its own.
        (_, Some(Doubt::Syntax | Doubt::Unfinished)) => return None,
        (_, Some(Doubt::Module(name))) if !name.is_empty() => format!("the module `{name}`"),
        (_, Some(Doubt::Module(_))) => "an opened or included module".to_owned(),
        (_, Some(Doubt::Deriver(name))) => format!("the deriver `{name}`"),
        (_, Some(Doubt::Class(name))) if !name.is_empty() => format!("the class `{name}`"),
        (_, Some(Doubt::Class(_))) => "a parent class".to_owned(),
        (_, Some(Doubt::Preprocessor)) => "what a preprocessor defines".to_owned(),
        (_, None) => "the type of a value from elsewhere".to_owned(),
    })
}
