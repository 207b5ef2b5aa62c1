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
    dialect.is_rewritten = context.preprocessor != Preprocessor::None || has_unknown_names(context);
    Arc::new(dialect)
}

/// Whether something that is not known may define any name that is otherwise unbound.
pub fn has_unknown_names(context: &BuildContext) -> bool {
    let named = match &context.preprocessor {
        Preprocessor::Ppx { named, .. } => &named[..],
        Preprocessor::Installed(_) => return true,
        _ => &[],
    };
    context.has_unknown_flags() || named.iter().chain(&context.required_ppx).any(|name| !Dialect::knows(name))
}
