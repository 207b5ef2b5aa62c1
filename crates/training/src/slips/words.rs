//! Slips that put one word for another.

use std::collections::BTreeSet;

use fastrand::Rng;
use syntax::ast::{Constant, Expr, Pat, TypeExpr};

use super::site::SlipSite;

/// Each operator, and those that are written for it.
const OPERATORS: &[(&str, &[&str])] = &[
    ("+", &["+.", "+.", "+.", "^", "@"]),
    ("-", &["-."]),
    ("*", &["*."]),
    ("/", &["/."]),
    ("+.", &["+"]),
    ("-.", &["-"]),
    ("*.", &["*", "**"]),
    ("/.", &["/"]),
    ("^", &["@", "@", "+"]),
    ("@", &["^", "^", "+"]),
    (":=", &["="]),
    ("&&", &["+", "land"]),
    ("||", &["+", "lor"]),
    ("land", &["&&"]),
    ("lor", &["||"]),
    ("|>", &["@@"]),
];

/// Functions of the standard library that are taken for one another.
const CONFUSED: &[&[&str]] = &[
    &["List.map", "List.iter", "List.filter", "Array.map"],
    &["List.length", "Array.length", "String.length"],
    &["List.hd", "List.tl"],
    &["List.mem", "List.exists", "List.assoc", "List.find"],
    &["Array.iter", "Array.iteri", "List.iter"],
    &["Hashtbl.find", "Hashtbl.find_opt", "Hashtbl.mem"],
    &["Printf.printf", "Printf.sprintf"],
    &["print_string", "print_int", "print_float", "print_char"],
    &["string_of_int", "int_of_string", "float_of_int", "int_of_float"],
    &["fst", "snd"],
    &["raise", "failwith"],
];

pub fn near_name(site: SlipSite<'_>, rng: &mut Rng) -> Option<String> {
    site.name()?;
    site.nearby(rng, SlipSite::name).map(str::to_owned)
}

pub fn library_name(site: SlipSite<'_>, rng: &mut Rng) -> Option<String> {
    let name = site.name()?;
    rng.choice(*CONFUSED.iter().find(|names| names.contains(&name))?).map(|&other| other.to_owned())
}

/// Another value of the same module that the file names.
pub fn sibling(site: SlipSite<'_>, rng: &mut Rng) -> Option<String> {
    let name = site.name()?;
    let (module, file) = (&name[..=name.rfind('.')?], site.file());
    let is_in_name = |char: char| char.is_ascii_alphanumeric() || "_'".contains(char);
    let value = |(start, _): (usize, &str)| file[start + module.len()..].split(|char| !is_in_name(char)).next();
    let values: BTreeSet<&str> =
        file.match_indices(module).filter_map(value).filter(|value| value.starts_with(char::is_lowercase)).collect();
    Some(format!("{module}{}", rng.choice(values)?))
}

pub fn drop_qualifier(site: SlipSite<'_>, _: &mut Rng) -> Option<String> {
    Some(site.name()?.rsplit_once('.')?.1.to_owned())
}

/// A letter is left out, doubled, or exchanged with the one before it.
pub fn misspelling(site: SlipSite<'_>, rng: &mut Rng) -> Option<String> {
    let name = site.name().filter(|name| name.is_ascii())?;
    let second = name.rfind('.').map_or(1, |dot| dot + 2);
    let (mut letters, at) = (Vec::from(name), rng.choice(second..name.len()).filter(|_| second + 2 < name.len())?);
    match rng.u8(..3) {
        0 => _ = letters.remove(at),
        1 => letters.insert(at, letters[at]),
        _ => letters.swap(at - 1, at),
    }
    String::from_utf8(letters).ok()
}

pub fn literal(site: SlipSite<'_>, rng: &mut Rng) -> Option<String> {
    let text = site.text();
    let quoted = format!("\"{}\"", text.trim_matches('\''));
    let float = format!("{text}.");
    let others: &[&str] = match (site.expr(), site.pat()) {
        (Expr::Constant(constant), _) | (_, Pat::Constant(constant)) => match constant {
            Constant::Int => &[&quoted, &quoted, &quoted, &float, &float, "true", "[]"],
            Constant::Float => &["1"],
            Constant::Char => &[&quoted],
            Constant::String(_) => &["0", "0", "' '", "[]"],
            _ => &[],
        },
        // These are far more common than the constants, and would crowd them out.
        _ if rng.u8(..4) > 0 => &[],
        _ => match text {
            "true" | "false" => &["0", "()"],
            "[]" => &["0", "\"\"", "None", "()"],
            "()" => &["0", "[]", "false"],
            "None" => &["[]", "false"],
            _ => &[],
        },
    };
    rng.choice(others).map(|&other| other.to_owned())
}

pub fn operator(site: SlipSite<'_>, rng: &mut Rng) -> Option<String> {
    let (_, others) = OPERATORS.iter().find(|(operator, _)| *operator == site.text())?;
    rng.choice(*others).map(|&other| other.to_owned())
}

pub fn constructor(site: SlipSite<'_>, rng: &mut Rng) -> Option<String> {
    let name = |site: SlipSite<'_>| match (site.expr(), site.pat()) {
        (Expr::Construct { name, .. }, _) | (_, Pat::Construct { name, .. }) => Some(site.place(name.span)),
        _ => None,
    };
    let declared =
        |site: SlipSite<'_>| name(site).filter(|name| site.slice(name.clone()).starts_with(char::is_uppercase));
    site.with(&[(declared(site)?, site.slice(site.nearby(rng, declared)?))])
}

pub fn field(site: SlipSite<'_>, rng: &mut Rng) -> Option<String> {
    let name = |site: SlipSite<'_>| match site.expr() {
        Expr::Field { field, .. } => Some(site.place(field.span)),
        _ => None,
    };
    site.with(&[(name(site)?, site.slice(site.nearby(rng, name)?))])
}

pub fn annotation(site: SlipSite<'_>, rng: &mut Rng) -> Option<String> {
    site.annotates().then(|| other_type(site, rng))?
}

pub fn other_type(site: SlipSite<'_>, rng: &mut Rng) -> Option<String> {
    let TypeExpr::Constr { args, .. } = site.type_expr() else { return None };
    Some(match (&args[..], rng.u8(..3)) {
        ([inner], 0 | 1) => site.at(*inner).enclosed_text().to_owned(),
        (_, 0) => if site.text() == "int" { "float" } else { "int" }.to_owned(),
        _ => format!("{} list", site.text()),
    })
}
