//! What each known deriver defines for a type, as the text of a signature.

use crate::Dialect;
use crate::dialect::Ppx;

/// A type declaration, as text.
pub(super) struct Subject {
    pub name: String,
    /// With their quotes. `false` for one that is written `_`.
    pub params: Vec<(String, bool)>,
    pub members: Members,
    /// It is a polymorphic variant.
    pub has_tags: bool,
}

pub(super) enum Members {
    Fields(Vec<Field>),
    /// Each with the types of its arguments, or `None` if it has a record or a result type.
    Constructors(Vec<(String, Option<Vec<String>>)>),
    None,
}

pub(super) struct Field {
    pub name: String,
    pub ty: String,
    pub is_mutable: bool,
    /// The type constructor that `ty` applies, and its one argument.
    pub container: Option<(String, String)>,
    /// The text from its name to the next field.
    pub text: String,
}

/// A function that is defined for a type by those for the types in it.
#[derive(Clone, Copy)]
pub(super) struct Family {
    /// Its name for the type `t`, and for another, where `$` is the type's name.
    names: [&'static str; 2],
    /// `$` is the type.
    ty: &'static str,
    pub ppx: Ppx,
    /// The definition needs the like function of each type that it names.
    pub is_structural: bool,
}

const fn family(ppx: Ppx, names: [&'static str; 2], ty: &'static str) -> Family {
    Family { names, ty, ppx, is_structural: true }
}

const fn outer(ppx: Ppx, names: [&'static str; 2], ty: &'static str) -> Family {
    Family { names, ty, ppx, is_structural: false }
}

const PP: Family = family(Ppx::Deriving, ["pp", "pp_$"], "Stdlib.Format.formatter -> $ -> unit'_");
const EQUAL: Family = family(Ppx::Deriving, ["equal", "equal_$"], "$ -> $ -> bool'_");
const COMPARE: Family = family(Ppx::Deriving, ["compare", "compare_$"], "$ -> $ -> int'_");
const TO_YOJSON: Family = family(Ppx::DerivingYojson, ["to_yojson", "$_to_yojson"], "$ -> Yojson.Safe.t");
const OF_YOJSON: Family =
    family(Ppx::DerivingYojson, ["of_yojson", "$_of_yojson"], "Yojson.Safe.t -> ($, string'_) Stdlib.result");
const YOJSON_OF: Family = family(Ppx::YojsonConv, ["yojson_of_t", "yojson_of_$"], "$ -> Yojson.Safe.t");
const YOJSON_IN: Family = family(Ppx::YojsonConv, ["t_of_yojson", "$_of_yojson"], "Yojson.Safe.t -> $");
const SEXP_OF: Family = family(Ppx::Jane, ["sexp_of_t", "sexp_of_$"], "$ -> Sexplib0.Sexp.t");
const OF_SEXP: Family = family(Ppx::Jane, ["t_of_sexp", "$_of_sexp"], "Sexplib0.Sexp.t -> $");
const HASH_FOLD: Family = family(
    Ppx::Jane,
    ["hash_fold_t", "hash_fold_$"],
    "Ppx_hash_lib.Std.Hash.state -> $ -> Ppx_hash_lib.Std.Hash.state",
);
const BIN_IO: [Family; 6] = [
    outer(Ppx::Jane, ["bin_size_t", "bin_size_$"], "$ Bin_prot.Size.sizer"),
    outer(Ppx::Jane, ["bin_write_t", "bin_write_$"], "$ Bin_prot.Write.writer"),
    outer(Ppx::Jane, ["bin_writer_t", "bin_writer_$"], "$ Bin_prot.Type_class.writer"),
    outer(Ppx::Jane, ["bin_read_t", "bin_read_$"], "$ Bin_prot.Read.reader"),
    outer(Ppx::Jane, ["bin_reader_t", "bin_reader_$"], "$ Bin_prot.Type_class.reader"),
    outer(Ppx::Jane, ["bin_t", "bin_$"], "$ Bin_prot.Type_class.t"),
];

/// The families of a deriver. `None` if it has none, or if two preprocessors of the dialect give it a meaning.
pub(super) fn families(deriver: &str, dialect: &Dialect) -> Option<Vec<Family>> {
    let is_conv = dialect.has(Ppx::YojsonConv);
    let all = match deriver {
        "show" => vec![PP],
        "eq" => vec![EQUAL],
        "ord" => vec![COMPARE],
        "iter" => vec![outer(Ppx::Deriving, ["iter", "iter_$"], "$ -> unit'_")],
        "fold" => vec![outer(Ppx::Deriving, ["fold", "fold_$"], "'folded -> $ -> 'folded")],
        "yojson" | "of_yojson" if is_conv && dialect.has(Ppx::DerivingYojson) => return None,
        "yojson" if is_conv => vec![YOJSON_OF, YOJSON_IN],
        "of_yojson" if is_conv => vec![YOJSON_IN],
        "yojson_of" => vec![YOJSON_OF],
        "yojson" => vec![TO_YOJSON, OF_YOJSON],
        "to_yojson" => vec![TO_YOJSON],
        "of_yojson" => vec![OF_YOJSON],
        "sexp" | "sexp_poly" => vec![SEXP_OF, OF_SEXP],
        "sexp_of" => vec![SEXP_OF],
        "of_sexp" | "of_sexp_poly" => vec![OF_SEXP],
        "compare" => vec![Family { ppx: Ppx::Jane, ..COMPARE }],
        "equal" => vec![Family { ppx: Ppx::Jane, ..EQUAL }],
        "hash" | "hash_fold" => vec![HASH_FOLD],
        "enumerate" => vec![outer(Ppx::Jane, ["all", "all_of_$"], "$ list'_")],
        "bin_io" => BIN_IO.to_vec(),
        "bin_write" => BIN_IO[..3].to_vec(),
        "bin_read" => BIN_IO[3..5].to_vec(),
        _ => return None,
    };
    Some(all).filter(|all| dialect.has(all[0].ppx))
}

impl Family {
    pub fn name(&self, ty: &str) -> String {
        self.names[usize::from(ty != "t")].replace('$', ty)
    }
}

impl Subject {
    /// The type, with `suffix` after the name of each parameter.
    fn applied(&self, suffix: &str) -> String {
        let params: Vec<String> = self.params.iter().map(|(name, _)| format!("{name}{suffix}")).collect();
        if params.is_empty() { self.name.clone() } else { format!("({}) {}", params.join(", "), self.name) }
    }

    /// `val name : …`, which takes a function of the type `each` for every parameter, and then is of the type `own`.
    fn value(&self, ppx: Ppx, name: &str, each: &str, own: &str) -> String {
        let takes_all = !matches!(ppx, Ppx::Deriving | Ppx::DerivingYojson);
        let params = self.params.iter().filter(|(_, is_named)| *is_named || takes_all);
        let takes: String = params.map(|(param, _)| format!("({}) -> ", each.replace('$', param))).collect();
        format!("val {name} : {takes}{}", own.replace('$', &self.applied("")))
    }

    pub fn of_family(&self, family: &Family) -> String {
        self.value(family.ppx, &family.name(&self.name), family.ty, family.ty)
    }

    /// `stem` for the type `t`, and else `stem_name`.
    fn named(&self, stem: &str) -> String {
        if self.name == "t" { stem.to_owned() } else { format!("{stem}_{}", self.name) }
    }

    /// What a deriver defines besides its families. `None` if it is known by its families alone, or not at all.
    pub fn extras(&self, deriver: &str, options: &str, dialect: &Dialect) -> Option<Vec<String>> {
        let (name, own) = (&self.name, self.applied(""));
        let prefixed = |stem: &str| if name == "t" { stem.to_owned() } else { format!("{name}_{stem}") };
        let unknown = |name: String| format!("val {name} : [%unknown]");
        let (is_plain, is_jane) = (dialect.has(Ppx::Deriving), dialect.has(Ppx::Jane));
        Some(match deriver {
            "show" if is_plain => vec![self.value(PP.ppx, &self.named("show"), PP.ty, "$ -> string'_")],
            "enum" if is_plain => vec![
                format!("val {} : int'_", self.named("min")),
                format!("val {} : int'_", self.named("max")),
                format!("val {} : {own} -> int'_", prefixed("to_enum")),
                format!("val {} : int'_ -> {own} option'_", prefixed("of_enum")),
            ],
            "map" if is_plain => {
                vec![self.value(
                    Ppx::Deriving,
                    &self.named("map"),
                    "$ -> $_mapped",
                    &format!("$ -> {}", self.applied("_mapped")),
                )]
            }
            "make" | "create" if is_plain => vec![match self.maker() {
                Some(ty) => format!("val {} : {ty}", self.named(deriver)),
                None => unknown(self.named(deriver)),
            }],
            "yojson" | "of_yojson" if options.contains("exn") => {
                vec![self.value(OF_YOJSON.ppx, &prefixed("of_yojson_exn"), OF_YOJSON.ty, "Yojson.Safe.t -> $")]
            }
            "sexp" | "of_sexp" | "sexp_poly" | "of_sexp_poly"
                if is_jane && (self.has_tags || deriver.ends_with("poly")) =>
            {
                vec![self.value(Ppx::Jane, &format!("__{name}_of_sexp__"), OF_SEXP.ty, OF_SEXP.ty)]
            }
            "hash" if is_jane && self.params.is_empty() => {
                vec![format!("val {} : {own} -> Ppx_hash_lib.Std.Hash.hash_value", self.named("hash"))]
            }
            "bin_io" | "bin_read" | "bin_write" | "bin_shape" if is_jane => {
                let reader = matches!(deriver, "bin_io" | "bin_read").then(|| format!("__bin_read_{name}__"));
                reader.into_iter().chain([format!("bin_shape_{name}")]).map(unknown).collect()
            }
            "sexp_grammar" if is_jane => vec![unknown(format!("{name}_sexp_grammar"))],
            "globalize" if is_jane => vec![unknown(self.named("globalize"))],
            "fields" if is_jane => self.fields(options)?,
            "variants" if is_jane => self.variants()?,
            _ => return None,
        })
    }

    fn maker(&self) -> Option<String> {
        let Members::Fields(fields) = &self.members else { return None };
        let (main, others): (Vec<&Field>, Vec<&Field>) = fields.iter().partition(|it| it.text.contains("main]"));
        let parameter = |Field { name, ty, container, text, .. }: &&Field| match container {
            _ if text.contains("split]") => None,
            _ if text.contains("default") && text.contains("[@") => Some(format!("?{name}:({ty}) -> ")),
            Some((container, content)) if container == "option" => Some(format!("?{name}:({content}) -> ")),
            Some((container, _)) if container == "list" => Some(format!("?{name}:({ty}) -> ")),
            _ => Some(format!("{name}:({ty}) -> ")),
        };
        let labelled: Vec<String> = others.iter().map(parameter).collect::<Option<_>>()?;
        let last = match main.first() {
            Some(main) => format!("({}) -> ", main.ty),
            None if labelled.iter().any(|it| it.starts_with('?')) => "unit'_ -> ".to_owned(),
            None => String::new(),
        };
        Some(format!("{}{last}{}", labelled.concat(), self.applied("")))
    }

    /// `Fields` for the type `t`, and else `Fields_of_name`. The values that are not listed are unknown.
    fn module(&self, stem: &str, values: &str) -> String {
        let name = if self.name == "t" { stem.to_owned() } else { format!("{stem}_of_{}", self.name) };
        format!("module {name} : sig [%%unknown] {values} end")
    }

    fn fields(&self, options: &str) -> Option<Vec<String>> {
        let (Members::Fields(fields), own) = (&self.members, self.applied("")) else { return None };
        let has = |option: &str| !options.contains('~') || options.contains(option);
        let getters =
            fields.iter().filter(|_| has("~getters")).map(|it| format!("val {} : {own} -> ({})", it.name, it.ty));
        let setters = fields.iter().filter(|it| it.is_mutable && has("~setters"));
        let setters = setters.map(|it| format!("val set_{} : {own} -> ({}) -> unit'_", it.name, it.ty));
        let labelled: String = fields.iter().map(|it| format!("{}:({}) -> ", it.name, it.ty)).collect();
        let is_free = |name: &str| fields.iter().all(|it| it.name != name);
        let values = [("names", "string'_ list'_".to_owned()), ("create", labelled + &own)];
        let values: String =
            values.iter().filter(|(name, _)| is_free(name)).map(|(name, ty)| format!("val {name} : {ty} ")).collect();
        Some(getters.chain(setters).chain([self.module("Fields", &values)]).collect())
    }

    fn variants(&self) -> Option<Vec<String>> {
        let (Members::Constructors(constructors), own) = (&self.members, self.applied("")) else { return None };
        let mut all = vec![self.module("Variants", "")];
        for (name, args) in constructors {
            let name = name.to_lowercase();
            let name =
                if crate::token::Tok::of_word(name.as_bytes()) == crate::token::Tok::Lower { name } else { name + "_" };
            let ty = args.as_ref().map_or("[%unknown]".to_owned(), |all| {
                all.iter().map(|it| format!("({it}) -> ")).collect::<String>() + &own
            });
            let content = match args.as_deref() {
                None => "[%unknown]".to_owned(),
                Some([]) => "unit'_".to_owned(),
                Some(all) => format!("({})", all.join(") * (")),
            };
            all.push(format!("val {name} : {ty}"));
            all.push(format!("val is_{name} : {own} -> bool'_"));
            all.push(format!("val {name}_val : {own} -> ({content}) option'_"));
        }
        Some(all)
    }
}
