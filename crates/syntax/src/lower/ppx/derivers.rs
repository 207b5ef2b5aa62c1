//! The derivers that are known, and the families of functions that each defines.

use crate::Dialect;
use crate::dialect::Ppx;

/// One deriver of a `[@@deriving …]`.
pub(super) struct Deriver<'a> {
    pub name: &'a str,
    /// Each with the words of its value, such as `true`, or `fold` and `iter`.
    pub options: Vec<(&'a str, Vec<&'a str>)>,
    pub span: text_size::TextRange,
}

impl Deriver<'_> {
    pub fn has(&self, option: &str) -> bool {
        self.options.iter().any(|(name, value)| *name == option && value != &["false"])
    }

    pub fn lists(&self, option: &str, word: &str) -> bool {
        self.options.iter().any(|(name, value)| *name == option && value.contains(&word))
    }

    /// Whether it has an option that may make it define names that are not known.
    pub fn has_unknown_option(&self) -> bool {
        let known: &[&str] = match self.name {
            "show" => &["with_path"],
            "yojson" | "of_yojson" | "to_yojson" => &["strict", "exn"],
            "fields" => &["getters", "setters", "names", "fields", "iterators", "direct_iterators", "fold_right"],
            "quickcheck" => &["generator", "observer", "shrinker"],
            "compare" | "equal" | "bin_io" | "bin_write" => &["localize"],
            "string" | "to_string" | "of_string" => &["case_insensitive", "capitalize"],
            "bin_shape" => &["annotate", "annotate_provisionally", "basetype"],
            _ => &[],
        };
        self.options.iter().any(|(name, _)| *name != "optional" && self.has(name) && !known.contains(name))
    }

    /// The library that a dune stanza names to get it.
    pub fn library(&self) -> Option<&'static str> {
        Some(match self.name {
            "show" | "eq" | "ord" | "enum" | "iter" | "map" | "fold" | "make" | "create" => "ppx_deriving.std",
            "yojson" | "to_yojson" | "of_yojson" => "ppx_deriving_yojson",
            "yojson_of" => "ppx_yojson_conv",
            "sexp" | "sexp_of" | "of_sexp" | "sexp_grammar" => "ppx_sexp_conv",
            "compare" | "equal" => "ppx_compare",
            "hash" => "ppx_hash",
            "enumerate" => "ppx_enumerate",
            "fields" => "ppx_fields_conv",
            "variants" => "ppx_variants_conv",
            "bin_io" => "ppx_bin_prot",
            _ => return None,
        })
    }

    /// `None` if it has none, or if two preprocessors of the dialect give it a meaning.
    pub fn families(&self, dialect: &Dialect) -> Option<Vec<Family>> {
        let (is_conv, local) = (dialect.has(Ppx::YojsonConv), usize::from(self.has("localize")));
        let all = match self.name {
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
            "sexp_grammar" => vec![jane(["t_sexp_grammar", "$_sexp_grammar"], "$ Sexplib0.Sexp_grammar.t")],
            "compare" => [Family { ppx: Ppx::Jane, ..COMPARE }, LOCAL_COMPARE][..=local].to_vec(),
            "equal" => [Family { ppx: Ppx::Jane, ..EQUAL }, LOCAL_EQUAL][..=local].to_vec(),
            "hash" | "hash_fold" => vec![HASH_FOLD],
            "enumerate" => vec![jane(["all", "all_of_$"], "$ list'_")],
            "globalize" => vec![jane(["globalize", "globalize_$"], "$ -> $")],
            "bin_io" => [&BIN_WRITE[..3 + 2 * local], &BIN_READ, &[BIN_SHAPE, BIN_TYPE_CLASS]].concat(),
            "bin_write" => BIN_WRITE[..3 + 2 * local].to_vec(),
            "bin_read" => BIN_READ.to_vec(),
            "bin_shape" => vec![BIN_SHAPE],
            "bin_type_class" => vec![BIN_TYPE_CLASS],
            "string" => vec![TO_STRING, OF_STRING],
            "to_string" => vec![TO_STRING],
            "of_string" => vec![OF_STRING],
            "stable_witness" => vec![STABLE_WITNESS],
            "typerep" => TYPEREP.to_vec(),
            "quickcheck" => {
                let is_wanted = |(option, _): &(&str, Family)| self.options.is_empty() || self.has(option);
                QUICKCHECK.into_iter().filter(is_wanted).map(|(_, family)| family).collect()
            }
            _ => return None,
        };
        Some(all).filter(|all| all.first().is_some_and(|first| dialect.has(first.ppx)))
    }
}

/// Whether it is one of the old names of types that only tell `ppx_sexp_conv` how to print.
pub(super) fn is_printing_hint(path: &crate::ast::Path) -> bool {
    matches!(path.name.as_str(), "sexp_opaque" | "sexp_list" | "sexp_array" | "sexp_option" | "sexp_bool")
}

/// A function that is defined for a type by those for the types in it.
#[derive(Clone, Copy)]
pub(super) struct Family {
    /// Its name for the type `t`, and for another, where `$` is the type's name.
    pub names: [&'static str; 2],
    /// `$` is the type.
    pub ty: &'static str,
    pub ppx: Ppx,
    /// The definition needs the like function of each type that it names.
    pub is_structural: bool,
}

impl Family {
    pub fn name(&self, ty: &str) -> String {
        self.names[usize::from(ty != "t")].replace('$', ty)
    }

    /// Whether its preprocessor needs no function for a type of this path, and goes by the name alone.
    pub fn is_built_in(&self, path: &crate::ast::Path) -> bool {
        const TYPES: &str =
            "unit int int32 int64 nativeint float bool char string bytes ref list array option result lazy_t";
        const MODULES: &str = "Int32 Int64 Nativeint Bytes String Lazy Result Yojson";
        let module = path.modules.iter().map(|it| it.name).find(|it| !matches!(it.as_str(), "Stdlib" | "Pervasives"));
        let (names, name) = module.map_or((TYPES, path.name), |module| (MODULES, module));
        matches!(self.ppx, Ppx::Deriving | Ppx::DerivingYojson) && names.split(' ').any(|known| name == known)
    }
}

const fn family(ppx: Ppx, names: [&'static str; 2], ty: &'static str) -> Family {
    Family { names, ty, ppx, is_structural: true }
}

const fn outer(ppx: Ppx, names: [&'static str; 2], ty: &'static str) -> Family {
    Family { names, ty, ppx, is_structural: false }
}

const fn jane(names: [&'static str; 2], ty: &'static str) -> Family {
    outer(Ppx::Jane, names, ty)
}

pub(super) const PP: Family = family(Ppx::Deriving, ["pp", "pp_$"], "Stdlib.Format.formatter -> $ -> unit'_");
pub(super) const EQUAL: Family = family(Ppx::Deriving, ["equal", "equal_$"], "$ -> $ -> bool'_");
pub(super) const COMPARE: Family = family(Ppx::Deriving, ["compare", "compare_$"], "$ -> $ -> int'_");
pub(super) const TO_YOJSON: Family = family(Ppx::DerivingYojson, ["to_yojson", "$_to_yojson"], "$ -> Yojson.Safe.t");
pub(super) const OF_YOJSON: Family =
    family(Ppx::DerivingYojson, ["of_yojson", "$_of_yojson"], "Yojson.Safe.t -> ($, string'_) Stdlib.result");
pub(super) const YOJSON_OF: Family = family(Ppx::YojsonConv, ["yojson_of_t", "yojson_of_$"], "$ -> Yojson.Safe.t");
pub(super) const YOJSON_IN: Family = family(Ppx::YojsonConv, ["t_of_yojson", "$_of_yojson"], "Yojson.Safe.t -> $");
pub(super) const SEXP_OF: Family = family(Ppx::Jane, ["sexp_of_t", "sexp_of_$"], "$ -> Sexplib0.Sexp.t");
pub(super) const OF_SEXP: Family = family(Ppx::Jane, ["t_of_sexp", "$_of_sexp"], "Sexplib0.Sexp.t -> $");
const LOCAL_COMPARE: Family = jane(["compare__local", "compare_$__local"], COMPARE.ty);
const LOCAL_EQUAL: Family = jane(["equal__local", "equal_$__local"], EQUAL.ty);
const HASH_FOLD: Family = family(
    Ppx::Jane,
    ["hash_fold_t", "hash_fold_$"],
    "Ppx_hash_lib.Std.Hash.state -> $ -> Ppx_hash_lib.Std.Hash.state",
);
/// The last two come with `~localize`.
pub(super) const BIN_WRITE: [Family; 5] = [
    jane(["bin_size_t", "bin_size_$"], "$ Bin_prot.Size.sizer"),
    jane(["bin_write_t", "bin_write_$"], "$ Bin_prot.Write.writer"),
    jane(["bin_writer_t", "bin_writer_$"], "$ Bin_prot.Type_class.writer"),
    jane(["bin_size_t__local", "bin_size_$__local"], "$ Bin_prot.Size.sizer"),
    jane(["bin_write_t__local", "bin_write_$__local"], "$ Bin_prot.Write.writer"),
];
pub(super) const BIN_READ: [Family; 2] = [
    jane(["bin_read_t", "bin_read_$"], "$ Bin_prot.Read.reader"),
    jane(["bin_reader_t", "bin_reader_$"], "$ Bin_prot.Type_class.reader"),
];
const BIN_SHAPE: Family = jane(["bin_shape_t", "bin_shape_$"], "Bin_prot.Shape.t");
pub(super) const BIN_TYPE_CLASS: Family = jane(["bin_t", "bin_$"], "$ Bin_prot.Type_class.t");
const TO_STRING: Family = jane(["to_string", "string_of_$"], "$ -> string'_");
const OF_STRING: Family = jane(["of_string", "$_of_string"], "string'_ -> $");
const STABLE_WITNESS: Family =
    jane(["stable_witness", "stable_witness_$"], "$ Ppx_stable_witness_runtime.Stable_witness.t");
const TYPEREP: [Family; 2] = [
    jane(["typerep_of_t", "typerep_of_$"], "$ Typerep_lib.Std.Typerep.t"),
    jane(["typename_of_t", "typename_of_$"], "$ Typerep_lib.Std.Typename.t"),
];
/// Each with the option that asks for it alone.
pub(super) const QUICKCHECK: [(&str, Family); 3] = [
    ("generator", jane(["quickcheck_generator", "quickcheck_generator_$"], "$ Base_quickcheck.Generator.t")),
    ("observer", jane(["quickcheck_observer", "quickcheck_observer_$"], "$ Base_quickcheck.Observer.t")),
    ("shrinker", jane(["quickcheck_shrinker", "quickcheck_shrinker_$"], "$ Base_quickcheck.Shrinker.t")),
];
