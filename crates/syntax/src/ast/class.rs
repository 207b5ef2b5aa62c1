//! Classes and class types.

use super::{Arg, ExprId, Ident, Label, LetBinding, Name, PatId, Path, TypeId, TypeParam};

/// `class ['a] c = body`. Parameters and a result annotation are folded into the body.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ClassBinding<Body> {
    pub name: Ident,
    pub params: Box<[TypeParam]>,
    pub is_virtual: bool,
    pub body: Body,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ClassExpr {
    Path { name: Path, args: Box<[TypeId]> },
    Object(ClassBody),
    Fun { label: Label, default: Option<ExprId>, pat: PatId, body: Box<ClassExpr> },
    Apply { class: Box<ClassExpr>, args: Box<[Arg]> },
    Let { recursive: bool, bindings: Box<[LetBinding]>, body: Box<ClassExpr> },
    Constraint { class: Box<ClassExpr>, ty: Box<ClassType> },
    Open { module: Path, body: Box<ClassExpr> },
    Opaque,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ClassBody {
    pub self_pat: Option<PatId>,
    pub fields: Box<[ClassField]>,
}

/// A virtual member has a type and no body. `method m x : t = e` has the body
/// `fun x -> (e : t)`, and `method m : t = e` has both a type and a body.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ClassField {
    Inherit { class: ClassExpr, alias: Option<Name>, overrides: bool },
    Val { name: Ident, mutable: bool, ty: Option<TypeId>, body: Option<ExprId> },
    Method { name: Ident, private: bool, overrides: bool, ty: Option<TypeId>, body: Option<ExprId> },
    Constraint(TypeId, TypeId),
    Initializer(ExprId),
    Opaque,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ClassType {
    Path { name: Path, args: Box<[TypeId]> },
    Object { self_type: Option<TypeId>, fields: Box<[ClassSpec]> },
    Arrow { label: Label, param: TypeId, result: Box<ClassType> },
    Open { module: Path, body: Box<ClassType> },
    Opaque,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ClassSpec {
    Inherit(ClassType),
    Val { name: Ident, mutable: bool, is_virtual: bool, ty: TypeId },
    Method { name: Ident, private: bool, is_virtual: bool, ty: TypeId },
    Constraint(TypeId, TypeId),
    Opaque,
}
