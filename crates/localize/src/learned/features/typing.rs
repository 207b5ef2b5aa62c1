//! Coarse views of types, and the typical edits that would make one fit another.

use syntax::ast::Label;
use types::{Problem, Shape, Shown};

use super::row::categories;

categories! {
    /// The outermost constructor of a type. All that users declare is one category.
    Head { Var, Unknown, Function, Tuple, Int, Float, Text, Bool, Unit, List, Option, Ref, Array, Format, Declared }
}

categories! {
    Trouble { Mismatch, Circular, NotAFunction, TooManyArguments, Label, Arity, NotInType, Signature, Other }
}

categories! {
    /// The first typical edit that turns a value of one type into one of another.
    Edit {
        Fits, Number, SwapArguments, Tupled, Curried, DropArgument, InsertArgument, OtherResult, AddArguments,
        AddParameters, Deref, WrapList, UnwrapList, Wrap, Unwrap, Project, Pair, SwapComponents, Resize, Convert, None,
    }
}

/// How many parameters or components the edits permute.
const WIDEST: usize = 8;
/// How many pairs of types one unification may visit, since it has no occurs check.
const FUEL: u32 = 200;

pub(super) fn head(ty: &Shown) -> Head {
    match &ty.shape {
        Shape::Var(_) => Head::Var,
        Shape::Unknown => Head::Unknown,
        Shape::Arrow(..) => Head::Function,
        Shape::Tuple(_) => Head::Tuple,
        Shape::Constr { name, builtin: true, .. } => match name.as_str() {
            "int" | "int32" | "int64" | "nativeint" => Head::Int,
            "float" => Head::Float,
            "string" | "bytes" | "char" => Head::Text,
            "bool" => Head::Bool,
            "unit" => Head::Unit,
            "list" => Head::List,
            "option" => Head::Option,
            "ref" => Head::Ref,
            "array" => Head::Array,
            "format6" => Head::Format,
            _ => Head::Declared,
        },
        Shape::Constr { .. } | Shape::Other { .. } => Head::Declared,
    }
}

pub(super) fn trouble(problem: &Problem) -> Trouble {
    match problem {
        Problem::Mismatch { circular: true, .. } => Trouble::Circular,
        Problem::Mismatch { .. } => Trouble::Mismatch,
        Problem::TooManyArguments { func } if head(func) == Head::Function => Trouble::TooManyArguments,
        Problem::TooManyArguments { .. } => Trouble::NotAFunction,
        Problem::NoSuchLabel { .. } => Trouble::Label,
        Problem::ConstructorArity { .. } => Trouble::Arity,
        Problem::NotInType { .. } => Trouble::NotInType,
        Problem::Signature { .. } => Trouble::Signature,
        _ => Trouble::Other,
    }
}

fn parts(ty: &Shown) -> Vec<&Shown> {
    match &ty.shape {
        Shape::Arrow(_, param, result) => vec![param, result],
        Shape::Tuple(parts) | Shape::Constr { args: parts, .. } => parts.iter().collect(),
        _ => Vec::new(),
    }
}

/// The number of constructors in a type: how much it says.
pub(super) fn size(ty: &Shown) -> usize {
    usize::from(!matches!(ty.shape, Shape::Var(_) | Shape::Unknown)) + parts(ty).into_iter().map(size).sum::<usize>()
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
        self.params.iter().zip(&other.params).filter(|(has, wanted)| !fits(has, wanted)).count()
    }
}

pub(super) fn fits(has: &Shown, wanted: &Shown) -> bool {
    all_fit([(has, wanted)])
}

/// A type, and whether its variables are those of the wanted side.
type Sided<'a> = (&'a Shown, bool);

/// Whether the pairs unify at once. The two sides have separate variables.
fn all_fit<'a>(pairs: impl IntoIterator<Item = (&'a Shown, &'a Shown)>) -> bool {
    let mut pending: Vec<(Sided, Sided)> = pairs.into_iter().map(|(a, b)| ((a, false), (b, true))).collect();
    let mut bound: Vec<(Sided, Sided)> = Vec::new();
    for _ in 0..FUEL {
        let Some((a, b)) = pending.pop() else { break };
        let (a, b) = if head(a.0) == Head::Var { (a, b) } else { (b, a) };
        let same_head = match (&a.0.shape, &b.0.shape) {
            (Shape::Var(_), _) => {
                match bound.iter().find(|(var, _)| *var == a) {
                    Some(&(_, value)) => pending.insert(0, (value, b)),
                    None if a != b => bound.push((a, b)),
                    None => {}
                }
                continue;
            }
            (Shape::Unknown, _) | (_, Shape::Unknown) | (Shape::Other { .. }, Shape::Other { .. }) => continue,
            (Shape::Arrow(..), Shape::Arrow(..)) => true,
            (Shape::Tuple(left), Shape::Tuple(right)) => left.len() == right.len(),
            (Shape::Constr { name: left, .. }, Shape::Constr { name: right, .. }) => left == right,
            _ => false,
        };
        if !same_head {
            return false;
        }
        pending.extend(parts(a.0).into_iter().zip(parts(b.0)).map(|(left, right)| ((left, a.1), (right, b.1))));
    }
    true
}

pub(super) fn edit(has: &Shown, wanted: &Shown) -> Edit {
    if fits(has, wanted) {
        return Edit::Fits;
    }
    let (function, call) = (Arrows::of(has), Arrows::of(wanted));
    let gives =
        |signature: &Arrows<'_>, ty| signature.rests[1..].iter().any(|rest| head(rest) != Head::Var && fits(rest, ty));
    call_edit(&function, &call)
        .or_else(|| gives(&function, wanted).then_some(Edit::AddArguments))
        .or_else(|| gives(&call, has).then_some(Edit::AddParameters))
        .unwrap_or_else(|| value_edit(has, wanted))
}

/// The edit to the arguments of `call` that makes `function` take them.
fn call_edit<'a>(function: &Arrows<'a>, call: &Arrows<'a>) -> Option<Edit> {
    let (first, given) = (*function.params.first()?, *call.params.first()?);
    let args: Vec<Option<&Shown>> = call.params.iter().copied().map(Some).collect();
    let works = |change: &dyn Fn(&mut Vec<Option<&'a Shown>>)| {
        let mut args = args.clone();
        change(&mut args);
        function.accepts(&args, Some(call.result()))
    };
    let count = args.len();
    let components = |ty: &'a Shown| if head(ty) == Head::Tuple { parts(ty) } else { Vec::new() };
    let is_number = |ty| matches!(head(ty), Head::Int | Head::Float);
    let edit = if (0..count).any(|i| (0..i).any(|j| works(&|args| args.swap(i, j)))) {
        Edit::SwapArguments
    } else if components(first).len() == count
        && all_fit(components(first).into_iter().zip(call.params.iter().copied()))
    {
        Edit::Tupled
    } else if count == 1
        && head(given) == Head::Tuple
        && works(&|args| *args = parts(given).into_iter().map(Some).collect())
    {
        Edit::Curried
    } else if (0..=count).any(|i| works(&|args| args.insert(i, None))) {
        Edit::InsertArgument
    } else if (0..count).any(|i| works(&|args| _ = args.remove(i))) {
        Edit::DropArgument
    } else if function.accepts(&args, None) {
        Edit::OtherResult
    } else if is_number(first) && call.params.iter().all(|&ty| is_number(ty) && head(ty) != head(first)) {
        Edit::Number
    } else {
        return None;
    };
    Some(edit)
}

fn value_edit(has: &Shown, wanted: &Shown) -> Edit {
    let (inside, expected) = (parts(has), parts(wanted));
    let unwraps = inside.iter().take(WIDEST).any(|part| fits(part, wanted));
    let wraps = expected.iter().take(WIDEST).any(|part| fits(has, part));
    match (head(has), head(wanted)) {
        (Head::Int, Head::Float) | (Head::Float, Head::Int) => Edit::Number,
        (Head::Tuple, Head::Tuple) if inside.len() != expected.len() => Edit::Resize,
        (Head::Tuple, Head::Tuple) if all_fit(inside.into_iter().rev().zip(expected)) => Edit::SwapComponents,
        (Head::Ref, _) if unwraps => Edit::Deref,
        (_, Head::List) if wraps => Edit::WrapList,
        (Head::List, _) if unwraps => Edit::UnwrapList,
        (_, Head::Option | Head::Ref) if wraps => Edit::Wrap,
        (Head::Option, _) if unwraps => Edit::Unwrap,
        (Head::Tuple, _) if unwraps => Edit::Project,
        (_, Head::Tuple) if wraps => Edit::Pair,
        (Head::Int | Head::Float | Head::Bool, Head::Text) | (Head::Text, Head::Int | Head::Float) => Edit::Convert,
        _ => Edit::None,
    }
}
