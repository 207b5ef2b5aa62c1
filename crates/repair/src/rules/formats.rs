//! Formats, and the functions that print by them.

use syntax::Edit;
use syntax::ast::{Expr, Fixity, Label};
use types::{Conflict, Shown};

use crate::call::Call;
use crate::proposer::{Proposer, Suspect};
use crate::shapes::{is, is_format};
use crate::tree::Site;
use crate::{Cause, Repair, format, known};

/// A type that a format can print.
struct Printable {
    ty: &'static str,
    /// Its conversions, the usual one first.
    letters: &'static str,
}

const PRINTABLE: [Printable; 5] = [
    Printable { ty: "int", letters: "diuxXo" },
    Printable { ty: "float", letters: "fFeEgG" },
    Printable { ty: "string", letters: "sS" },
    Printable { ty: "char", letters: "cC" },
    Printable { ty: "bool", letters: "bB" },
];

/// A string literal with a name, which makes it no format.
pub(super) fn variable(proposer: &mut Proposer, &Suspect { site, ref wanted, .. }: &Suspect) {
    let literal = site.definition().unwrap_or(site);
    if is_format(wanted) && literal.bound_to().is_some() && literal.is_string() {
        proposer.rewrite(Cause::StringForFormat, literal, [literal.pass_to(known::TO_FORMAT)]);
    }
}

/// `%d` for `%s`, and the like.
pub(super) fn conversions<'a>(proposer: &mut Proposer<'a>, call: &Call<'a>) {
    let Some(index) = call.args.iter().position(|arg| arg.is_string()).filter(|_| call.has_format()) else { return };
    // The type of a parameter is known from the uses of its function.
    let mut type_of = |arg: Site<'a>, ty: &Shown| {
        ty.is_open().then(|| proposer.probe(arg)).flatten().map_or(ty.clone(), |probe| probe.has.clone())
    };
    let (literal, types) =
        (call.args[index], call.args.iter().zip(call.types()).map(|(&arg, ty)| type_of(arg, ty)).collect::<Vec<_>>());
    // Any other conversion may take several arguments, which leaves those after it unknown.
    let plain = format::conversions(literal.text())
        .take_while(|conversion| PRINTABLE.iter().any(|printable| printable.letters.contains(conversion.letter)));
    let edits = plain.zip(&types[index + 1..]).filter_map(|(conversion, ty)| {
        let letters = PRINTABLE.iter().find(|printable| is(ty, printable.ty))?.letters;
        let range = conversion.range + literal.range().start();
        (!letters.contains(conversion.letter)).then(|| Edit { range, text: format!("%{}", &letters[..1]) })
    });
    proposer.rewrite(Cause::FormatConversion, literal, edits);
}

fn has_printer(literal: &Site) -> bool {
    format::conversions(literal.text()).any(|conversion| conversion.letter == 'a')
}

/// A `%a` takes a printer and its value apart, and gives the printer its output itself.
pub(super) fn applied_printers(proposer: &mut Proposer, site: Site) -> Option<()> {
    let args = arguments(site);
    let index = args.iter().position(|arg| arg.is_string() && has_printer(arg))?;
    let letters: Vec<char> = format::conversions(args[index].text()).map(|conversion| conversion.letter).collect();
    let taken = letters.len() + letters.iter().filter(|&&letter| letter == 'a').count();
    let (mut rest, mut edits) = (args[index + 1..].iter(), Vec::new());
    let is_short = rest.len() < taken;
    let is_output = |own: Site| {
        let is_given = own.binder().is_some() && own.binder() == args[0].binder();
        is_given || known::OUTPUTS.iter().any(|name| own.is_standard(name))
    };
    for letter in letters {
        let arg = *rest.next()?;
        let (value, mut before) = match &arguments(arg)[..] {
            _ if letter != 'a' => continue,
            [before @ .., output, value] if is_output(*output) => (*value, before.to_vec()),
            [before @ .., value] if is_short => (*value, before.to_vec()),
            _ => {
                rest.next();
                continue;
            }
        };
        before.insert(0, arg.callee()?);
        let printer = before.iter().map(|part| part.as_argument()).collect::<Vec<_>>().join(" ");
        let printer = if before.len() > 1 { format!("({printer})") } else { printer };
        edits.push(arg.edit(arg.outer(), &format!("{printer} {}", value.as_argument())));
    }
    proposer.rewrite(Cause::AppliedPrinter, site, edits);
    Some(())
}

/// Those of a call without labels. Any other node has none.
fn arguments(call: Site) -> Vec<Site> {
    match call.expr() {
        Expr::Apply { args, fixity: Fixity::Call, .. } if args.iter().all(|arg| arg.label == Label::None) => {
            args.iter().map(|arg| call.to(arg.value)).collect()
        }
        _ => Vec::new(),
    }
}

/// `sprintf` for `asprintf`, or `Printf` for `Format`, with a `%a`.
pub(super) fn printers(proposer: &mut Proposer, conflict: &Conflict) {
    for callee in proposer
        .core(conflict)
        .filter(|site| site.is_string())
        .filter(has_printer)
        .filter_map(|literal| literal.parent()?.callee())
    {
        if let Some(new) = callee.standard_name().and_then(|name| known::with_formatter(&name)) {
            let cause = Cause::PrinterNeedsFormatter { old: callee.text().to_owned(), new };
            proposer.offer(Repair::at(callee, cause).with([callee.edit(callee.range(), new)]));
        }
    }
}
