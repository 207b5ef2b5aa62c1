//! Names that nothing defines, and characters that only look like those of OCaml.

use syntax::{Edit, TextRange, TextSize, lookalike};
use types::{Namespace, Problem};

use crate::proposer::Proposer;
use crate::tree::{Site, Tokens, insertion};
use crate::{Cause, LocationKind, Repair, known};

/// `fold_left` for `List.fold_left`.
pub(super) fn missing_module(proposer: &mut Proposer, problem: &Problem, ranges: &[TextRange]) -> Option<()> {
    let Problem::Unbound { namespace: Namespace::Value, path, .. } = problem else { return None };
    let uses: Vec<Site> = ranges.iter().map(|&range| proposer.program.site_at(range)).collect::<Option<_>>()?;
    let is_plain_name =
        |site: &Site| site.name().is_some() && site.is_editable() && path.name.starts_with(char::is_lowercase);
    (uses.iter().all(is_plain_name) && uses.iter().any(|site| site.applied_in().is_some())).then_some(())?;
    for module in known::FORGOTTEN_MODULES {
        let cause = Cause::MissingModule { name: path.name, qualified: format!("{module}.{}", path.name) };
        let edits = uses.iter().map(|site| insertion(site.range().start(), format!("{module}.")));
        proposer.offer(Repair::at(uses[0], cause).with(edits));
    }
    Some(())
}

pub(super) fn spelling(proposer: &mut Proposer, problem: &Problem, ranges: &[TextRange]) -> Option<()> {
    let Problem::Unbound { path, similar, .. } = problem else { return None };
    let name_in = |&range: &TextRange| {
        let tokens = Tokens::of(proposer.program.text, range);
        // Each module before the name is two tokens with its dot.
        tokens.all().skip(2 * path.modules.len()).find(|token| token.text == path.name).map(|token| token.range)
    };
    let names: Vec<TextRange> = ranges.iter().map(name_in).collect::<Option<_>>()?;
    for &new in similar {
        let edits = names.iter().map(|&range| Edit { range, text: new.to_string() });
        proposer.offer(
            Repair::new(Cause::Spelling { old: path.name, new }, names[0], LocationKind::Expression).with(edits),
        );
    }
    Some(())
}

/// Replaces the character at a syntax error, and those like it in the rest of the definition.
pub(super) fn pasted(proposer: &mut Proposer, error: TextRange) -> Option<()> {
    let program = proposer.program;
    program.text[error].chars().next().and_then(lookalike)?;
    let rest = TextRange::new(error.start(), program.subject.item_span(program.item_at(error)?).end());
    let plain = |range: TextRange| {
        let character = program.text[range].chars().next()?;
        let (_, plain) = lookalike(character)?;
        Some(Edit { range: TextRange::at(range.start(), TextSize::of(character)), text: plain.to_owned() })
    };
    let edits: Vec<Edit> = Tokens::of(program.text, rest).all().filter_map(|token| plain(token.range)).collect();
    proposer.offer(
        Repair::new(Cause::PastedCharacters { count: edits.len() }, error, LocationKind::Declaration).with(edits),
    );
    Some(())
}
