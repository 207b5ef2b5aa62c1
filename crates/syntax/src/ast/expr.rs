//! Expressions.

use super::{ClassBody, Decl, ExprId, Ident, Label, ModExpr, Name, PatId, Path, TypeId};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    /// A sign written before a number is part of it, as in the compiler.
    Int,
    Int32,
    Int64,
    NativeInt,
    Float,
    Char,
    /// The contents with escapes resolved, which a format string's type depends on.
    String(Box<str>),
    /// A number with a suffix that only a ppx understands.
    Other,
}

/// How an application is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fixity {
    /// `f a b`
    Call,
    /// `a + b`: the function is the operator's own node.
    Infix,
    /// `!a`, or `-a`, whose function is named `~-`.
    Prefix,
    /// `a.(i)`, `s.[i] <- c`, `a.%{i}`: the function is a synthetic name such as
    /// `Array.get`, `String.set`, `Bigarray.Array2.get` or `.%{}`.
    Index,
    /// A preprocessor's form, such as `let%lwt`. The function is a synthetic tree for its rule, all with the span of
    /// its keyword. The arguments are the parts that the user wrote, some inside synthetic functions.
    Rewritten,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Arg {
    pub label: Label,
    pub value: ExprId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Case {
    pub pat: PatId,
    pub guard: Option<ExprId>,
    pub body: ExprId,
}

/// `let f x (type a) : t = e` has the pattern `f` and the body `fun x (type a) -> (e : t)`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct LetBinding {
    pub pat: PatId,
    /// The `t` of `let p : t = e`, which has no parameters. It may be a [`super::TypeExpr::Poly`].
    pub annotation: Option<TypeId>,
    pub body: ExprId,
    /// It is written `let[@name] …`.
    pub has_attributes: bool,
}

/// `let* p = e` or `and* p = e`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct OpBinding {
    pub op: Ident,
    pub pat: PatId,
    pub body: ExprId,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expr {
    Ident(Path),
    Constant(Constant),
    Let {
        recursive: bool,
        bindings: Box<[LetBinding]>,
        body: ExprId,
    },
    /// One parameter. `sugar` is set when the node does not start with its own `fun`;
    /// its span then runs from the parameter to the end of the body.
    Fun {
        label: Label,
        default: Option<ExprId>,
        pat: PatId,
        body: ExprId,
        sugar: bool,
    },
    Function(Box<[Case]>),
    Apply {
        func: ExprId,
        args: Box<[Arg]>,
        fixity: Fixity,
    },
    Match {
        scrutinee: ExprId,
        cases: Box<[Case]>,
    },
    Try {
        body: ExprId,
        cases: Box<[Case]>,
    },
    Tuple(Box<[ExprId]>),
    /// `~x:e` in a tuple. It is synthetic.
    Labelled {
        label: Name,
        value: ExprId,
    },
    /// Also `()`, `true`, `false` and `[]`, under those names.
    Construct {
        name: Path,
        arg: Option<ExprId>,
    },
    /// `head :: tail`
    Cons {
        head: ExprId,
        tail: ExprId,
    },
    /// `[a; b]`, never empty.
    List(Box<[ExprId]>),
    Array(Box<[ExprId]>),
    Variant {
        tag: Name,
        arg: Option<ExprId>,
    },
    Record {
        base: Option<ExprId>,
        fields: Box<[(Path, ExprId)]>,
    },
    Field {
        record: ExprId,
        field: Path,
    },
    SetField {
        record: ExprId,
        field: Path,
        value: ExprId,
    },
    If {
        condition: ExprId,
        then: ExprId,
        otherwise: Option<ExprId>,
    },
    /// `a; b; c`, flattened.
    Sequence(Box<[ExprId]>),
    While {
        condition: ExprId,
        body: ExprId,
    },
    For {
        index: PatId,
        from: ExprId,
        to: ExprId,
        body: ExprId,
    },
    /// `(e : t)`. Its span includes the parentheses.
    Constraint {
        expr: ExprId,
        ty: TypeId,
    },
    Coerce {
        expr: ExprId,
        from: Option<TypeId>,
        to: TypeId,
    },
    Assert(ExprId),
    Lazy(ExprId),
    /// `fun (type a) -> e`
    NewType {
        name: Name,
        body: ExprId,
    },
    /// `let module`, `let exception`, `let open` or `M.(e)`.
    LetDecl {
        decl: Box<Decl>,
        body: ExprId,
    },
    /// `(module M)`. `(module M : S)` is a constraint around a synthetic `Pack`.
    Pack(Box<ModExpr>),
    LetOp {
        bindings: Box<[OpBinding]>,
        body: ExprId,
    },
    Send {
        object: ExprId,
        method: Ident,
    },
    New(Path),
    SetInstanceVar {
        name: Ident,
        value: ExprId,
    },
    /// `{< x = e >}`
    Override(Box<[(Ident, ExprId)]>),
    Object(Box<ClassBody>),
    /// A value that a preprocessor makes. `ty` is synthetic and has variables of its own, of which `'t` is `subject`.
    Given {
        subject: Option<TypeId>,
        ty: TypeId,
    },
    /// A format in which each `%?` takes the argument of the next of the `printers`.
    Format {
        text: Box<str>,
        printers: Box<[ExprId]>,
    },
    /// `[%atomic.loc r.x]`
    AtomicLoc(ExprId),
    /// `[%extension_constructor C]`
    ExtensionOf(Path),
    /// The `.` of a refutation case.
    Unreachable,
    /// An extension node (also `let%x`, `match%x` and the like), or text that does not parse.
    Opaque,
}
