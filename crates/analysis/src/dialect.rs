//! What a file's build means for its syntax.

use std::sync::Arc;

use project::{BuildContext, CppoInput, Preprocessor};
use syntax::{Cppo, Dialect};

/// An installed library does not say which of these it was built with. No form has two meanings among them.
const UNRECORDED: [&str; 6] =
    ["ppx_jane", "lwt_ppx", "js_of_ocaml-ppx", "ppxlib.metaquot", "sedlex", "ppx_deriving.std"];

pub fn of(context: &BuildContext) -> Arc<Dialect> {
    let all = Dialect::default();
    let mut dialect = match &context.preprocessor {
        Preprocessor::Unsaid => all,
        Preprocessor::None | Preprocessor::Foreign | Preprocessor::Conditional(_) => all.bringing([]),
        Preprocessor::Ppx { linked, .. } => all.bringing(linked.iter().map(String::as_str)),
        Preprocessor::Installed(requires) => all.bringing(requires.iter().map(String::as_str).chain(UNRECORDED)),
    };
    let cppo =
        context.cppo.clone().map(|CppoInput { prelude, is_complete, files }| Cppo { prelude, is_complete, files });
    (dialect.version, dialect.cppo) = (context.version(), cppo);
    if let Preprocessor::Ppx { imports, .. } = &context.preprocessor {
        dialect.imports.clone_from(imports);
    }
    dialect.is_rewritten = context.preprocessor != Preprocessor::None || has_unknown_names(context);
    Arc::new(dialect)
}

/// Whether something that is not known may define any name that is otherwise unbound.
pub fn has_unknown_names(context: &BuildContext) -> bool {
    let (named, derivers) = match &context.preprocessor {
        Preprocessor::Ppx { named, derivers, .. } => (&named[..], &derivers[..]),
        Preprocessor::Installed(_) => return true,
        _ => Default::default(),
    };
    let is_unknown = |name: &String| !Dialect::knows(name) && !derivers.contains(name);
    context.has_unknown_flags() || named.iter().chain(&context.required_ppx).any(is_unknown)
}

/// The same, or a deriver that is not known may define names where an attribute asks it to.
pub fn has_unknown_build(context: &BuildContext) -> bool {
    let is_unknown = |name: &String| !Dialect::knows(name);
    has_unknown_names(context)
        || matches!(&context.preprocessor, Preprocessor::Ppx { derivers, .. } if derivers.iter().any(is_unknown))
}
