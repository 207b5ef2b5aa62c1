use typeblame_project::Config;

use crate::tree::Tree;

#[test]
fn the_table_serves_where_there_is_no_ocaml() {
    let tree = Tree::new(&[]);
    let mut view = tree.view_with(Config::default(), "a.ml");
    for module in ["Stdlib", "List", "Stdlib__Hashtbl", "CamlinternalFormatBasics", "Unix", "Str"] {
        assert_eq!(view.find(module), "built-in", "{module}");
    }
    assert_eq!(view.find("Lsit"), "unbound");
    assert!(view.context.notices()[0].starts_with("No OCaml was found"));
}
