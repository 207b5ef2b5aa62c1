//! Declarations of structures and signatures, and the module language.

use text_size::TextRange;

use super::{ClassBinding, ClassExpr, ClassType, ExprId, Ident, LetBinding, ModulePath, Name, Path, Placed, TypeId};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Decl {
    pub kind: DeclKind,
    pub span: TextRange,
    pub derived: Option<Box<Derived>>,
}

/// What a preprocessor adds after a declaration.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Derived {
    /// The values and modules that it defines, as in a signature.
    pub decls: Vec<Decl>,
    /// The values that their definitions use, each with the span of the type that it is for.
    pub needs: Vec<Path>,
    /// A deriver of which it is not known what it defines.
    pub unknown: Option<Name>,
    /// Where no preprocessor runs: the names that one would define, each with the library that has it.
    pub absent: Vec<(Name, Name)>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum DeclKind {
    Eval(ExprId),
    Let {
        recursive: bool,
        bindings: Box<[LetBinding]>,
    },
    /// `val` or `external`.
    Val {
        name: Ident,
        ty: TypeId,
        external: Option<Box<External>>,
        /// `[@@some_versions]`: see [`FieldDecl::is_optional`].
        is_optional: bool,
    },
    /// `substitute` is set for `type t := u` in a signature.
    Types {
        recursive: bool,
        substitute: bool,
        decls: Box<[TypeDecl]>,
    },
    /// `type t += …`
    Extend {
        name: Path,
        params: Box<[TypeParam]>,
        private: bool,
        constructors: Box<[ConstructorDecl]>,
    },
    Exception(ConstructorDecl),
    /// `module M = e` in a structure. Parameters and an annotation are folded into the body.
    Module {
        name: Option<Ident>,
        body: ModExpr,
    },
    /// `module M : S` in a signature; `module M = N` there has a [`ModTypeKind::Alias`].
    /// `substitute` is set for `module M := N`.
    ModuleSpec {
        name: Option<Ident>,
        ty: ModType,
        substitute: bool,
    },
    RecModules(Box<[RecModule]>),
    /// `substitute` is set for `module type S := …`.
    ModType {
        name: Ident,
        ty: Option<ModType>,
        substitute: bool,
    },
    Open(ModExpr),
    Include(ModExpr),
    IncludeSpec(ModType),
    Classes(Box<[ClassBinding<ClassExpr>]>),
    ClassSpecs(Box<[ClassBinding<ClassType>]>),
    ClassTypes(Box<[ClassBinding<ClassType>]>),
    /// A toplevel directive, such as `#require "str"`, with its string argument.
    Directive {
        name: Name,
        argument: Option<Box<str>>,
    },
    /// An item extension (also `let%x`), which may declare anything.
    Extension(Declared),
    /// The end of a file, where all before it must match the interface. It has no text, and no parse gives it.
    MatchInterface,
    /// Text that does not parse, or that exceeds a limit.
    Broken(Declared),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct External {
    /// That of the primitive, then that of its native version.
    pub names: Vec<Name>,
    /// The parameters and the result.
    pub parts: Vec<(TypeId, Passing)>,
    pub is_noalloc: bool,
}

/// How native code passes a value to or from a primitive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Passing {
    Plain,
    Unboxed,
    Untagged,
}

/// The names that an item seems to declare, when it cannot be typed.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Declared {
    pub values: Vec<Name>,
    pub types: Vec<Name>,
    pub constructors: Vec<Name>,
    pub fields: Vec<Name>,
    pub modules: Vec<Name>,
    pub module_types: Vec<Name>,
    pub classes: Vec<Name>,
    /// It seems to open or include a module, so any name may come from it.
    pub opens: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct TypeParam {
    /// `None` for `_`.
    pub name: Option<Name>,
    pub covariant: bool,
    pub contravariant: bool,
    pub injective: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TypeDecl {
    pub name: Ident,
    pub params: Box<[TypeParam]>,
    pub manifest: Option<TypeId>,
    pub private: bool,
    pub body: TypeBody,
    pub constraints: Box<[(TypeId, TypeId)]>,
    pub is_unboxed: bool,
    pub is_immediate: bool,
    /// The name in `type t = external "name"`.
    pub external: Option<Name>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TypeBody {
    Abstract,
    Variant(Box<[ConstructorDecl]>),
    Record(Box<[FieldDecl]>),
    /// `..`
    Extensible,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ConstructorDecl {
    pub name: Ident,
    pub args: ConstructorArgs,
    /// The result type of a GADT constructor.
    pub result: Option<TypeId>,
    /// The variables in `C : 'a 'b. …`, which are then the only ones.
    pub variables: Box<[Name]>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ConstructorArgs {
    /// `of a * b` has two; `of (a * b)` has one.
    Tuple(Box<[TypeId]>),
    Record(Box<[FieldDecl]>),
    /// `exception E = M.E`
    Rebind(Path),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FieldDecl {
    pub name: Ident,
    pub mutable: bool,
    /// `[@some_versions]`, in the built-in standard library: not every version of it has this.
    pub is_optional: bool,
    pub ty: TypeId,
}

/// One of `module rec A : S = e and …`. It has no body in a signature.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct RecModule {
    pub name: Option<Ident>,
    pub ty: ModType,
    pub body: Option<ModExpr>,
}

/// `(X : S)`; `ty` is `None` for `()`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FunctorParam {
    pub name: Option<Ident>,
    pub ty: Option<ModType>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ModExpr {
    pub kind: ModExprKind,
    pub span: TextRange,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ModExprKind {
    Path(ModulePath),
    /// `struct … end` outside any expression: each item has a tree of its own.
    Items(Box<[Placed]>),
    /// `struct … end` inside an expression, or one that a repair has guessed: part of its item's tree.
    Inline(Box<[Decl]>),
    Functor {
        param: Box<FunctorParam>,
        body: Box<ModExpr>,
    },
    /// `arg` is `None` for `F ()`.
    Apply {
        functor: Box<ModExpr>,
        arg: Option<Box<ModExpr>>,
    },
    Constraint {
        module: Box<ModExpr>,
        ty: Box<ModType>,
    },
    /// `(val e)`. `(val e : S)` holds a synthetic constraint or coercion.
    Unpack(ExprId),
    Opaque,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ModType {
    pub kind: ModTypeKind,
    pub span: TextRange,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ModTypeKind {
    Path(Path),
    Signature(Box<[Decl]>),
    Functor {
        param: Box<FunctorParam>,
        result: Box<ModType>,
    },
    With {
        ty: Box<ModType>,
        constraints: Box<[WithConstraint]>,
    },
    /// Any structure in it is [`ModExprKind::Inline`].
    TypeOf {
        module: Box<ModExpr>,
        /// `[@remove_aliases]`
        removes_aliases: bool,
    },
    Alias(ModulePath),
    Opaque,
}

/// `with type M.t = …` and its kin. `substitute` is set for `:=`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct WithConstraint {
    pub target: Path,
    pub substitute: bool,
    pub value: WithValue,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum WithValue {
    Type(TypeDecl),
    Module(ModulePath),
    ModType(ModType),
}
