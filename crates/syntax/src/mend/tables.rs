//! The LR tables of a tree-sitter grammar.
//!
//! Tree-sitter's API gives the shifts of a state and not its reductions, so it can neither say where an error is met nor
//! go on from the middle of a text. The tables can. Their layout is the interface between a generated parser and the
//! library, `TSLanguage` in `tree_sitter/parser.h`, and changes only with the version that is checked here.

#![allow(unsafe_code, reason = "the tables are static data of C")]

use std::sync::OnceLock;

use tree_sitter::Language;

const ABI_VERSION: usize = 15;

pub type State = u16;
pub type Symbol = u16;

pub const START: State = 1;
/// The end of the input.
pub const END: Symbol = 0;

/// The first fields of `TSLanguage`.
#[repr(C)]
struct RawLanguage {
    abi_version: u32,
    symbol_count: u32,
    alias_count: u32,
    token_count: u32,
    external_token_count: u32,
    state_count: u32,
    large_state_count: u32,
    production_id_count: u32,
    field_count: u32,
    max_alias_sequence_length: u16,
    parse_table: *const u16,
    small_parse_table: *const u16,
    small_parse_table_map: *const u32,
    parse_actions: *const RawAction,
}

// SAFETY: it points to constants only.
unsafe impl Sync for RawLanguage {}

/// `TSParseActionEntry`. Before each list of actions stands one whose `kind` is their number.
#[repr(C)]
struct RawAction {
    kind: u8,
    children: u8,
    target: u16,
    is_extra: u8,
    is_repetition: u8,
    production: u16,
}

#[derive(Clone, Copy)]
pub enum Action {
    Shift(State),
    Reduce { symbol: Symbol, children: usize },
    Accept,
}

pub struct Tables {
    raw: &'static RawLanguage,
    /// Most states are stored as lists. Each is spread out by symbol when it is first met.
    spread: Box<[OnceLock<Box<[u16]>>]>,
}

impl Tables {
    /// `language` must be one that is compiled in.
    pub fn new(language: &Language) -> Self {
        assert_eq!(language.abi_version(), ABI_VERSION, "the grammar's tables have the known layout");
        // SAFETY: a language of this version starts with these fields, and one that is compiled in is never freed.
        let raw = unsafe { &*language.clone().into_raw().cast::<RawLanguage>() };
        Self { raw, spread: (raw.large_state_count..raw.state_count).map(|_| OnceLock::new()).collect() }
    }

    /// For each terminal the index of its actions, and for each other symbol the next state. It is 0 if there is none.
    fn row(&self, state: State) -> &[u16] {
        let (state, width) = (usize::from(state), self.raw.symbol_count as usize);
        match state.checked_sub(self.raw.large_state_count as usize) {
            // SAFETY: the table has a row of that width for each large state.
            None => unsafe { std::slice::from_raw_parts(self.raw.parse_table.add(state * width), width) },
            Some(small) => self.spread[small].get_or_init(|| {
                // SAFETY: `spread` is as long as the map, which gives the start of the state's lists.
                let mut at =
                    unsafe { self.raw.small_parse_table.add(*self.raw.small_parse_table_map.add(small) as usize) };
                // SAFETY: those are a number of groups, each a value and a number of symbols, and just these are read.
                let mut next = || unsafe {
                    at = at.add(1);
                    *at.sub(1)
                };
                let mut row = vec![0; width];
                for _ in 0..next() {
                    let value = next();
                    (0..next()).for_each(|_| row[usize::from(next())] = value);
                }
                row.into()
            }),
        }
    }

    /// The state after a symbol that is no terminal.
    pub fn after(&self, state: State, symbol: Symbol) -> State {
        self.row(state)[usize::from(symbol)]
    }

    pub fn expects(&self, state: State, terminal: Symbol) -> bool {
        self.row(state)[usize::from(terminal)] != 0
    }

    /// There are several where the grammar declares a conflict.
    pub fn actions(&self, state: State, terminal: Symbol) -> impl Iterator<Item = Action> + use<> {
        let index = self.row(state)[..self.raw.token_count as usize][usize::from(terminal)];
        // SAFETY: the entry of a terminal is the index of a list of actions, and that of the empty list is 0.
        let actions: &'static [RawAction] = unsafe {
            let head = self.raw.parse_actions.add(usize::from(index));
            std::slice::from_raw_parts(head.add(1), usize::from((*head).kind))
        };
        actions.iter().filter_map(|action| match action.kind {
            0 if action.is_extra == 0 && action.is_repetition == 0 => Some(Action::Shift(action.target)),
            1 => Some(Action::Reduce { symbol: action.target, children: usize::from(action.children) }),
            2 => Some(Action::Accept),
            _ => None,
        })
    }
}
