//! An ocamllex file as OCaml in which each rule has the type that it will have.

use super::Words;

/// Each rule becomes a `match` over its actions. A name bound with `as` may be a string, a character or an option of
/// either, so it agrees with every type.
pub(super) fn implementation(text: &str) -> Option<String> {
    let mut words = Words(text);
    let (mut out, mut bound, mut rules) = (String::new(), Vec::new(), 0);
    while let Some(word) = words.next() {
        match word {
            "refill" if rules == 0 => return None,
            "rule" | "and" => {
                let head: Vec<&str> = words.by_ref().take_while(|word| *word != "=").collect();
                let keyword = if rules == 0 { "let rec" } else { "and" };
                out += &format!("\n{keyword} {} (lexbuf : Stdlib.Lexing.lexbuf) = match 0 with", head.join(" "));
                (rules, bound) = (rules + 1, vec![]);
            }
            "as" => bound.extend(words.next()),
            "{" => {
                // A trailer follows an action, where any other block follows a pattern.
                let (code, is_last) = (words.code("}")?, Words(words.0).next() == Some("{"));
                if rules == 0 {
                    out += code;
                    continue;
                }
                let names: String = bound.drain(..).map(|name| format!("let {name} = assert false in ")).collect();
                out += &format!("\n| _ -> {names}({code}\n)");
                if is_last {
                    words.next();
                    out += &format!("\n;;\n{}", words.code("}")?);
                }
            }
            _ => {}
        }
    }
    (rules > 0).then_some(out)
}
