//! A call with its types, and why its function does not fit it.

use std::ops::Range;
use std::rc::Rc;

use syntax::Name;
use syntax::ast::{Arg, Expr, Fixity, Label};
use types::{Probe, Shape, Shown, Substitution};

use crate::shapes::{self, Parameter, is, is_format, is_function};
use crate::tree::Site;

/// Calls with more arguments have too many arrangements.
const MOST_ARGUMENTS: usize = 8;

pub(crate) static UNKNOWN: Shown = Shown { shape: Shape::Unknown, abbreviation: None };

pub enum Misfit {
    Argument {
        index: usize,
        takes: Shown,
        given: Shown,
    },
    TooManyArguments,
    NoSuchLabel(Label),
    /// `returns` is a function when arguments are missing.
    Result {
        returns: Shown,
        wanted: Shown,
    },
}

/// Compares a function's type with the one that a call with `args` needs of it.
pub fn misfit(function: &Shown, needed: &Shown, args: &[Arg]) -> Option<Misfit> {
    let (mut params, result) = (shapes::parameters(function), shapes::result(function));
    let mut solution = Substitution::default();
    let mut rest = needed;
    for (index, arg) in args.iter().enumerate() {
        let Shape::Arrow(_, given, after) = &rest.shape else { return None };
        rest = after;
        let Some(position) = parameter_for(&params, arg.label) else {
            let result = solution.apply(result);
            return match arg.label {
                _ if result.is_open() || is_function(&result) => None,
                Label::None => Some(Misfit::TooManyArguments),
                label => Some(Misfit::NoSuchLabel(label)),
            };
        };
        let takes = params.remove(position).ty;
        let given = as_passed(given, solution.resolve(takes));
        if solution.unify(given, takes).is_err() {
            return Some(Misfit::Argument { index, takes: solution.apply(takes), given: solution.apply(given) });
        }
    }
    let required = params.into_iter().rev().filter(Parameter::is_required);
    let returns = required.fold(solution.apply(result), |result, Parameter { label, ty }| {
        Shape::Arrow(label, Box::new(solution.apply(ty)), Box::new(result)).into()
    });
    let wanted = solution.apply(rest);
    let differ = Substitution::default().unify(&returns, &wanted).is_err();
    differ.then_some(Misfit::Result { returns, wanted })
}

/// A function that is passed for one without labels loses the optional parameters that it starts with.
fn as_passed<'t>(mut given: &'t Shown, takes: &Shown) -> &'t Shown {
    while let (Shape::Arrow(Label::Optional(_), _, rest), Shape::Arrow(Label::None, ..)) = (&given.shape, &takes.shape)
    {
        given = rest;
    }
    given
}

/// The parameter that an argument with this label fills.
fn parameter_for(params: &[Parameter], label: Label) -> Option<usize> {
    params.iter().position(|param| label_name(param.label) == label_name(label)).or_else(|| {
        // A total application may leave its labels out.
        params.iter().position(|param| label == Label::None && matches!(param.label, Label::Named(_)))
    })
}

pub fn label_name(label: Label) -> Option<Name> {
    match label {
        Label::None => None,
        Label::Named(name) | Label::Optional(name) => Some(name),
    }
}

/// `~name` or `?name`, as a call writes it.
pub fn written(label: Label) -> Option<String> {
    match label {
        Label::None => None,
        Label::Named(name) => Some(format!("~{name}")),
        Label::Optional(name) => Some(format!("?{name}")),
    }
}

/// `f a b`, with the type that `f` has and the one that the call needs.
pub struct Call<'a> {
    pub site: Site<'a>,
    pub callee: Site<'a>,
    /// All its arguments.
    pub written: &'a [Arg],
    /// Those without a label.
    pub args: Vec<Site<'a>>,
    /// The function does not fit this call.
    pub is_at_fault: bool,
    probe: Rc<Probe>,
}

impl<'a> Call<'a> {
    /// `probe` looks into the function.
    pub fn new(site: Site<'a>, probe: impl FnOnce(Site<'a>) -> Option<Rc<Probe>>) -> Option<Self> {
        let Expr::Apply { func, args, fixity: Fixity::Call } = site.expr() else { return None };
        let callee = Some(site.to(*func)).filter(|_| args.len() <= MOST_ARGUMENTS)?;
        let probe = probe(callee)?;
        Some(Self {
            site,
            callee,
            written: args,
            args: args.iter().filter(|arg| arg.label == Label::None).map(|arg| site.to(arg.value)).collect(),
            is_at_fault: misfit(&probe.has, &probe.wanted, args).is_some(),
            probe,
        })
    }

    pub(crate) fn probe(&self) -> &Probe {
        &self.probe
    }

    pub fn function(&self) -> &Shown {
        &self.probe.has
    }

    /// The types of the function's parameters that have no label.
    pub fn positional(&self) -> Vec<&Shown> {
        let params = shapes::parameters(self.function()).into_iter();
        params.filter(|param| param.label == Label::None).map(|param| param.ty).collect()
    }

    /// The type of each of [`Self::written`], and then the type that is needed of the result.
    fn needs(&self) -> impl Iterator<Item = &Shown> {
        let mut rest = &self.probe.wanted;
        (0..=self.written.len()).map(move |index| match &rest.shape {
            _ if index == self.written.len() => rest,
            Shape::Arrow(_, arg, after) => {
                rest = after;
                arg
            }
            _ => {
                rest = &UNKNOWN;
                rest
            }
        })
    }

    /// The types of [`Self::args`].
    pub fn types(&self) -> Vec<&Shown> {
        self.needs().zip(self.written).filter(|(_, arg)| arg.label == Label::None).map(|(ty, _)| ty).collect()
    }

    /// The type that is needed of the result.
    pub fn needed(&self) -> &Shown {
        self.needs().last().unwrap_or(&UNKNOWN)
    }

    /// Whether the call could be well typed with arguments of these types.
    pub(crate) fn accepts(&self, args: &[&Shown]) -> bool {
        let mut solution = Substitution::default();
        applied(&mut solution, self.function(), args).is_some_and(|result| {
            let is_labelled = matches!(result.shape, Shape::Arrow(Label::Named(_) | Label::Optional(_), ..));
            is_labelled || solution.unify(result, self.needed()).is_ok()
        })
    }

    /// The same, with the arguments in `range` replaced.
    pub(crate) fn accepts_with(&self, range: Range<usize>, new: &[&Shown]) -> bool {
        let types = self.types();
        self.accepts(&[&types[..range.start], new, &types[range.end..]].concat())
    }

    /// The positions at which one more argument would make the call fit, the last first.
    pub fn gaps(&self) -> Vec<usize> {
        let positions = (0..=self.args.len()).rev().filter(|_| self.positional().len() > self.args.len());
        positions.filter(|&at| self.accepts_with(at..at, &[&UNKNOWN])).collect()
    }

    /// The type of an argument that is put in at one of the [`Self::gaps`], as the others and the result fix it.
    pub(crate) fn parameter_type(&self, position: usize) -> Shown {
        let (mut solution, mut types) = (Substitution::default(), self.types());
        types.insert(position, &UNKNOWN);
        if let Some(result) = applied(&mut solution, self.function(), &types) {
            _ = solution.unify(result, self.needed());
        }
        solution.apply(self.positional()[position])
    }

    /// The labelled parameters that the function needs and is not given, if that is why it does not fit.
    pub(crate) fn missing_labels(&self) -> Vec<Parameter<'_>> {
        let is_given = |label| self.written.iter().any(|arg| label_name(arg.label) == label_name(label));
        let is_awaited = |label| shapes::parameters(self.needed()).iter().any(|param| param.label == label);
        let mut params = shapes::parameters(self.function());
        params.retain(|param| {
            matches!(param.label, Label::Named(_))
                && self.is_at_fault
                && !is_given(param.label)
                && !is_awaited(param.label)
        });
        params
    }

    /// Whether the function has a parameter for each label that is written.
    pub fn knows_labels(&self) -> bool {
        let params = shapes::parameters(self.function());
        self.written.iter().all(|arg| arg.label == Label::None || parameter_for(&params, arg.label).is_some())
    }

    /// Whether the function takes a format, which says what the arguments after it are.
    pub fn has_format(&self) -> bool {
        shapes::parameters(self.function()).iter().any(|param| is_format(param.ty))
    }

    /// The argument before the one at `index`, or else the function.
    pub(crate) fn before(&self, index: usize) -> Site<'a> {
        index.checked_sub(1).map_or(self.callee, |previous| self.args[previous])
    }
}

/// The result of giving a function unlabelled arguments of these types, if it takes them.
pub(crate) fn applied<'t>(
    solution: &mut Substitution<'t>,
    function: &'t Shown,
    args: &[&'t Shown],
) -> Option<&'t Shown> {
    let mut rest = function;
    for arg in args {
        rest = solution.resolve(rest);
        while let Shape::Arrow(Label::Named(_) | Label::Optional(_), _, result) = &rest.shape {
            rest = solution.resolve(result);
        }
        match &rest.shape {
            // A string literal is a format where one is needed.
            Shape::Arrow(_, param, result) if is_format(param) && is(arg, "string") => rest = result,
            Shape::Arrow(_, param, result) => rest = solution.unify(param, arg).ok().map(|()| &**result)?,
            _ => return rest.is_open().then_some(&UNKNOWN),
        }
    }
    Some(rest)
}
