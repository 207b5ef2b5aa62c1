//! What a file's build does to its text before the compiler sees it. No preprocessor is ever run.

/// A preprocessor whose forms are rewritten into plain trees.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ppx {
    Lwt,
    Let,
    Tests,
    Sedlex,
    Template,
    Deriving,
    DerivingYojson,
    YojsonConv,
    /// Jane Street's derivers, and its small forms such as `[%message …]`.
    Jane,
    CustomPrintf,
    Metaquot,
    Js,
    Optcomp,
    /// `x |> f a` is `f a x`.
    Pipe,
}

/// The libraries that bring each preprocessor, by the start of their names. The first that fits counts.
const LIBRARIES: &[(&[&str], &[Ppx])] = &[
    (&["lwt_ppx", "lwt.ppx"], &[Ppx::Lwt]),
    (&["ppx_jane"], &[Ppx::Let, Ppx::Tests, Ppx::Template, Ppx::Jane, Ppx::CustomPrintf, Ppx::Optcomp, Ppx::Pipe]),
    (&["ppx_let"], &[Ppx::Let]),
    (&["ppx_inline_test", "ppx_expect", "ppx_bench"], &[Ppx::Tests]),
    (&["sedlex"], &[Ppx::Sedlex]),
    (&["ppx_template"], &[Ppx::Template]),
    (&["ppx_deriving_yojson"], &[Ppx::DerivingYojson]),
    (&["ppx_yojson_conv"], &[Ppx::YojsonConv]),
    (&["ppx_deriving."], &[Ppx::Deriving]),
    (&["ppx_base"], &[Ppx::Jane, Ppx::Template]),
    (&["ppx_sexp_", "ppx_compare", "ppx_hash", "ppx_enumerate", "ppx_fields_conv", "ppx_variants_conv"], &[Ppx::Jane]),
    (&["ppx_bin_prot", "ppx_here", "ppx_assert", "ppx_string", "ppx_optional", "ppx_tydi"], &[Ppx::Jane]),
    (&["ppx_stable_witness", "ppx_typerep_conv", "ppx_globalize", "base_quickcheck.ppx_quickcheck"], &[Ppx::Jane]),
    (&["ppx_pipebang"], &[Ppx::Pipe]),
    (&["ppx_custom_printf"], &[Ppx::CustomPrintf]),
    (&["ppxlib.metaquot"], &[Ppx::Metaquot]),
    (&["js_of_ocaml-ppx.", "js_of_ocaml.ppx."], &[Ppx::Js]),
    (&["ppx_optcomp"], &[Ppx::Optcomp]),
    // These define no name.
    (&["bisect_ppx", "ppx_blob", "ppx_cold", "ppx_js_style", "landmarks", "tyxml-ppx"], &[]),
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dialect {
    /// A bit for each [`Ppx`].
    preprocessors: u16,
    /// Some program may rewrite the file. If none does, `[@@deriving …]` is an attribute like any other.
    pub is_rewritten: bool,
    /// The compiler's major, minor and patch numbers.
    pub version: Option<[i64; 3]>,
    /// `None` unless the build is known to run cppo.
    pub cppo: Option<crate::Cppo>,
    /// The names and the texts of the files that `[%%import]` can read.
    pub imports: Vec<(String, String)>,
}

/// That of a file with no build: each form has the one meaning that some preprocessor gives it.
impl Default for Dialect {
    fn default() -> Self {
        Self { preprocessors: u16::MAX, is_rewritten: true, version: None, cppo: None, imports: Vec::new() }
    }
}

impl Dialect {
    /// With the preprocessors that these libraries bring, and no others.
    pub fn bringing<'a>(self, libraries: impl IntoIterator<Item = &'a str>) -> Self {
        let all = libraries.into_iter().filter_map(brought_by).flatten();
        Self { preprocessors: all.fold(0, |bits, &ppx| bits | 1 << ppx as u16), ..self }
    }

    /// Whether all that this library defines in a file is known.
    pub fn knows(library: &str) -> bool {
        brought_by(library).is_some()
    }

    /// No build says which preprocessors there are.
    pub(crate) fn is_guessed(&self) -> bool {
        self.preprocessors == u16::MAX
    }

    /// Whether `x |> f a` is typed as `f a x`.
    pub fn rewrites_pipes(&self) -> bool {
        self.surely_has(Ppx::Pipe)
    }

    /// For one that changes the meaning of plain OCaml.
    pub(crate) fn surely_has(&self, ppx: Ppx) -> bool {
        self.has(ppx) && !self.is_guessed()
    }

    pub(crate) fn has(&self, ppx: Ppx) -> bool {
        self.preprocessors >> ppx as u16 & 1 == 1
    }
}

fn brought_by(library: &str) -> Option<&'static [Ppx]> {
    let dotted = format!("{library}.");
    LIBRARIES.iter().find(|(names, _)| names.iter().any(|name| dotted.starts_with(name))).map(|(_, all)| *all)
}
