//! Plain type expressions.

use super::{MOST_DEPTH, Reader};
use crate::cst::SyntaxKind;
use crate::token::Tok;

impl Reader<'_> {
    /// A type that may start with `'a 'b.`
    pub(super) fn poly_type(&mut self) -> Option<()> {
        if self.kind(0) != Tok::Quote || !matches!(self.kind(2), Tok::Quote | Tok::Dot) {
            return self.ty();
        }
        self.node(SyntaxKind::PolymorphicType, |reader| {
            while !reader.eat(Tok::Dot) {
                reader.variable()?;
            }
            reader.ty()
        })
    }

    pub(super) fn ty(&mut self) -> Option<()> {
        let start = self.start();
        let is_optional = self.kind(0) == Tok::Label && self.word(0).starts_with('?');
        if is_optional || self.kind(0) == Tok::Lower && self.kind(1) == Tok::Colon {
            self.node(SyntaxKind::LabeledArgumentType, |reader| {
                reader.leaf(SyntaxKind::LabelName, reader.kind(0))?;
                reader.next += usize::from(!is_optional);
                reader.tuple()
            })?;
            self.need(Tok::Arrow)?;
        } else {
            self.tuple()?;
            if !self.eat(Tok::Arrow) {
                return Some(());
            }
        }
        self.deeper(Self::ty)?;
        self.wrap(start, SyntaxKind::FunctionType);
        Some(())
    }

    fn tuple(&mut self) -> Option<()> {
        let start = self.start();
        self.simple_type()?;
        if self.eat_word("*") {
            self.each("*", Self::simple_type)?;
            self.wrap(start, SyntaxKind::TupleType);
        }
        Some(())
    }

    pub(super) fn simple_type(&mut self) -> Option<()> {
        let start = self.start();
        match self.kind(0) {
            Tok::Quote => self.variable()?,
            Tok::Underscore => self.leaf(SyntaxKind::AnyType, Tok::Underscore)?,
            Tok::Bracket => self.node(SyntaxKind::PolymorphicVariantType, Self::tags)?,
            Tok::Paren => {
                self.next += 1;
                self.deeper(Self::ty)?;
                let has_several = self.eat_word(",");
                if has_several {
                    self.deeper(|reader| reader.each(",", Self::ty))?;
                }
                self.need_word(")")?;
                if has_several {
                    self.type_path()?;
                }
                self.wrap(start, if has_several { SyntaxKind::ConstructedType } else { SyntaxKind::ParenthesizedType });
            }
            _ => self.type_path()?,
        }
        for _ in 0..MOST_DEPTH / 8 {
            if !matches!(self.kind(0), Tok::Lower | Tok::Upper) {
                return Some(());
            }
            self.type_path()?;
            self.wrap(start, SyntaxKind::ConstructedType);
        }
        None
    }

    pub(super) fn type_path(&mut self) -> Option<()> {
        self.path(SyntaxKind::TypeConstructorPath, Tok::Lower)
    }

    pub(super) fn variable(&mut self) -> Option<()> {
        self.node(SyntaxKind::TypeVariable, |reader| reader.need(Tok::Quote).and_then(|()| reader.need(Tok::Lower)))
    }

    /// A polymorphic variant that lists its own tags.
    fn tags(&mut self) -> Option<()> {
        ["[", "[>", "[<"].into_iter().find(|open| self.eat_word(open))?;
        self.eat(Tok::Bar);
        self.each("|", |reader| reader.node(SyntaxKind::TagSpecification, Self::tag))?;
        self.need_word("]")
    }

    fn tag(&mut self) -> Option<()> {
        self.node(SyntaxKind::Tag, |reader| reader.need_word("`").and_then(|()| reader.need(Tok::Upper)))?;
        if self.eat(Tok::Of) { self.ty() } else { Some(()) }
    }
}
