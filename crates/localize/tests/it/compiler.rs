//! `ocamlc -i` is the referee of verdicts, inferred types and error sources.

use std::fmt::Write as _;
use std::process::Command;

use syntax::Cancel;
use syntax::ast::{DeclKind, Expr, Fixity, Pat};
use typeblame_localize::{Cache, Cost, NoRepairs};
use types::{ItemId, Loc, Subject};

use crate::generate::{Generator, PRELUDE, seeds, small};
use crate::support::{typed, under};

/// The signature, or the compiler's complaint.
fn ocamlc(text: &str) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.ml"), text).unwrap();
    let output = Command::new("ocamlc").args(["-i", "-w", "-a", "a.ml"]).current_dir(&folder).output();
    let output = output.expect("these tests need `ocamlc`");
    let text = |bytes| String::from_utf8(bytes).unwrap();
    if output.status.success() { Ok(text(output.stdout)) } else { Err(text(output.stderr)) }
}

/// Stands for an infix operator. Generated operands are in parentheses, so its precedence does not matter.
const OPERATOR_HOLE: &str = "let ( %% ) _ _ = assert false\n";

fn masked(text: &str, subject: &dyn Subject, holes: &[Loc]) -> String {
    let mut holes = holes.to_vec();
    holes.sort_by_key(|&at| std::cmp::Reverse(subject.span(at).start()));
    let mut text = text.to_owned();
    for at in holes {
        let item = subject.item(at.item);
        let hole = match (item.as_expr(at.node), item.node(at.node).parent.and_then(|parent| item.as_expr(parent))) {
            (_, Some(Expr::Apply { func, fixity: Fixity::Infix, .. })) if *func == at.node => "%%",
            (Some(Expr::Fun { sugar: true, .. }), _) => "= assert false",
            _ => "(assert false)",
        };
        text.replace_range(std::ops::Range::<usize>::from(subject.span(at)), hole);
    }
    format!("{OPERATOR_HOLE}{text}")
}

/// Without blanks, and with the variables numbered in order, since weak ones are counted across a file.
fn canonical(ty: &str) -> String {
    let mut seen = Vec::new();
    let mut parts = ty.split('\'');
    let mut text = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let (name, rest) = part.split_at(part.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(part.len()));
        if !seen.contains(&name) {
            seen.push(name);
        }
        write!(text, "'{}{rest}", seen.iter().position(|&known| known == name).unwrap()).unwrap();
    }
    text.split_whitespace().collect()
}

/// Each top-level name that is not shadowed, and its type, in the order of the text.
fn values(text: &str, subject: &dyn Subject) -> Vec<(String, String)> {
    let mut values: Vec<(String, String)> = Vec::new();
    for id in (0..subject.item_count() as u32).map(ItemId) {
        let DeclKind::Let { bindings, .. } = &subject.item(id).decl.kind else { continue };
        let Pat::Var(name) = subject.item(id).pat(bindings[0].pat) else { continue };
        let ty =
            subject.types_of(&[], id, &[bindings[0].pat.node()]).remove(0).unwrap_or_else(|| panic!("{text}{name}"));
        values.retain(|(earlier, _)| earlier != name.as_str());
        values.push((name.to_string(), canonical(&ty.to_string())));
    }
    values
}

#[test]
fn inferred_types_are_the_compilers() {
    for seed in seeds(30) {
        let text = PRELUDE.to_owned() + &Generator::new(seed).definitions(12, 3);
        let signature = ocamlc(&text).unwrap_or_else(|complaint| panic!("{text}{complaint}"));
        let theirs = signature.split("\nval ").skip(1).filter_map(|value| value.split_once(" :"));
        let theirs: Vec<_> = theirs.map(|(name, ty)| (name.to_owned(), canonical(ty))).collect();
        let ours = typed(&text, |subject| {
            assert_eq!(subject.failing(), [], "{text}");
            values(&text, subject)
        });
        assert_eq!(ours, theirs, "{text}");
    }
}

#[test]
fn verdicts_are_the_compilers_and_it_accepts_every_source() {
    let mut rejected = 0;
    for seed in seeds(80) {
        let text = small(seed);
        let mended: Vec<String> = typed(&text, |subject| {
            assert_eq!(subject.failing().is_empty(), ocamlc(&text).is_ok(), "{text}");
            let found = typeblame_localize::localize(
                subject,
                &NoRepairs,
                Cost::Size.function(),
                &under(Cost::Size),
                &mut Cache::default(),
                &Cancel::default(),
            );
            let errors = found.unwrap().errors;
            assert_eq!(errors.is_empty(), subject.failing().is_empty(), "{text}");
            let each =
                errors.iter().enumerate().flat_map(|(index, error)| error.sources.iter().map(move |s| (index, s)));
            each.map(|(index, source)| {
                let chosen =
                    errors.iter().enumerate().map(|(i, error)| if i == index { source } else { &error.sources[0] });
                masked(&text, subject, &chosen.flat_map(|source| source.locations.clone()).collect::<Vec<_>>())
            })
            .collect()
        });
        rejected += usize::from(!mended.is_empty());
        let modules = mended.iter().enumerate().map(|(index, text)| format!("module M{index} = struct\n{text}end\n"));
        let all: String = modules.collect();
        ocamlc(&all).unwrap_or_else(|complaint| panic!("{text}\n{all}{complaint}"));
    }
    assert!(rejected * 3 > seeds(80).count(), "too few programs test anything");
}
