//! The type of an object or of a polymorphic variant, detached from the checker.

use std::fmt;

use syntax::Name;

use super::Shown;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ShownRow {
    pub is_object: bool,
    /// It can have no other tags or methods.
    pub is_closed: bool,
    /// It has no row variable.
    pub is_exact: bool,
    pub fields: Vec<RowField>,
}

/// A method or a tag.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RowField {
    pub name: Name,
    /// `None` for a tag without an argument.
    pub ty: Option<Shown>,
    /// The tag cannot be left out.
    pub is_present: bool,
}

impl RowField {
    /// As a variant type lists it.
    pub fn as_tag(&self) -> String {
        self.ty.as_ref().map_or_else(|| format!("`{}", self.name), |ty| format!("`{} of {ty}", self.name))
    }

    fn as_method(&self) -> String {
        self.ty.as_ref().map_or_else(|| self.name.to_string(), |ty| format!("{} : {ty}", self.name))
    }
}

impl fmt::Display for ShownRow {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_object {
            let rest = (!self.is_closed).then(|| "..".to_owned());
            let methods: Vec<String> = self.fields.iter().map(RowField::as_method).chain(rest).collect();
            return write!(out, "< {} >", methods.join("; "));
        }
        let tags = self.fields.iter().map(RowField::as_tag).collect::<Vec<_>>().join(" | ");
        let present: String =
            self.fields.iter().filter(|tag| tag.is_present).map(|tag| format!(" `{}", tag.name)).collect();
        match (self.is_closed, self.is_exact) {
            (_, true) => write!(out, "[ {tags} ]"),
            (false, _) => write!(out, "[> {tags} ]"),
            _ if present.is_empty() => write!(out, "[< {tags} ]"),
            _ => write!(out, "[< {tags} >{present} ]"),
        }
    }
}
