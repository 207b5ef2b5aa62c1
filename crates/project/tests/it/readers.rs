//! The readers of dune's and findlib's files.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use typeblame_project::meta::Meta;
use typeblame_project::sexp::{self, Sexp};

use crate::tree::Tree;

#[test]
fn meta_takes_the_most_specific_assignment_and_all_additions() {
    let text = "# note\nrequires = \"a\" requires(byte,-native) = \"b\" requires(native) = \"c\" requires(mt) += \"d\"";
    assert_eq!(Meta::parse(text).get("requires").unwrap(), "b d");
}

#[test]
fn endless_nesting_is_refused() {
    assert_eq!(sexp::parse(&"(".repeat(100_000)).unwrap_err().problem, "the nesting is too deep");
    assert_eq!(Meta::parse(&"package \"a\" (".repeat(100_000)).packages.len(), 1);
}

fn print(sexp: &Sexp) -> String {
    match sexp {
        Sexp::Atom(atom) => format!("{atom:?}"),
        Sexp::List(items) => format!("({} ; note\n)", items.iter().map(print).collect::<Vec<_>>().join(" ")),
    }
}

fn trees(atom: impl Strategy<Value = String> + 'static) -> impl Strategy<Value = Sexp> {
    atom.prop_map(Sexp::Atom).prop_recursive(4, 40, 5, |inner| prop::collection::vec(inner, 0..5).prop_map(Sexp::List))
}

/// Forms with the heads and the arguments that dune's files have, in any arrangement.
fn stanzas() -> impl Strategy<Value = String> {
    let heads = "library|executable|rule|include|subdir|env|dirs|include_subdirs|ocamllex|menhir|copy_files";
    let fields = "name|modules|libraries|flags|wrapped|preprocess|targets|root_module|public_name|_";
    let words = r"a|l|b\.ml|dune|\.\.|\.|/||é|\\|:standard|:include|select|from|->|pps|-open|-I|qualified|false|\*|\[";
    let arguments = || prop::collection::vec(trees(words), 0..3).prop_map(|all| all.iter().map(print).collect());
    let field = (fields, arguments()).prop_map(|(name, arguments): (_, String)| format!("({name} {arguments})"));
    let stanza = (heads, arguments(), prop::collection::vec(field, 0..4));
    let stanza = stanza.prop_map(|(head, atoms, fields)| format!("({head} {atoms} {} (name l))", fields.join(" ")));
    prop::collection::vec(stanza, 1..4).prop_map(|all| all.join("\n"))
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_printed_sexp_reads_back(sexp in trees("[a-z();\"\\\\ \n]{0,6}")) {
        prop_assert_eq!(sexp::parse(&print(&sexp)), Ok(vec![sexp]));
    }

    #[test]
    fn a_meta_file_keeps_what_precedes_any_rubbish(rubbish in r#"(package|"a"|[()",=#\\\né ]|\+=|x){0,20}"#) {
        prop_assert_eq!(Meta::parse(&format!("version = \"1\" {rubbish}")).get("version"), Some("1".to_owned()));
    }

    #[test]
    fn no_dune_file_hides_the_standard_library(dune in stanzas()) {
        let tree = Tree::new(&[("p/dune-project", ""), ("p/dune", &dune), ("p/a.ml", ""), ("p/a/b.ml", "")]);
        let mut view = tree.view("p/a.ml");
        prop_assert_eq!(view.find("Stdlib"), "ocaml/lib/ocaml/stdlib.mli");
        prop_assert!(!view.project.doctor(&tree.path("p")).is_empty());
    }
}
