//! Plain declarations, and the module types that hold them.

use super::Reader;
use crate::FileKind;
use crate::cst::SyntaxKind;
use crate::token::Tok;

impl Reader<'_> {
    pub(super) fn item(&mut self, place: FileKind) -> Option<()> {
        let (kind, read): (SyntaxKind, fn(&mut Self) -> Option<()>) = match (self.kind(0), place) {
            (Tok::Val, _) => (SyntaxKind::ValueSpecification, Self::value),
            (Tok::External, _) => (SyntaxKind::External, Self::external),
            (Tok::Type, _) => (SyntaxKind::TypeDefinition, Self::type_bindings),
            (Tok::Exception, _) => (SyntaxKind::ExceptionDefinition, Self::constructor),
            (Tok::Module, _) if self.kind(1) == Tok::Type => {
                (SyntaxKind::ModuleTypeDefinition, Self::named_module_type)
            }
            (Tok::Module, FileKind::Interface) => (SyntaxKind::ModuleDefinition, Self::module),
            (Tok::Include, FileKind::Interface) => (SyntaxKind::IncludeModuleType, Self::module_type),
            (Tok::Open, FileKind::Interface) => {
                (SyntaxKind::OpenModuleSignature, |reader| reader.path(SyntaxKind::ExtendedModulePath, Tok::Upper))
            }
            _ => return None,
        };
        self.node(kind, |reader| {
            reader.next += 1;
            read(reader)
        })
    }

    fn value(&mut self) -> Option<()> {
        if self.kind(0) == Tok::Paren && is_operator(self.word(1)) && self.word(2) == ")" {
            let start = self.start();
            self.next += 3;
            self.wrap(start, SyntaxKind::ParenthesizedOperator);
        } else {
            self.leaf(SyntaxKind::ValueName, Tok::Lower)?;
        }
        self.need(Tok::Colon)?;
        self.poly_type()
    }

    fn external(&mut self) -> Option<()> {
        self.value()?;
        self.need(Tok::Equal)?;
        self.leaf(SyntaxKind::String, Tok::String)?;
        while self.kind(0) == Tok::String {
            self.leaf(SyntaxKind::String, Tok::String)?;
        }
        Some(())
    }

    fn type_bindings(&mut self) -> Option<()> {
        self.eat_word("nonrec");
        self.each("and", |reader| reader.node(SyntaxKind::TypeBinding, Self::type_binding))
    }

    fn type_binding(&mut self) -> Option<()> {
        self.parameters()?;
        self.leaf(SyntaxKind::TypeConstructor, Tok::Lower)?;
        if !self.eat(Tok::Equal) {
            return Some(());
        }
        let is_private = self.eat(Tok::Private);
        if !self.is_at_representation() {
            self.ty()?;
            if is_private || !self.eat(Tok::Equal) {
                return Some(());
            }
            self.eat(Tok::Private);
        }
        if self.kind(0) == Tok::Brace {
            return self.record();
        }
        self.node(SyntaxKind::VariantDeclaration, |reader| {
            reader.eat(Tok::Bar);
            reader.each("|", Self::constructor)
        })
    }

    fn is_at_representation(&self) -> bool {
        matches!(self.kind(0), Tok::Brace | Tok::Bar) || self.kind(0) == Tok::Upper && self.kind(1) != Tok::Dot
    }

    fn parameters(&mut self) -> Option<()> {
        let parameter = |reader: &mut Self| {
            let _ = reader.eat_word("+") || reader.eat_word("-");
            reader.eat_word("!");
            match reader.kind(0) {
                Tok::Underscore => reader.leaf(SyntaxKind::TypeVariable, Tok::Underscore),
                _ => reader.variable(),
            }
        };
        match self.kind(0) {
            Tok::Lower | Tok::Upper => Some(()),
            Tok::Paren => {
                self.next += 1;
                self.each(",", parameter)?;
                self.need_word(")")
            }
            _ => parameter(self),
        }
    }

    fn constructor(&mut self) -> Option<()> {
        self.node(SyntaxKind::ConstructorDeclaration, |reader| {
            reader.leaf(SyntaxKind::ConstructorName, Tok::Upper)?;
            if reader.eat(Tok::Of) {
                return reader.arguments();
            }
            if !reader.eat(Tok::Colon) {
                return Some(());
            }
            let (start, is_record) = (reader.nodes.len(), reader.kind(0) == Tok::Brace);
            reader.arguments()?;
            let is_result = !is_record && reader.nodes[start].size as usize == reader.nodes.len() - start;
            if reader.eat(Tok::Arrow) { reader.simple_type() } else { is_result.then_some(()) }
        })
    }

    fn arguments(&mut self) -> Option<()> {
        if self.kind(0) == Tok::Brace { self.record() } else { self.each("*", Self::simple_type) }
    }

    fn record(&mut self) -> Option<()> {
        self.node(SyntaxKind::RecordDeclaration, |reader| {
            reader.need_word("{")?;
            loop {
                reader.node(SyntaxKind::FieldDeclaration, Self::field)?;
                if !reader.eat(Tok::Semi) || reader.word(0) == "}" {
                    return reader.need_word("}");
                }
            }
        })
    }

    fn field(&mut self) -> Option<()> {
        self.eat(Tok::Mutable);
        self.leaf(SyntaxKind::FieldName, Tok::Lower)?;
        self.need(Tok::Colon)?;
        self.poly_type()
    }

    fn module(&mut self) -> Option<()> {
        self.node(SyntaxKind::ModuleBinding, |reader| {
            reader.leaf(SyntaxKind::ModuleName, Tok::Upper)?;
            if reader.eat(Tok::Equal) {
                return reader.path(SyntaxKind::ModulePath, Tok::Upper);
            }
            while reader.kind(0) == Tok::Paren {
                reader.node(SyntaxKind::ModuleParameter, Self::module_parameter)?;
            }
            reader.need(Tok::Colon)?;
            reader.module_type()
        })
    }

    fn module_parameter(&mut self) -> Option<()> {
        self.next += 1;
        self.leaf(SyntaxKind::ModuleName, Tok::Upper)?;
        self.need(Tok::Colon)?;
        self.module_type()?;
        self.need_word(")")
    }

    fn named_module_type(&mut self) -> Option<()> {
        self.next += 1;
        self.leaf(SyntaxKind::ModuleTypeName, Tok::Upper)?;
        self.need(Tok::Equal)?;
        self.module_type()
    }

    fn module_type(&mut self) -> Option<()> {
        let start = self.start();
        if self.kind(0) == Tok::Sig {
            self.node(SyntaxKind::Signature, |reader| {
                reader.next += 1;
                while !reader.eat(Tok::End) {
                    reader.item(FileKind::Interface)?;
                }
                Some(())
            })?;
        } else {
            self.path(SyntaxKind::ModuleTypePath, Tok::Upper)?;
        }
        if self.eat(Tok::With) {
            self.each("and", |reader| reader.node(SyntaxKind::ConstrainType, Self::equation))?;
            self.wrap(start, SyntaxKind::ModuleTypeConstraint);
        }
        Some(())
    }

    /// An arrow after it may be that of a functor, so it is left to tree-sitter.
    fn equation(&mut self) -> Option<()> {
        self.need(Tok::Type)?;
        self.parameters()?;
        self.type_path()?;
        (self.eat(Tok::Equal) || self.eat(Tok::ColonEqual)).then_some(())?;
        self.simple_type()
    }
}

/// Whether the word is surely an infix operator that can be defined.
fn is_operator(word: &str) -> bool {
    let is_infix = word.starts_with(['=', '<', '>', '@', '^', '+', '-', '*', '/', '|', '&']);
    is_infix && word.bytes().all(|byte| b"=<>@^+-*/|&.!?$%".contains(&byte)) && !matches!(word, "|" | "->" | "<-")
        || matches!(word, "mod" | "land" | "lor" | "lxor" | "lsl" | "lsr" | "asr")
}
