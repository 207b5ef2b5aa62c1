//! Coarse views of types, and the typical edits that would make one fit another.

use syntax::ast::Label;
use types::{Discord, Problem, Shape, Shown, Substitution};

use crate::categories;

categories! {
    /// The outermost constructor of a type. All that users declare is one category.
    Outermost { Var, Unknown, Function, Tuple, Int, Float, Text, Bool, Unit, List, Option, Ref, Array, Format, Declared }
}

categories! {
    Trouble { Mismatch, Circular, NotAFunction, TooManyArguments, Label, Arity, NotInType, Signature, Other }
}

categories! {
    /// The first typical edit that turns a value of one type into one of another.
    TypicalEdit {
        Fits, Number, SwapArguments, Tupled, Curried, DropArgument, InsertArgument, OtherResult, AddArguments,
        AddParameters, Deref, WrapList, UnwrapList, Wrap, Unwrap, Project, Pair, SwapComponents, Resize, Convert, None,
    }
}

/// How many parameters or components the edits permute.
const WIDEST: usize = 8;

pub fn head(ty: &Shown) -> Outermost {
    match &ty.shape {
        Shape::Var(_) => Outermost::Var,
        Shape::Unknown => Outermost::Unknown,
        Shape::Arrow(..) => Outermost::Function,
        Shape::Tuple(_) => Outermost::Tuple,
        Shape::Constr { name, declared, .. } if declared.is_builtin => match name.as_str() {
            "int" | "int32" | "int64" | "nativeint" => Outermost::Int,
            "float" => Outermost::Float,
            "string" | "bytes" | "char" => Outermost::Text,
            "bool" => Outermost::Bool,
            "unit" => Outermost::Unit,
            "list" => Outermost::List,
            "option" => Outermost::Option,
            "ref" => Outermost::Ref,
            "array" => Outermost::Array,
            "format6" => Outermost::Format,
            _ => Outermost::Declared,
        },
        Shape::Constr { .. } | Shape::Row(_) | Shape::Other { .. } => Outermost::Declared,
    }
}

pub fn trouble(problem: &Problem) -> Trouble {
    match problem {
        Problem::Mismatch { parts, .. } if parts.discord == Discord::Circular => Trouble::Circular,
        Problem::Mismatch { .. } => Trouble::Mismatch,
        Problem::TooManyArguments { func } if head(func) == Outermost::Function => Trouble::TooManyArguments,
        Problem::TooManyArguments { .. } => Trouble::NotAFunction,
        Problem::NoSuchLabel { .. } => Trouble::Label,
        Problem::ConstructorArity { .. } => Trouble::Arity,
        Problem::NotInType { .. } => Trouble::NotInType,
        Problem::Signature { .. } => Trouble::Signature,
        _ => Trouble::Other,
    }
}

fn parts(ty: &Shown) -> Vec<&Shown> {
    ty.parts().collect()
}

/// The number of constructors in a type: how much it says.
pub fn size(ty: &Shown) -> usize {
    usize::from(!ty.is_open()) + ty.parts().map(size).sum::<usize>()
}

/// How often a variable stands in a type.
pub fn variables(ty: &Shown) -> usize {
    usize::from(ty.is_open()) + ty.parts().map(variables).sum::<usize>()
}

/// A type seen as a function of its unlabelled parameters.
pub(super) struct Arrows<'a> {
    pub(super) params: Vec<&'a Shown>,
    /// What is left after none, one, … of `params`.
    rests: Vec<&'a Shown>,
}

impl<'a> Arrows<'a> {
    pub(super) fn of(mut ty: &'a Shown) -> Self {
        let mut signature = Self { params: Vec::new(), rests: vec![ty] };
        while let Shape::Arrow(label, param, result) = &ty.shape
            && signature.params.len() < WIDEST
        {
            ty = result;
            if *label != Label::None {
                signature.rests.pop();
            } else {
                signature.params.push(param);
            }
            signature.rests.push(ty);
        }
        signature
    }

    pub(super) fn result(&self) -> &'a Shown {
        self.rests[self.params.len()]
    }

    /// Whether the function takes `args`, of which `None` is any value, and then gives `result`.
    fn accepts(&self, args: &[Option<&'a Shown>], result: Option<&'a Shown>) -> bool {
        let Some(&rest) = self.rests.get(args.len()) else { return false };
        let given = self.params.iter().zip(args).filter_map(|(&param, &arg)| Some((param, arg?)));
        all_fit(given.chain(result.map(|result| (rest, result))))
    }

    /// How many of the first parameters disagree with those of `other`, each on its own.
    pub(super) fn disagreements(&self, other: &Self) -> usize {
        self.params.iter().zip(&other.params).filter(|(has, wanted)| !has.fits(wanted)).count()
    }
}

fn all_fit<'a>(pairs: impl IntoIterator<Item = (&'a Shown, &'a Shown)>) -> bool {
    Substitution::apart().unifies(pairs)
}

pub(super) fn edit(has: &Shown, wanted: &Shown) -> TypicalEdit {
    if has.fits(wanted) {
        return TypicalEdit::Fits;
    }
    let (function, call) = (Arrows::of(has), Arrows::of(wanted));
    let gives = |signature: &Arrows<'_>, ty| {
        signature.rests[1..].iter().any(|rest| head(rest) != Outermost::Var && rest.fits(ty))
    };
    call_edit(&function, &call)
        .or_else(|| gives(&function, wanted).then_some(TypicalEdit::AddArguments))
        .or_else(|| gives(&call, has).then_some(TypicalEdit::AddParameters))
        .unwrap_or_else(|| value_edit(has, wanted))
}

/// The edit to the arguments of `call` that makes `function` take them.
fn call_edit<'a>(function: &Arrows<'a>, call: &Arrows<'a>) -> Option<TypicalEdit> {
    let (first, given) = (*function.params.first()?, *call.params.first()?);
    let args: Vec<Option<&Shown>> = call.params.iter().copied().map(Some).collect();
    let works = |change: &dyn Fn(&mut Vec<Option<&'a Shown>>)| {
        let mut args = args.clone();
        change(&mut args);
        function.accepts(&args, Some(call.result()))
    };
    let count = args.len();
    let components = |ty: &'a Shown| if head(ty) == Outermost::Tuple { parts(ty) } else { Vec::new() };
    let is_number = |ty| matches!(head(ty), Outermost::Int | Outermost::Float);
    let edit = if (0..count).any(|i| (0..i).any(|j| works(&|args| args.swap(i, j)))) {
        TypicalEdit::SwapArguments
    } else if components(first).len() == count
        && all_fit(components(first).into_iter().zip(call.params.iter().copied()))
    {
        TypicalEdit::Tupled
    } else if count == 1
        && head(given) == Outermost::Tuple
        && works(&|args| *args = parts(given).into_iter().map(Some).collect())
    {
        TypicalEdit::Curried
    } else if (0..=count).any(|i| works(&|args| args.insert(i, None))) {
        TypicalEdit::InsertArgument
    } else if (0..count).any(|i| works(&|args| _ = args.remove(i))) {
        TypicalEdit::DropArgument
    } else if function.accepts(&args, None) {
        TypicalEdit::OtherResult
    } else if is_number(first) && call.params.iter().all(|&ty| is_number(ty) && head(ty) != head(first)) {
        TypicalEdit::Number
    } else {
        return None;
    };
    Some(edit)
}

fn value_edit(has: &Shown, wanted: &Shown) -> TypicalEdit {
    let (inside, expected) = (parts(has), parts(wanted));
    let unwraps = inside.iter().take(WIDEST).any(|part| part.fits(wanted));
    let wraps = expected.iter().take(WIDEST).any(|part| has.fits(part));
    match (head(has), head(wanted)) {
        (Outermost::Int, Outermost::Float) | (Outermost::Float, Outermost::Int) => TypicalEdit::Number,
        (Outermost::Tuple, Outermost::Tuple) if inside.len() != expected.len() => TypicalEdit::Resize,
        (Outermost::Tuple, Outermost::Tuple) if all_fit(inside.into_iter().rev().zip(expected)) => {
            TypicalEdit::SwapComponents
        }
        (Outermost::Ref, _) if unwraps => TypicalEdit::Deref,
        (_, Outermost::List) if wraps => TypicalEdit::WrapList,
        (Outermost::List, _) if unwraps => TypicalEdit::UnwrapList,
        (_, Outermost::Option | Outermost::Ref) if wraps => TypicalEdit::Wrap,
        (Outermost::Option, _) if unwraps => TypicalEdit::Unwrap,
        (Outermost::Tuple, _) if unwraps => TypicalEdit::Project,
        (_, Outermost::Tuple) if wraps => TypicalEdit::Pair,
        (Outermost::Int | Outermost::Float | Outermost::Bool, Outermost::Text)
        | (Outermost::Text, Outermost::Int | Outermost::Float) => TypicalEdit::Convert,
        _ => TypicalEdit::None,
    }
}
