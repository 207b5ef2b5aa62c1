//! What spans alone do not show: names, constants and desugaring.

use typeblame_syntax::ast::{Constant, DeclKind, Expr, Name, NodeKind};

use crate::parse;

fn exprs(text: &str) -> Vec<Expr> {
    let parsed = parse(text);
    assert_eq!(parsed.errors, []);
    let item = &parsed.items[0].item;
    item.ids().filter_map(|id| item.as_expr(id).cloned()).collect()
}

fn names(text: &str) -> String {
    let name = |expr: Expr| match expr {
        Expr::Ident(path) => Some(path.modules.iter().map(|m| format!("{}.", m.name)).collect::<String>() + &path.name),
        _ => None,
    };
    exprs(text).into_iter().filter_map(name).collect::<Vec<_>>().join(" ")
}

#[test]
fn operators_and_indices_name_their_functions() {
    assert_eq!(names("- a, -. b, !c, M.( + ), ( let* )"), "~- a ~-. b ! c M.+ let*");
    assert_eq!(names("a.(i) <- s.[j]"), "a i s j String.get Array.set");
    assert_eq!(names("b.{i, j}, c.M.%{k; l}"), "b i j Bigarray.Array2.get c k l M..%{;..}");
    assert_eq!(names("f ~x ?y { M.z }"), "f x y z");
}

#[test]
fn constants_have_their_kinds() {
    let string = |contents: &str| Constant::String(contents.into());
    for (text, constant) in [
        ("-1", Constant::Int),
        ("- (1.)", Constant::Float),
        ("0x1e", Constant::Int),
        ("0x1p3", Constant::Float),
        ("1e3", Constant::Float),
        ("1l", Constant::Int32),
        ("1_0L", Constant::Int64),
        ("1n", Constant::NativeInt),
        ("1z", Constant::Other),
        ("'\\''", Constant::Char),
        ("\"\\037d\\x25\\u{25}\\n\\\n   s\"", string("%d%%\ns")),
        ("{a|\\n|}|a}", string("\\n|}")),
    ] {
        assert_eq!(exprs(text), [Expr::Constant(constant)], "{text}");
    }
}

#[test]
fn extensions_are_opaque_and_keep_their_names() {
    assert_eq!(exprs("match%other a with _ -> b"), [Expr::Opaque]);
    let parsed = parse("let%expect f x = 1\ntype t = A [@@deriving show { with_path = false }, eq]");
    assert!(matches!(&parsed.items[0].item.decl.kind, DeclKind::Extension(found) if found.values == [Name::from("f")]));
    let name = |decl: &typeblame_syntax::ast::Decl| match &decl.kind {
        DeclKind::Val { name, .. } => name.name.as_str(),
        other => panic!("{other:?}"),
    };
    let derived = parsed.items[1].item.decl.derived.as_ref().unwrap();
    assert_eq!(Vec::from_iter(derived.decls.iter().map(name)), ["pp", "show", "equal"]);
}

#[test]
fn a_subtree_is_the_nodes_before_its_root() {
    let parsed = parse(&crate::generate::items(&mut fastrand::Rng::with_seed(2), 500));
    for placed in parsed.all_items() {
        let item = &placed.item;
        let counts = item.expression_counts();
        for id in item.ids() {
            assert!(item.children(id).all(|child| item.node(child).parent == Some(id)));
            assert!(item.ancestors(id).all(|outer| item.contains(outer, id)));
            let expressions = item.subtree(id).filter(|&inner| matches!(item.node(inner).kind, NodeKind::Expr(_)));
            assert_eq!(counts[id.index()] as usize, expressions.count());
        }
    }
}
