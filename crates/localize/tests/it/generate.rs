//! Random programs in the paper's scope. They are built to a type, and then a slip builds to another.

use fastrand::Rng;

#[derive(Clone, PartialEq)]
enum Type {
    /// Quantified in a name's type; rigid inside the definition that introduces it.
    Var(usize),
    App(&'static str, Vec<Type>),
}

#[derive(Clone)]
struct Value {
    /// Its text, with a `§` for each argument.
    form: String,
    params: Vec<Type>,
    result: Type,
    quantified: Vec<usize>,
}

pub const PRELUDE: &str = "type point = { x : int; mutable y : string }\n\
                           type 'a tree = Leaf | Node of 'a * 'a tree\nexception Stop of int\n";

/// Forms, each with its parameters and result in prefix notation: see [`read`].
const LIBRARY: &[(&str, &str)] = &[
    ("1", "i"),
    ("\"s\"", "s"),
    ("true", "b"),
    ("()", "u"),
    ("[]", "L0"),
    ("Leaf", "T0"),
    ("succ", "Fii"),
    ("(§ + §)", "iii"),
    ("(§ ^ §)", "sss"),
    ("(§ = §)", "00b"),
    ("(§ :: §)", "0L0L0"),
    ("[§; §]", "00L0"),
    ("(§, §)", "01P01"),
    ("(fst §)", "P010"),
    ("(ref §)", "0R0"),
    ("(! §)", "R00"),
    ("(§ := §)", "R00u"),
    ("(§; §)", "u00"),
    ("(§ §)", "F0101"),
    ("(if § then § else §)", "b000"),
    ("(if § then §)", "buu"),
    ("(List.map § §)", "F01L0L1"),
    ("(List.length §)", "L0i"),
    ("(string_of_int §)", "is"),
    ("(Node (§, §))", "0T0T0"),
    ("{ x = §; y = § }", "isp"),
    ("(§).x", "pi"),
    ("((§).y <- §)", "psu"),
    ("(try § with Stop _ -> §)", "000"),
    ("(§ : int)", "ii"),
];

const BASE: [&str; 4] = ["i", "s", "b", "i"];

/// Digits are variables, lower-case letters are constants, and capitals take one or two arguments.
fn read(code: &mut &'static str) -> Type {
    let (head, rest) = code.split_at(1);
    *code = rest;
    let arity = match head {
        "L" | "T" | "R" => 1,
        "F" | "P" => 2,
        _ => 0,
    };
    head.parse().map_or_else(|_| Type::App(head, (0..arity).map(|_| read(code)).collect()), Type::Var)
}

fn matches(pattern: &Type, ty: &Type, bound: &mut [(usize, Option<Type>)]) -> bool {
    match (pattern, ty) {
        (Type::Var(var), _) => match bound.iter_mut().find(|(quantified, _)| quantified == var) {
            Some((_, chosen)) => chosen.get_or_insert_with(|| ty.clone()) == ty,
            None => pattern == ty,
        },
        (Type::App(head, args), Type::App(other, others)) => {
            head == other && args.iter().zip(others).all(|(arg, other)| matches(arg, other, bound))
        }
        _ => false,
    }
}

fn substitute(ty: &Type, bound: &[(usize, Option<Type>)]) -> Type {
    match ty {
        Type::Var(var) => {
            bound.iter().find(|(v, _)| v == var).and_then(|(_, ty)| ty.clone()).unwrap_or(Type::Var(*var))
        }
        Type::App(head, args) => Type::App(head, args.iter().map(|arg| substitute(arg, bound)).collect()),
    }
}

pub struct Generator {
    rng: Rng,
    library: Vec<Value>,
    scope: Vec<Value>,
    names: usize,
    /// The chance that an expression is built to the wrong type.
    pub slips: f64,
    /// Whether to use names at several types although the value restriction forbids it.
    pub reckless: bool,
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        let value = |&(form, mut code): &(&str, &'static str)| {
            let params = form.matches('§').map(|_| read(&mut code)).collect();
            Value { form: form.into(), params, result: read(&mut code), quantified: vec![0, 1] }
        };
        let library = LIBRARY.iter().map(value).collect();
        Self { rng: Rng::with_seed(seed), library, scope: Vec::new(), names: 1, slips: 0.0, reckless: false }
    }

    /// Top-level definitions, one a line.
    pub fn definitions(&mut self, count: usize, depth: u32) -> String {
        (0..count).map(|_| self.definition(depth) + "\n").collect()
    }

    fn fresh(&mut self) -> usize {
        self.names += 1;
        self.names
    }

    fn bind(&mut self, ty: Type) -> String {
        let form = format!("v{}", self.fresh());
        self.scope.push(Value { form: form.clone(), params: Vec::new(), result: ty, quantified: Vec::new() });
        form
    }

    fn some_type(&mut self, var: Option<usize>) -> Type {
        match (self.rng.u8(..10), var) {
            (0..4, Some(var)) => Type::Var(var),
            (4 | 5, _) => Type::App(["L", "L", "T", "R"][self.rng.usize(..4)], vec![self.some_type(var)]),
            (6, _) => Type::App("P", vec![self.some_type(var), self.some_type(None)]),
            _ => Type::App(BASE[self.rng.usize(..BASE.len())], Vec::new()),
        }
    }

    /// `let …`, whose name stays in scope. Some names are used again, to shadow.
    fn definition(&mut self, depth: u32) -> String {
        let (var, outer) = (self.fresh(), self.scope.len());
        let name = format!("f{}", if self.rng.u8(..8) == 0 { self.rng.usize(..var) } else { var });
        let is_function = self.rng.u8(..4) > 0;
        let mut value = Value { form: name.clone(), params: Vec::new(), result: Type::Var(var), quantified: vec![var] };
        let text = if is_function {
            value.params = (0..self.rng.u8(1..3)).map(|_| self.some_type(Some(var))).collect();
            let is_generic = value.params.contains(&Type::Var(var));
            value.result = self.some_type(is_generic.then_some(var));
            value.form = format!("({name}{})", " §".repeat(value.params.len()));
            let recursive = self.rng.u8(..6) == 0 && name == format!("f{var}");
            self.scope.extend(recursive.then(|| Value { quantified: Vec::new(), ..value.clone() }));
            let params: Vec<String> = value.params.iter().map(|param| self.bind(param.clone())).collect();
            let keyword = if recursive { "let rec" } else { "let" };
            format!("{keyword} {name} {} = {}", params.join(" "), self.expr(&value.result, depth))
        } else if self.reckless && self.rng.bool() {
            let (body, head) =
                [("ref []", "R"), ("List.rev []", ""), ("(fun x -> x) (fun y -> y)", "F")][self.rng.usize(..3)];
            let list = Type::App("L", vec![Type::Var(var)]);
            value.result = match head {
                "R" => Type::App("R", vec![list]),
                "F" => Type::App("F", vec![Type::Var(var); 2]),
                _ => list,
            };
            format!("let {name} = {body}")
        } else {
            value.result = self.some_type(None);
            format!("let {name} = {}", self.expr(&value.result, depth))
        };
        self.scope.truncate(outer);
        // The shadowed name is hidden for good, which is simpler than restoring it after a local `let`.
        let shadowed = |old: &&mut Value| old.form.trim_start_matches('(').split(' ').next() == Some(&name);
        self.scope.iter_mut().filter(shadowed).for_each(|old| old.result = Type::App("hidden", Vec::new()));
        self.scope.push(value);
        text
    }

    fn expr(&mut self, ty: &Type, depth: u32) -> String {
        let slip = (self.rng.f64() < self.slips).then(|| self.some_type(None));
        let (ty, outer, below) = (slip.as_ref().unwrap_or(ty), self.scope.len(), depth.saturating_sub(1));
        let text = match (ty, if depth == 0 { u8::MAX } else { self.rng.u8(..10) }) {
            (Type::App("F", args), 2..6) => {
                format!("(fun {} -> {})", self.bind(args[0].clone()), self.expr(&args[1], below))
            }
            (_, 0) => format!("({} in {})", self.definition(below), self.expr(ty, below)),
            (_, 1) => self.cases(ty, below),
            _ => self.application(ty, depth),
        };
        self.scope.truncate(outer);
        text
    }

    fn cases(&mut self, ty: &Type, depth: u32) -> String {
        let (element, is_list) = (self.some_type(None), self.rng.bool());
        let whole = Type::App(if is_list { "L" } else { "T" }, vec![element.clone()]);
        let (scrutinee, empty) = (self.expr(&whole, depth), self.expr(ty, depth));
        let (head, tail) = (self.bind(element), self.bind(whole));
        let (nil, cons) =
            if is_list { ("[]", format!("{head} :: {tail}")) } else { ("Leaf", format!("Node ({head}, {tail})")) };
        format!("(match {scrutinee} with {nil} -> {empty} | {cons} -> {})", self.expr(ty, depth))
    }

    /// A name or a form of the library that gives `ty`. At depth 0, one that ends the recursion.
    fn application(&mut self, ty: &Type, depth: u32) -> String {
        let fits = |value: &Value| {
            let mut bound: Vec<_> = value.quantified.iter().map(|&var| (var, None)).collect();
            let builds = matches!(ty, Type::App("P" | "R" | "p", _))
                && ["(§, §)", "(ref §)", "{ x = §; y = § }"].contains(&&*value.form);
            let allowed = depth > 0 || value.params.is_empty() || builds;
            (allowed && matches(&value.result, ty, &mut bound)).then(|| (value.clone(), bound))
        };
        let own: Vec<_> = self.scope.iter().rev().filter_map(fits).take(8).collect();
        let library: Vec<_> = self.library.iter().filter_map(fits).collect();
        let choices = if library.is_empty() || !own.is_empty() && self.rng.u8(..5) < 3 { own } else { library };
        let Some((value, mut bound)) = self.rng.choice(choices) else { return "(raise Exit)".into() };
        bound.iter_mut().for_each(|(_, chosen)| _ = chosen.get_or_insert_with(|| self.some_type(None)));
        let arguments = value.params.iter().map(|param| self.expr(&substitute(param, &bound), depth.saturating_sub(1)));
        let arguments: Vec<String> = arguments.chain([String::new()]).collect();
        value.form.split('§').zip(arguments).map(|(text, argument)| text.to_owned() + &argument).collect()
    }
}

/// A small program that is ill typed more often than not.
pub fn small(seed: u64) -> String {
    let mut generator = Generator::new(seed);
    (generator.slips, generator.reckless) = (0.08, seed.is_multiple_of(3));
    PRELUDE.to_owned() + &generator.definitions(2 + seed as usize % 4, 2)
}

/// The seeds of a property test. `SEEDS=n` in the environment runs `n` of them instead.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("SEEDS").map_or(usual, |count| count.parse().expect("SEEDS is a number"))
}
