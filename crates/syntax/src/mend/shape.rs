//! What a phrase costs by its shape: more if the indentation says otherwise, or if people do not write so.
//!
//! The grammar accepts more than OCaml. What lowering would reject is refused here too, as far as edits often make it.

use super::tables::{END, Symbol};
use super::terminals::Automaton;
use crate::cst::SyntaxKind;
use crate::token::Tok;

/// Tenths of the natural logarithm of how unlikely something is.
pub type Cost = u32;

/// A line is not indented as a part of its phrase is.
const OUTDENTED: Cost = 32;
/// A line is indented as if it went on with a phrase that has ended.
const INDENTED: Cost = 12;
const UNUSUAL: Cost = 12;
/// Few compilers have it.
const NOVEL: Cost = 60;

/// It parses, and has no type in any program.
const ILL_TYPED: Cost = 80;

const NO_LINE: u16 = u16::MAX;

/// What is kept of a token, or of the tokens that were reduced to one symbol.
#[derive(Clone, Copy)]
pub struct Phrase {
    pub symbol: Symbol,
    /// That of the outermost node that covers all of it.
    kind: SyntaxKind,
    /// Its first token.
    pub head: Tok,
    /// How many tokens it has, and how many nodes side by side. Each counts up to two.
    tokens: u8,
    nodes: u8,
    /// That of its first line.
    indent: u16,
    /// How far in its first token counts to be, if that starts a line.
    first: u16,
    /// The least of the same for its other tokens, of those that have not been charged for.
    least: u16,
}

/// Where a phrase stands.
pub struct Place<'a> {
    pub before: [&'a Phrase; 2],
    /// It is first, and follows another definition with no `;;`.
    pub is_unseparated_start: bool,
}

impl Phrase {
    pub const NOTHING: Self = Self::token(Tok::Eof, 0, None);

    /// `depth` is given if it starts its line.
    pub const fn token(head: Tok, indent: u16, depth: Option<u16>) -> Self {
        let first = if let Some(depth) = depth { depth } else { NO_LINE };
        Self { symbol: END, kind: SyntaxKind::Absent, head, tokens: 1, nodes: 1, indent, first, least: NO_LINE }
    }

    /// The same token after another on its line.
    pub fn inside(self) -> Self {
        Self { first: NO_LINE, ..self }
    }

    pub fn key(&self) -> (u64, u32) {
        let places = u64::from(self.indent) << 32 | u64::from(self.first) << 16 | u64::from(self.least);
        (places, u32::from_le_bytes([self.kind as u8, self.head as u8, self.tokens, self.nodes]))
    }

    fn shallowest(&self) -> u16 {
        self.first.min(self.least)
    }

    fn is_token(&self, kind: Tok) -> bool {
        self.head == kind && self.tokens == 1
    }

    fn starts_line(&self) -> bool {
        self.first != NO_LINE
    }
}

/// How far in a token counts to be that starts a line. One that continues a phrase may stand under the phrase's start,
/// and an operator before that.
pub fn depth(kind: Tok, word: &str, indent: u16) -> u16 {
    use Tok::*;
    match kind {
        Symbol if crate::is_infix(word) && word != "`" => indent + word.len().min(3) as u16 + 1,
        Close | End | Done | Bar | Semi | And | AndOp | In | Then | Else | With | Do | Equal | Colon | Arrow => {
            indent + 1
        }
        _ => indent,
    }
}

/// The phrase that `children` make, and what it adds to the cost. `None` if OCaml has no such phrase.
pub fn join(automaton: &Automaton, symbol: Symbol, children: &[Phrase], place: Place) -> Option<(Phrase, Cost)> {
    let Some((first, others)) = children.split_first() else { return Some((Phrase::NOTHING, 0)) };
    let mut phrase = Phrase { symbol, ..*first };
    for other in others {
        (phrase.kind, phrase.tokens, phrase.nodes) = (SyntaxKind::Absent, 2, 2);
        phrase.least = phrase.least.min(other.shallowest());
    }
    let Some(kind) = automaton.kinds[usize::from(symbol)] else {
        let is_misplaced = symbol == automaton.structure_item && phrase.kind == SyntaxKind::ValueSpecification;
        return (!is_misplaced).then_some((phrase, 0));
    };
    if is_refused(automaton, kind, children, &place) {
        return None;
    }
    let is_outdented = is_outdented(kind, &phrase, children);
    phrase = Phrase { kind, nodes: 1, least: if is_outdented { NO_LINE } else { phrase.least }, ..phrase };
    Some((phrase, Cost::from(is_outdented) * OUTDENTED + oddness(kind, children)))
}

fn is_refused(automaton: &Automaton, kind: SyntaxKind, children: &[Phrase], place: &Place) -> bool {
    use SyntaxKind::*;
    let [earlier, previous] = place.before;
    match kind {
        Foreign => true,
        ExpressionItem => place.is_unseparated_start,
        DoClause => children.len() == 2,
        LocalOpenExpression => children.last().is_some_and(|body| body.head == Tok::Begin),
        ValueDefinition => children.iter().any(|child| child.is_token(Tok::Mutable)),
        LetBinding => {
            let is_pun = matches!(previous.head, Tok::LetOp | Tok::AndOp) && children[0].is_token(Tok::Lower);
            !is_pun && children.iter().all(|child| child.symbol != automaton.equal)
        }
        MethodDefinition | InstanceVariableDefinition => {
            children.iter().all(|it| it.symbol != automaton.equal && it.head != Tok::Virtual)
        }
        Parameter => {
            let is_name = previous.is_token(Tok::Lower) || previous.kind == ParenthesizedOperator;
            !is_name && [Tok::Let, Tok::Rec, Tok::And].into_iter().any(|keyword| earlier.is_token(keyword))
        }
        ApplicationExpression => {
            matches!(children[0].kind, ConstructorPath | Tag | EmptyList | Unit | Boolean) && children[1].nodes > 1
        }
        _ => false,
    }
}

fn is_outdented(kind: SyntaxKind, phrase: &Phrase, children: &[Phrase]) -> bool {
    use SyntaxKind::*;
    match kind {
        ValueDefinition
        | MatchCase
        | ApplicationExpression
        | ParenthesizedExpression
        | ListExpression
        | ArrayExpression
        | RecordExpression
        | FieldExpression
        | WhileExpression
        | ForExpression
        | ModuleDefinition
        | ModuleTypeDefinition
        | TypeDefinition
        | ObjectExpression
        | MethodDefinition
        | ValueSpecification
        | External
        | ExceptionDefinition
        | MethodSpecification
        | InstanceVariableDefinition
        | ParenthesizedPattern => phrase.least <= phrase.indent,
        // What follows the last `else` or `with` may go on under it.
        IfExpression | MatchExpression | TryExpression => {
            let closed = &children[1..children.len() - usize::from(children.last().is_some_and(is_open_ended))];
            closed.iter().any(|child| child.shallowest() <= phrase.indent)
                || phrase.least.saturating_add(1) < phrase.indent
        }
        LetExpression | SequenceExpression | FunctionExpression => phrase.least.saturating_add(1) < phrase.indent,
        _ => false,
    }
}

fn is_open_ended(last: &Phrase) -> bool {
    last.kind != SyntaxKind::ThenClause
}

fn oddness(kind: SyntaxKind, children: &[Phrase]) -> Cost {
    use SyntaxKind::*;
    let (first, last) = (&children[0], &children[children.len() - 1]);
    let starts_block = matches!(last.head, Tok::If | Tok::Match | Tok::Try | Tok::Let);
    let is_indented = first.starts_line() && last.starts_line() && last.indent > first.indent.saturating_add(1);
    match kind {
        LabeledTupleElement | LabeledTupleElementPattern | LabeledTupleElementType | LocalOpenType => NOVEL,
        LetExpression if first.is_token(Tok::Let) => {
            Cost::from(!matches!(children[1].head, Tok::Open | Tok::Module | Tok::Exception)) * NOVEL
        }
        SequenceExpression
            if children.len() > 2
                && (is_constant(first) || matches!(first.kind, TupleExpression | ConstructorPath)) =>
        {
            OUTDENTED
        }
        LetExpression | SequenceExpression if is_indented => INDENTED,
        // Nothing is matched where the only case takes all.
        MatchExpression | FunctionExpression if last.kind == MatchCase && last.head == Tok::Underscore => OUTDENTED,
        Unit if first.head == Tok::Begin => OUTDENTED,
        ExpressionItem if first.head == Tok::Let => 2 * UNUSUAL,
        InfixExpression | ConsExpression | TupleExpression if starts_block => UNUSUAL,
        ParenthesizedExpression | ParenthesizedPattern | ParenthesizedType if is_atom(&children[1]) => UNUSUAL,
        ApplicationExpression | ConstructorPattern if is_constant(first) => ILL_TYPED,
        ApplicationExpression if children[1].head == Tok::Object => NOVEL,
        LabeledArgument if children.get(1).is_some_and(|it| it.is_token(Tok::Paren)) => NOVEL,
        ApplicationExpression if first.kind == ParenthesizedExpression => UNUSUAL,
        _ => 0,
    }
}

fn is_atom(phrase: &Phrase) -> bool {
    use SyntaxKind::*;
    phrase.tokens == 1
        || matches!(phrase.kind, ValuePath | ConstructorPath | Unit | EmptyList | ListExpression | RecordExpression)
        || matches!(phrase.kind, ParenthesizedExpression | ParenthesizedPattern | FieldGetExpression)
}

fn is_constant(phrase: &Phrase) -> bool {
    use SyntaxKind::*;
    matches!(phrase.kind, Number | ListExpression | RecordExpression | EmptyList | Unit | Boolean)
}
