//! What each known deriver defines for a type, as the items of a signature.

use super::derivers::{BIN_READ, Deriver, Family, OF_SEXP, OF_YOJSON, PP};
use crate::attribute::Attribute;
use crate::dialect::Ppx;
use crate::token::Tok;
use crate::{Dialect, FileKind};

const UNKNOWN: &str = "[%unknown]";

/// A type declaration. Its types are text.
pub(super) struct Subject<'a> {
    pub name: &'a str,
    /// With their quotes. `false` for one that is written `_`.
    pub params: Vec<(String, bool)>,
    pub members: Members<'a>,
    /// It is a polymorphic variant.
    pub has_tags: bool,
    pub is_private: bool,
    /// A parameter is written with `-`.
    pub is_contravariant: bool,
    pub place: FileKind,
}

pub(super) enum Members<'a> {
    Fields(Vec<Field<'a>>),
    /// Constructors or tags, each with its arguments, or `None` if it has a result type.
    Cases(Vec<(&'a str, Option<Vec<Argument<'a>>>)>),
    None,
}

/// The name that it has if it is a field of an inline record, and its type.
type Argument<'a> = (Option<&'a str>, &'a str);

pub(super) struct Field<'a> {
    pub name: &'a str,
    pub ty: &'a str,
    pub is_mutable: bool,
    /// The type constructor that `ty` applies, and its one argument.
    pub container: Option<(&'a str, &'a str)>,
    pub attributes: Vec<Attribute<'a>>,
}

pub(super) enum Definition {
    /// Its name and its type.
    Value(String, String),
    /// The values that are not listed are unknown.
    Module(String, Vec<Definition>),
}

impl Definition {
    pub fn name(&self) -> &str {
        let (Self::Value(name, _) | Self::Module(name, _)) = self;
        name
    }

    pub fn text(&self) -> String {
        match self {
            Self::Value(name, ty) => format!("val {name} : {ty} "),
            Self::Module(name, values) => {
                format!("module {name} : sig [%%unknown] {}end", values.iter().map(Self::text).collect::<String>())
            }
        }
    }
}

impl Subject<'_> {
    /// `None` if the deriver is not known.
    pub fn definitions(&self, deriver: &Deriver, dialect: &Dialect) -> Option<Vec<Definition>> {
        // What such a parameter takes depends on how the type uses it.
        (deriver.name != "quickcheck" || !self.is_contravariant).then_some(())?;
        let (families, extras) = (deriver.families(dialect), self.extras(deriver, dialect));
        let of_family = |family: &Family| self.value(family, family.name(self.name), family.ty);
        (families.is_some() || extras.is_some())
            .then(|| families.iter().flatten().map(of_family).chain(extras.into_iter().flatten()).collect())
    }

    /// The type, with `suffix` after the name of each parameter.
    fn applied(&self, suffix: &str) -> String {
        let params: Vec<String> = self.params.iter().map(|(name, _)| format!("{name}{suffix}")).collect();
        if params.is_empty() { self.name.to_owned() } else { format!("({}) {}", params.join(", "), self.name) }
    }

    /// A value that takes a function of the family for every parameter, and then is of the type `own`.
    fn value(&self, family: &Family, name: String, own: &str) -> Definition {
        let takes_all = !matches!(family.ppx, Ppx::Deriving | Ppx::DerivingYojson);
        let params = self.params.iter().filter(|(_, is_named)| *is_named || takes_all);
        let takes: String = params.map(|(param, _)| format!("({}) -> ", family.ty.replace('$', param))).collect();
        Definition::Value(name, takes + &own.replace('$', &self.applied("")))
    }

    /// `stem` for the type `t`, and else `stem_name`.
    fn named(&self, stem: &str) -> String {
        if self.name == "t" { stem.to_owned() } else { format!("{stem}_{}", self.name) }
    }

    /// `Fields` for the type `t`, and else `Fields_of_name`.
    fn module(&self, stem: &str, values: Vec<Definition>) -> Definition {
        Definition::Module(if self.name == "t" { stem.to_owned() } else { format!("{stem}_of_{}", self.name) }, values)
    }

    /// What a deriver defines besides its families. `None` if it is known by its families alone, or not at all.
    fn extras(&self, deriver: &Deriver, dialect: &Dialect) -> Option<Vec<Definition>> {
        use Definition::Value;
        let (name, own) = (self.name, self.applied(""));
        let prefixed = |stem: &str| if name == "t" { stem.to_owned() } else { format!("{name}_{stem}") };
        let (is_plain, is_jane) = (dialect.has(Ppx::Deriving), dialect.has(Ppx::Jane));
        Some(match deriver.name {
            "show" if is_plain => vec![self.value(&PP, self.named("show"), "$ -> string'_")],
            "enum" if is_plain => vec![
                Value(self.named("min"), "int'_".to_owned()),
                Value(self.named("max"), "int'_".to_owned()),
                Value(prefixed("to_enum"), format!("{own} -> int'_")),
                Value(prefixed("of_enum"), format!("int'_ -> {own} option'_")),
            ],
            "map" if is_plain => {
                let map = Family { ty: "$ -> $_mapped", ..PP };
                vec![self.value(&map, self.named("map"), &format!("$ -> {}", self.applied("_mapped")))]
            }
            "make" | "create" if is_plain => {
                vec![Value(self.named(deriver.name), self.maker(deriver.name).unwrap_or_else(|| UNKNOWN.to_owned()))]
            }
            "yojson" | "of_yojson" if deriver.has("exn") => {
                vec![self.value(&OF_YOJSON, prefixed("of_yojson_exn"), "Yojson.Safe.t -> $")]
            }
            "sexp" | "of_sexp" | "sexp_poly" | "of_sexp_poly"
                if is_jane && (self.has_tags || deriver.name.ends_with("poly")) =>
            {
                vec![self.value(&OF_SEXP, format!("__{name}_of_sexp__"), OF_SEXP.ty)]
            }
            "hash" if is_jane && self.params.is_empty() => {
                vec![Value(self.named("hash"), format!("{own} -> Ppx_hash_lib.Std.Hash.hash_value"))]
            }
            "bin_io" | "bin_read" if is_jane => {
                vec![self.value(&BIN_READ[0], format!("__bin_read_{name}__"), "(int'_ -> $) Bin_prot.Read.reader")]
            }
            "typerep" if is_jane && self.place == FileKind::Implementation => {
                vec![Definition::Module(format!("Typename_of_{name}"), Vec::new())]
            }
            "fields" if is_jane => self.fields(deriver)?,
            "variants" if is_jane => self.variants()?,
            _ => return None,
        })
    }

    /// The type of `make`, or of `create`, which always takes something without a label.
    fn maker(&self, deriver: &str) -> Option<String> {
        let (Members::Fields(fields), owner) = (&self.members, format!("deriving.{deriver}")) else { return None };
        let has = |field: &Field, name| field.attributes.iter().any(|it| it.is(&owner, name));
        let (main, others): (Vec<&Field>, Vec<&Field>) = fields.iter().partition(|it| has(it, "main"));
        let parameter = |field @ Field { name, ty, container, .. }: &Field| match container {
            _ if has(field, "default") => Some(format!("?{name}:({ty}) -> ")),
            _ if has(field, "split") => None,
            Some(("option", content)) => Some(format!("?{name}:({content}) -> ")),
            Some(("list", _)) => Some(format!("?{name}:({ty}) -> ")),
            _ => Some(format!("{name}:({ty}) -> ")),
        };
        let labelled: Vec<String> = others.into_iter().map(parameter).collect::<Option<_>>()?;
        let last = match main.first() {
            Some(main) => format!("({}) -> ", main.ty),
            None if deriver == "create" || labelled.iter().any(|it| it.starts_with('?')) => "unit'_ -> ".to_owned(),
            None => String::new(),
        };
        Some(format!("{}{last}{}", labelled.concat(), self.applied("")))
    }

    /// In a structure, what an option asks for comes with what its definition needs.
    fn fields(&self, deriver: &Deriver) -> Option<Vec<Definition>> {
        let (Members::Fields(fields), own) = (&self.members, self.applied("")) else { return None };
        let has = |option: &str| deriver.options.iter().all(|(name, _)| *name == "fold_right") || deriver.has(option);
        let has_fields = ["fields", "iterators", "direct_iterators"].into_iter().any(has);
        let is_implied = has_fields && self.place == FileKind::Implementation;
        let mut all = Vec::new();
        for Field { name, ty, is_mutable, .. } in fields {
            all.extend(
                (is_implied || has("getters"))
                    .then(|| Definition::Value((*name).to_owned(), format!("{own} -> ({ty})"))),
            );
            let has_setter = *is_mutable && !self.is_private && (is_implied || has("setters"));
            all.extend(
                has_setter.then(|| Definition::Value(format!("set_{name}"), format!("{own} -> ({ty}) -> unit'_"))),
            );
        }
        let is_chosen = |name: &str| match name {
            "names" => has(name),
            "create" | "map" if self.is_private => false,
            _ => has("iterators") && (deriver.options.is_empty() || deriver.lists("iterators", name)),
        };
        let values = self.iterators(fields).into_iter();
        let values = values.filter(|it| is_chosen(it.name()) && fields.iter().all(|field| field.name != it.name()));
        all.extend((has_fields || has("names")).then(|| self.module("Fields", values.collect())));
        Some(all)
    }

    /// The values of `Fields` that have the same type in a structure and in a signature.
    fn iterators(&self, fields: &[Field]) -> Vec<Definition> {
        let own = self.applied("");
        let each = |part: &dyn Fn(usize, &Field) -> String| {
            let labelled = |(index, field): (usize, &Field)| format!("{}:({}) -> ", field.name, part(index, field));
            fields.iter().enumerate().map(labelled).collect::<String>()
        };
        let mut all = vec![("names", "string'_ list'_".to_owned()), ("create", each(&|_, it| it.ty.to_owned()) + &own)];
        if self.params.is_empty() && !self.is_private {
            let field = |it: &Field| match self.place {
                FileKind::Implementation => {
                    format!("([< `Read | `Set_and_create ], {own}, ({})) Fieldslib.Field.t_with_perm", it.ty)
                }
                FileKind::Interface => format!("({own}, ({})) Fieldslib.Field.t", it.ty),
            };
            let giving = |result: &str| each(&|_, it| format!("{} -> {result}", field(it)));
            let folds = each(&|index, it| format!("'a{index} -> {} -> 'a{}", field(it), index + 1));
            all.extend([
                ("iter", giving("unit'_") + "unit'_"),
                ("for_all", giving("bool'_") + "bool'_"),
                ("exists", giving("bool'_") + "bool'_"),
                ("to_list", giving("'a") + "'a list'_"),
                ("map", each(&|_, it| format!("{} -> ({})", field(it), it.ty)) + &own),
                ("fold", format!("init:'a0 -> {folds}'a{}", fields.len())),
            ]);
        }
        all.into_iter().map(|(name, ty)| Definition::Value(name.to_owned(), ty)).collect()
    }

    fn variants(&self) -> Option<Vec<Definition>> {
        let (Members::Cases(cases), own) = (&self.members, self.applied("")) else { return None };
        // In a structure, the functions of a tag have whatever type their bodies allow.
        let is_inferred = self.has_tags && self.place == FileKind::Implementation;
        let taken = if is_inferred { "[> ]" } else { &own };
        let values = [
            ("descriptions", "(string'_ * int'_) list'_".to_owned()),
            ("to_name", format!("{taken} -> string'_")),
            ("to_rank", format!("{taken} -> int'_")),
        ];
        let values = values.into_iter().filter(|(name, _)| cases.iter().all(|(case, _)| case.to_lowercase() != *name));
        let mut all =
            vec![self.module("Variants", values.map(|(name, ty)| Definition::Value(name.to_owned(), ty)).collect())];
        for (case, args) in cases {
            let name = case.to_lowercase();
            let name = if Tok::of_word(name.as_bytes()) == Tok::Lower { name } else { name + "_" };
            let content = match args.as_deref().filter(|all| !is_inferred && all.iter().all(|it| it.0.is_none())) {
                None => UNKNOWN.to_owned(),
                Some([]) => "unit'_".to_owned(),
                Some(all) => all.iter().map(|(_, ty)| format!("({ty})")).collect::<Vec<_>>().join(" * "),
            };
            let parameter =
                |(label, ty): &Argument| format!("{}({ty}) -> ", label.map(|it| format!("{it}:")).unwrap_or_default());
            let maker = match args.as_deref() {
                None => UNKNOWN.to_owned(),
                Some([]) if is_inferred => format!("[> `{case} ]"),
                Some(_) if is_inferred => format!("'a -> [> `{case} of 'a ]"),
                Some(all) => all.iter().map(parameter).collect::<String>() + &own,
            };
            all.push(Definition::Value(format!("is_{name}"), format!("{taken} -> bool'_")));
            all.push(Definition::Value(format!("{name}_val"), format!("{taken} -> ({content}) option'_")));
            all.extend((!self.is_private).then_some(Definition::Value(name, maker)));
        }
        Some(all)
    }
}
