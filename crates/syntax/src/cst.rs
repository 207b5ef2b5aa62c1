//! The named nodes of tree-sitter's tree, in a flat array that is cheap to walk.

use crate::token::{Tok, Token};

macro_rules! kinds {
    (leaves { $($leaf:ident)* } branches { $($branch:ident)* }) => {
        /// The grammar's node kinds, under its names.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum SyntaxKind {
            $($leaf,)*
            $($branch,)*
            /// Something that the grammar knows and OCaml does not, such as OxCaml's modes.
            Foreign,
            /// Stands in for a child that is not there.
            Absent,
        }

        impl SyntaxKind {
            pub const ALL: &[(&str, SyntaxKind)] =
                &[$((stringify!($leaf), SyntaxKind::$leaf),)* $((stringify!($branch), SyntaxKind::$branch),)*];

            /// Whether it is read from its tokens, so that its children are not needed.
            pub fn is_leaf(self) -> bool {
                matches!(self, $(SyntaxKind::$leaf)|*)
            }
        }
    };
}

kinds! {
    leaves {
        ValuePath ValueName ValuePattern ModulePath ModuleName ExtendedModulePath ModuleTypePath ModuleTypeName
        FieldPath FieldName ConstructorPath ConstructorName TypeConstructor TypeConstructorPath ClassPath ClassName
        ClassTypePath ClassTypeName LabelName MethodName InstanceVariableName TypeVariable Tag Number SignedNumber
        String Unit Boolean EmptyList ParenthesizedOperator PrefixOperator SignOperator HashOperator PowOperator
        MultOperator AddOperator ConcatOperator RelOperator AndOperator OrOperator AssignOperator
        IndexingOperatorPath LetOperator LetAndOperator Extension ItemExtension AnyType AnyPattern RefutationCase
        RangePattern AbstractType
        ExternalDeclaration
    }
    branches {
        CompilationUnit ExpressionItem ValueDefinition LetBinding Parameter External TypeDefinition TypeBinding
        VariantDeclaration ConstructorDeclaration RecordDeclaration FieldDeclaration TypeConstraint
        ExceptionDefinition ModuleDefinition ModuleBinding ModuleParameter ModuleTypeDefinition OpenModule
        IncludeModule ClassDefinition ClassBinding ClassTypeDefinition ClassTypeBinding ValueSpecification
        OpenModuleSignature IncludeModuleType Signature ModuleTypeConstraint ConstrainType ConstrainModule
        ConstrainModuleType ModuleTypeOf FunctorType ParenthesizedModuleType Structure Functor ModuleApplication
        TypedModuleExpression PackedModule ParenthesizedModuleExpression InstantiatedClassType ClassBodyType
        InheritanceSpecification InstanceVariableSpecification MethodSpecification TypeParameterConstraint
        LetOpenClassType ClassFunctionType InstantiatedClass TypedClassExpression ClassFunction ClassApplication
        LetClassExpression InheritanceDefinition InstanceVariableDefinition MethodDefinition ClassInitializer
        LetOpenClassExpression ParenthesizedClassExpression PolymorphicType TupleType FunctionType
        LabeledArgumentType ConstructedType AliasedType LocalOpenType PolymorphicVariantType TagSpecification
        PackageType ObjectType MethodType HashType ParenthesizedType TypedExpression TupleExpression ConsExpression
        ListExpression ArrayExpression RecordExpression FieldExpression ApplicationExpression LabeledArgument
        PrefixExpression SignExpression HashExpression InfixExpression FieldGetExpression ArrayGetExpression
        StringGetExpression BigarrayGetExpression SetExpression IfExpression ThenClause ElseClause WhileExpression
        DoClause ForExpression SequenceExpression MatchExpression MatchCase Guard FunctionExpression FunExpression
        TryExpression LetExpression AssertExpression LazyExpression LocalOpenExpression PackageExpression
        NewExpression ObjectCopyExpression InstanceVariableExpression MethodInvocation ObjectExpression
        ParenthesizedExpression AliasPattern TypedPattern OrPattern ConstructorPattern TagPattern
        PolymorphicVariantPattern TuplePattern RecordPattern FieldPattern ListPattern ConsPattern ArrayPattern
        LazyPattern LocalOpenPattern PackagePattern ParenthesizedPattern ExceptionPattern EffectPattern
        LabeledTupleElement LabeledTupleElementPattern LabeledTupleElementType
    }
}

impl SyntaxKind {
    /// Whether it is made of lower-case names that no module may qualify.
    pub fn is_name(self) -> bool {
        use SyntaxKind::*;
        matches!(self, ValueName | ValuePattern | FieldName | TypeConstructor | AbstractType | ModuleTypeName)
            || matches!(self, ClassName | ClassTypeName | LabelName | MethodName | InstanceVariableName)
    }
}

/// Nodes are stored parents first.
#[derive(Clone, Copy, Debug)]
pub struct CstNode {
    pub kind: SyntaxKind,
    /// The indices of its first and last tokens.
    pub first: u32,
    pub last: u32,
    /// The number of nodes in its subtree.
    pub size: u32,
}

pub struct Cst<'a> {
    pub nodes: &'a [CstNode],
    pub tokens: &'a [Token],
}

/// A node, with the means to reach its children and its tokens.
#[derive(Clone, Copy)]
pub struct Syn<'a> {
    cst: &'a Cst<'a>,
    index: u32,
    pub kind: SyntaxKind,
}

impl<'a> Cst<'a> {
    pub fn root(&'a self) -> Syn<'a> {
        Syn { cst: self, index: 0, kind: self.nodes[0].kind }
    }
}

impl<'a> Syn<'a> {
    fn node(self) -> CstNode {
        self.cst.nodes[self.index as usize]
    }

    pub fn children(self) -> Children<'a> {
        Children { parent: self, next: self.index + 1, end: self.index + self.node().size }
    }

    /// The first node of a kind among it and those under it.
    pub fn find(self, kind: SyntaxKind) -> Option<Syn<'a>> {
        let index = (self.index..self.index + self.node().size).find(|&at| self.cst.nodes[at as usize].kind == kind)?;
        Some(Syn { index, kind, ..self })
    }

    /// Its first child.
    pub fn child(self) -> Syn<'a> {
        self.children().one()
    }

    /// The index of its first token.
    pub fn position(self) -> usize {
        self.node().first as usize
    }

    pub fn tokens(self) -> &'a [Token] {
        &self.cst.tokens[self.position()..=self.node().last as usize]
    }

    pub fn first(self) -> Token {
        self.cst.tokens[self.position()]
    }

    pub fn last(self) -> Token {
        self.cst.tokens[self.node().last as usize]
    }

    /// All tokens of the item that come before it.
    pub fn preceding(self) -> &'a [Token] {
        &self.cst.tokens[..self.position()]
    }

    pub fn follows(self, kind: Tok) -> bool {
        self.preceding().last().is_some_and(|token| token.kind == kind)
    }

    pub fn next_token(self) -> Option<Token> {
        self.cst.tokens.get(self.node().last as usize + 1).copied()
    }

    /// Its own tokens before its first child.
    pub fn head(self) -> &'a [Token] {
        let end = self.children().next().map_or(self.node().last as usize + 1, Syn::position);
        &self.cst.tokens[self.position()..end]
    }

    pub fn head_has(self, kind: Tok) -> bool {
        self.head().iter().any(|token| token.kind == kind)
    }

    /// Whether it is written with an extension, as in `match%x`.
    pub fn is_extended(self) -> bool {
        self.head().iter().any(|token| token.extended)
    }
}

#[derive(Clone)]
pub struct Children<'a> {
    parent: Syn<'a>,
    next: u32,
    end: u32,
}

impl<'a> Children<'a> {
    pub fn none(parent: Syn<'a>) -> Self {
        Children { parent, next: 0, end: 0 }
    }

    /// The child that the grammar promises here.
    pub fn one(&mut self) -> Syn<'a> {
        self.next().unwrap_or(Syn { kind: SyntaxKind::Absent, ..self.parent })
    }

    pub fn peek(&self) -> Option<Syn<'a>> {
        self.clone().next()
    }

    pub fn next_if(&mut self, wanted: impl FnOnce(Syn<'a>) -> bool) -> Option<Syn<'a>> {
        self.peek().filter(|&child| wanted(child)).and_then(|_| self.next())
    }

    /// The next child, if it is of this kind.
    pub fn of(&mut self, kind: SyntaxKind) -> Option<Syn<'a>> {
        self.next_if(|child| child.kind == kind)
    }

    /// The next child, if this token is just before it.
    pub fn after(&mut self, token: Tok) -> Option<Syn<'a>> {
        self.next_if(|child| child.follows(token))
    }
}

impl<'a> Iterator for Children<'a> {
    type Item = Syn<'a>;

    fn next(&mut self) -> Option<Syn<'a>> {
        let (cst, index) = (self.parent.cst, self.next);
        let node = cst.nodes[..self.end as usize].get(index as usize)?;
        self.next += node.size;
        Some(Syn { cst, index, kind: node.kind })
    }
}
