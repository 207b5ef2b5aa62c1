//! One slip that OCaml reads as something else, so that names are unbound and several things go wrong.

use syntax::ast::{DeclKind, Expr, ExprId, Label, NodeKind, Pat, Path, RowBound, TypeExpr};
use syntax::{Edit, TextRange, TextSize};
use types::{Namespace, Problem, Reference, TypeRule};

use crate::proposer::Proposer;
use crate::tree::{Site, insertion, line_of};
use crate::{Cause, LocationKind, Repair};

const MOST_FAULTS: usize = 40;
/// How far above an unbound name the record is whose field it was meant to be.
const RECORD_DEPTH: usize = 4;

pub(super) fn propose(proposer: &mut Proposer) {
    let program = proposer.program;
    for (range, problem) in program.faults.iter().take(MOST_FAULTS) {
        match problem {
            Problem::Unbound { namespace: Namespace::Constructor, .. } => {
                program.site_at(*range).and_then(|site| capital(proposer, site));
            }
            Problem::Unbound { namespace: Namespace::Value, .. } => {
                let Some(site) = program.site_at(*range) else { continue };
                site.outwards().take(RECORD_DEPTH).for_each(|site| _ = record_commas(proposer, site));
                label_with_type(proposer, site);
                record_colons(proposer, site);
                foreign_sign(proposer, site);
            }
            Problem::Unbound { namespace: Namespace::Type, .. } => {
                program.site_at(*range).and_then(|site| record_colons(proposer, site));
            }
            Problem::Type(TypeRule::Cyclic(_)) => _ = nonrec(proposer, *range),
            Problem::Type(TypeRule::UnboundVariable) => _ = open_row(proposer, *range),
            _ => {}
        }
    }
    for conflict in proposer.conflicts.iter().filter(|conflict| matches!(conflict.problem, Problem::MissingFields(_))) {
        program.failure(conflict).and_then(|site| record_commas(proposer, site));
    }
}

/// `let Steps n = …`
fn capital(proposer: &mut Proposer, site: Site) -> Option<()> {
    let (Pat::Construct { name: path, .. }, _) = (site.pat(), site.binding()?) else { return None };
    let new = path.name.get(..1)?.to_lowercase() + &path.name[1..];
    let rename = |site: Site| match &site.node().kind {
        NodeKind::Expr(Expr::Construct { name, .. }) | NodeKind::Pat(Pat::Construct { name, .. }) => {
            let is_meant = name.name == path.name
                && name.modules.is_empty()
                && !matches!(site.reference(), Some(Reference::Constructor { .. }));
            is_meant.then(|| Edit { range: site.absolute(name.span), text: new.clone() })
        }
        _ => None,
    };
    let edits: Vec<Edit> = proposer.program.sites().filter_map(rename).collect();
    let repair = Repair::new(Cause::Capital { old: path.name, new }, site.absolute(path.span), LocationKind::Pattern);
    proposer.offer(repair.with(edits));
    Some(())
}

/// `{ a = 1, b = 2 }`
fn record_commas(proposer: &mut Proposer, site: Site) -> Option<()> {
    let Expr::Record { fields, .. } = site.expr() else { return None };
    let starts_like_field = |part: Site| {
        let innermost = std::iter::successors(part.infix(), |operation| operation.left.infix()).last();
        innermost
            .is_some_and(|first| first.left.name().is_some() && first.operator.name().is_some_and(|name| name == "="))
    };
    let mut edits = Vec::new();
    for value in fields.iter().map(|&(_, value)| site.to(value)).filter(|value| !value.is_parenthesized()) {
        for pair in value.tuple_parts().unwrap_or_default().windows(2).filter(|pair| starts_like_field(pair[1])) {
            edits.extend(pair[0].respell_gap(pair[1], ",", ";"));
        }
    }
    proposer.offer(Repair::new(Cause::RecordCommas, edits.first()?.range, LocationKind::Expression).with(edits));
    Some(())
}

/// `{ a: x; b: y }`, where `x` and `y` are read as types.
fn record_colons(proposer: &mut Proposer, site: Site) -> Option<()> {
    let record = site.outwards().take(RECORD_DEPTH).find(|outer| matches!(outer.expr(), Expr::Record { .. }))?;
    let Expr::Record { fields, .. } = record.expr() else { return None };
    let colon = |&(ref path, value): &(Path, ExprId)| {
        let is_pun =
            matches!(record.to(value).expr(), Expr::Constraint { expr, .. } if record.to(*expr).node().synthetic);
        let (name, tokens) = (record.absolute(path.span), record.tokens());
        let colon = tokens.after(name.end()).next().filter(|token| is_pun && token.text == ":")?.range;
        Some(Edit { range: colon, text: if colon.start() == name.end() { " =" } else { "=" }.to_owned() })
    };
    let edits: Vec<Edit> = fields.iter().filter_map(colon).collect();
    proposer.offer(
        Repair::new(Cause::ForeignSyntax { old: ":", new: "=" }, edits.first()?.range, LocationKind::Expression)
            .with(edits),
    );
    Some(())
}

/// `x => x + 1`, and `// …` after some code.
fn foreign_sign(proposer: &mut Proposer, sign: Site) -> Option<()> {
    let (text, range, left) = (proposer.program.text, sign.range(), sign.parent()?.infix()?.left);
    let (cause, edits) = match sign.text() {
        "=>" => (
            Cause::ForeignSyntax { old: "… => …", new: "fun … -> …" },
            vec![insertion(left.outer().start(), "fun "), sign.edit(range, "->")],
        ),
        "//" => {
            let rest = text[TextRange::new(range.end(), line_of(text, range.end()).end())].trim_end();
            let range = TextRange::new(range.start(), range.end() + TextSize::of(rest));
            // One operand would be a division.
            (rest.split_whitespace().count() > 1).then_some(())?;
            (Cause::ForeignSyntax { old: "// …", new: "(* … *)" }, vec![Edit { range, text: format!("(*{rest} *)") }])
        }
        _ => return None,
    };
    proposer.offer(Repair::new(cause, range, LocationKind::Expression).with(edits));
    Some(())
}

/// `~depth:int` for `~(depth : int)`.
fn label_with_type(proposer: &mut Proposer, used: Site) -> Option<()> {
    let label = used.name()?;
    let function = used
        .outwards()
        .find(|outer| matches!(*outer.expr(), Expr::Fun { label: own, .. } if own == Label::Named(label)))?;
    let (range, bound) = (function.parameter()?, function.parameter_pattern()?.name()?);
    let edit = Edit { range, text: format!("~({label} : {bound})") };
    proposer.offer(Repair::new(Cause::LabelWithType { label, bound }, range, LocationKind::Pattern).with([edit]));
    Some(())
}

/// `type t = t`
fn nonrec(proposer: &mut Proposer, fault: TextRange) -> Option<()> {
    let cyclic = proposer
        .declarations()
        .types()
        .find(|ty| !ty.declared.home.is_in_interface() && ty.declared.home.range(ty.decl.name.span) == fault)?;
    let (home, group, name) = (cyclic.declared.home, cyclic.declared.decl, cyclic.decl.name);
    let is_itself =
        |node| matches!(home.item.as_type(node), Some(TypeExpr::Constr { name: own, .. }) if own.name == name.name);
    let is_recursive = matches!(group.kind, DeclKind::Types { recursive: true, .. });
    (is_recursive && home.item.subtree(cyclic.decl.manifest?).any(is_itself)).then_some(())?;
    let keyword = home.tokens(group.span).find(home.range(group.span), "type")?;
    let repair = Repair::in_declaration(home, name.span, Cause::MissingNonrec { name: name.name });
    proposer.offer(repair.with([insertion(keyword.end(), " nonrec")]));
    Some(())
}

/// ``type t = [> `A ]``
fn open_row(proposer: &mut Proposer, fault: TextRange) -> Option<()> {
    let program = proposer.program;
    let sites = program.sites_of(program.item_at(fault)?);
    let rows: Vec<Site> = sites
        .filter(|site| matches!(site.type_expr(), Some(TypeExpr::Variant { bound: RowBound::AtLeast, .. })))
        .collect();
    let edits =
        rows.iter().map(|row| Some(Edit { range: row.tokens().find(row.range(), "[>")?, text: "[".to_owned() }));
    proposer.offer(Repair::at(*rows.first()?, Cause::OpenRowInType).with(edits.collect::<Option<Vec<_>>>()?));
    Some(())
}
