//! Once an item is expanded, a re-check skips its inert parts. That must change no answer.

use std::process::Command;

use typeblame_types::{Conflict, ItemId, Loc, Probe, Shown, Subject};

use crate::support::{Checker, expressions};

/// What each of some holes leads to. The items are visited in order, so none is expanded by the way before its turn.
fn answers(subject: &dyn Subject) -> Vec<(Probe, Vec<Conflict>, Vec<Option<Shown>>)> {
    let is_large = |item: ItemId| subject.item(item).nodes.len() > 60;
    let holes = expressions(subject).into_iter().filter(|at| is_large(at.item)).step_by(7);
    let answer = |at: Loc| {
        let neighbour = [subject.item(at.item).node(at.node).parent.unwrap_or(at.node)];
        let conflicts = subject.recheck(&[at], &[]).conflicts;
        (subject.probe(&[at], &[], at), conflicts, subject.types_of(&[at], at.item, &neighbour))
    };
    holes.map(answer).collect()
}

#[test]
fn skipping_inert_parts_changes_no_answer() {
    let folder = String::from_utf8(Command::new("ocamlc").arg("-where").output().unwrap().stdout).unwrap();
    let mut checker = Checker::new();
    for name in ["arg", "set", "filename", "printexc", "weak"] {
        let text = std::fs::read_to_string(format!("{}/{name}.ml", folder.trim())).unwrap();
        let text = text.replace("+ 1)", "+ 1.)").replace("Empty -> false", "Empty -> 0");
        let whole = checker.subject(&text, answers);
        let (skipping, spared) = checker.subject(&text, |subject| {
            subject.recheck(&[], &subject.own_items());
            (answers(subject), subject.spared_nodes())
        });
        assert!(spared > 0, "nothing of {name} was skipped");
        assert!(whole.len() > 20, "{name}");
        whole.iter().zip(&skipping).for_each(|(whole, skipping)| assert_eq!(whole, skipping, "{name}"));
    }
}
