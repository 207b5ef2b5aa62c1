use super::*;
use crate::{FileKind, parse_as};

fn dialect(prelude: &str) -> Dialect {
    let files = [
        ("defs.h", "#define ONE 1\nlet two = 2\n"),
        ("made.ml", "# 1 \"made.cppo.ml\"\nlet x = 1\n# 9 \"made.cppo.ml\""),
        ("loop.h", "#include \"loop.h\"\n"),
    ];
    let files = files.map(|(name, text)| (name.to_owned(), text.to_owned())).to_vec();
    let mut dialect = Dialect::default();
    dialect.version = Some([4, 14, 1]);
    dialect.cppo = Some(Cppo { prelude: prelude.to_owned(), is_complete: true, files });
    dialect
}

fn seen_in(text: &str, dialect: &Dialect) -> Result<String, Refusal> {
    let seen = preprocess(text, dialect)?;
    assert!(seen.as_ref().is_none_or(|seen| !seen.places.is_empty() || seen.text.len() == text.len()));
    Ok(seen.as_ref().map_or(text, |seen| &seen.text).split_whitespace().collect::<Vec<_>>().join(" "))
}

fn seen(text: &str) -> Result<String, Refusal> {
    seen_in(text, &dialect("#define FAST 1\n#define OCAML_VERSION (4, 14, 1)\n#define HOST %{system}\n"))
}

#[test]
fn only_the_branches_that_are_taken_are_left() {
    for (text, left) in [
        (
            "a\n#if OCAML_VERSION >= (5, 0, 0)\né\n#elif defined FAST && not defined SLOW\nc\n#else\nd\n#endif\ne",
            "a c e",
        ),
        ("#ifdef SLOW\n#if UNKNOWN > 1\na\n#else\nb\n#endif\n#endif\nc", "c"),
        ("#if defined SLOW && SLOW > 1\na\n#elif FAST + 2 * 3 = 0x7 land -1\nb\n#endif", "b"),
        ("#define SIZE 12\r\n#if SIZE > 8\r\nlet n = SIZE\r\n#endif\r\n", "let n = 12"),
        ("[%%if ocaml_version < (4, 08, 0)] a [%%else] b [%%endif]", "b"),
        ("[@@@iflt 4.13] a [@@@eliflt 5.1] b [@@@else_] c [@@@endif]", "b"),
        ("##V>=4.8## a\n##V>=5## b\n##V>=4.2####V<5## c", "a c"),
        ("(* \n#if 0\n *) a\n  #include_all", "(* #if 0 *) a #include_all"),
    ] {
        assert_eq!(seen(text).as_deref(), Ok(left), "{text}");
    }
}

#[test]
fn an_included_file_may_start_and_end_with_a_line_directive() {
    let text = "module M = struct\n#include \"made.ml\"\nend";
    assert!(parse_as(FileKind::Implementation, &dialect(""), text).errors.is_empty());
}

#[test]
fn macros_are_expanded_as_cppo_expands_them() {
    for (text, expanded) in [
        ("#define TWICE(x) x + \\\n x\nTWICE(f (a, b))", "f (a, b) + f (a, b)"),
        ("#define A B\n#define B 1\nA B", "B 1"),
        ("#define X 1\n#define Y X\n#undef X\nX Y", "X 1"),
        ("#define X 1 (* two\nlines *) + 2\n[%e X] \"X\"", "[%e 1 (* two lines *) + 2 ] \"X\""),
        ("#define L(name) f ~name:1\nL(size)", "f ~size:1"),
        ("#define GET(x) CONCAT(get_, x) STRINGIFY(x \"a\") CAPITALIZE(x)\nGET(it)", "get_it \"it \\\"a\\\"\" It"),
        ("#define ID(x) x\nID(a \\, b)", "a , b"),
        ("#def F(x)\n#ifdef FAST\nx\n#else\nb\n#endif\n#enddef\nF(a)", "a"),
        ("#define INC(x) x + 1\n#define ON(F : [.], y) F(y)\nON(INC, 2)", "2 + 1"),
        ("#scope\n#define X 1\nX\n#endscope\nX", "1 X"),
        ("#include \"defs.h\"\nONE", "let two = 2 1"),
        ("#define FRESH CONCAT(t, __LINE__)\nFRESH\nFRESH", "t2 t3"),
    ] {
        assert_eq!(seen(text).as_deref(), Ok(expanded), "{text}");
    }
}

#[test]
fn what_only_a_build_can_tell_is_refused() {
    assert_eq!(seen("#if WIDTH > 1\na\n#endif"), Err(UNDECIDED));
    assert_eq!(seen_in("#ifdef FAST\n#endif", &Dialect::default()), Err(UNDECIDED));
    let doubling: String = (0..40).map(|n| format!("#define M{} M{n} M{n}\n", n + 1)).collect();
    for (text, cause) in [
        ("let host = HOST", "only a build"),
        ("#include \"other.ml\"", "not known"),
        ("#ext rot13\n#endext", "another program"),
        ("#include \"loop.h\"", "limit"),
        (&format!("{doubling}M40"), "limit"),
    ] {
        assert!(seen(text).is_err_and(|refusal| refusal.contains(cause)), "{text}");
    }
}

#[test]
fn a_call_and_its_arguments_keep_their_places_and_the_body_has_none() {
    let prelude = "#define ADD(a, b) ((a) + (b))\n#define NEXT(n) n + 1\n#define LONG (String.length \"long\")\n";
    for (text, blamable) in [
        ("let n = ADD(f LONG, 2)", &["n", "f", "LONG", "f LONG", "2", "ADD(f LONG, 2)"][..]),
        ("module M = struct let m = LONG let n = g (NEXT(x)) end", &["n", "g", "x", "NEXT(x)", "g (NEXT(x))"]),
    ] {
        let last = parse_as(FileKind::Implementation, &dialect(prelude), text).all_items().pop().unwrap();
        let nodes = last.item.nodes.iter().filter(|node| !node.synthetic);
        assert_eq!(nodes.map(|node| &text[node.span + last.offset]).collect::<Vec<_>>(), blamable);
    }
}

#[test]
fn items_that_expand_alike_differ_if_they_are_laid_out_differently() {
    let hash =
        |text| parse_as(FileKind::Implementation, &dialect("#define A 1\n#define AB 1\n"), text).items[0].item.hash;
    assert_ne!(hash("let n = A + 2"), hash("let n = AB + 2"));
    assert_eq!(hash("let n = A + 2"), hash("\n\nlet n = A + 2"));
}

#[test]
fn optcomp_knows_its_own_names_and_those_that_it_imports() {
    let mut dialect = dialect("").bringing(["ppx_optcomp"]);
    let header = "#ifndef CONFIG\n#define CONFIG\n#define WIDE true /* bits */\n#undef SLOW\n#endif\nint unused;";
    let files = [("config.h", header), ("more.mlh", "[%%define DEPTH 3]"), ("loop.mlh", "[%%import \"loop.mlh\"]")];
    (dialect.cppo, dialect.imports) = (None, files.map(|(name, text)| (name.to_owned(), text.to_owned())).to_vec());
    for (text, left) in [
        ("[%%if flambda_backend || flambda] a [%%elif os_type <> \"Cygwin\"] b [%%endif]", Ok("b")),
        ("[%%import \"../src/config.h\"] [%%if WIDE] a [%%endif] [%%ifdef SLOW] b [%%endif]", Ok("a")),
        ("[%%import \"more.mlh\"] [%%if DEPTH > 2] a [%%else] b [%%endif]", Ok("a")),
        ("[%%define ON] [%%ifdef ON] a [%%endif] [%%undef ON] [%%if not_defined ON] b [%%endif]", Ok("a b")),
        ("A [@if ocaml_version < (5, 0, 0)] | B [@if flambda2]", Ok("A | B [@if ]")),
        ("[%%import \"absent.h\"] [%%ifdef WIDE] a [%%else] b [%%endif] c", Ok("[%%if a b ] c")),
        ("[%%import \"loop.mlh\"] [%%if false] a [%%elif WIDE] [%%if true] b [%%endif] [%%endif] c", Ok("[%%if b ] c")),
        ("[%%import \"absent.h\"] A [@if WIDE]", Err(UNDECIDED)),
        ("[%%import \"absent.h\"] [%%if WIDE] a", Err(UNDECIDED)),
    ] {
        assert_eq!(seen_in(text, &dialect), left.map(str::to_owned), "{text}");
    }
}
