//! What the parser refuses. `docs/limits.md` states the same figures.

/// Bytes in a file.
pub const FILE_BYTES: usize = 16 * 1024 * 1024;

/// Tokens in one definition, not counting the items of its `struct`s.
pub const ITEM_TOKENS: usize = 500_000;

/// Brackets open at once.
pub const BRACKETS: usize = 10_000;

/// Levels of one syntax tree. Each `::`, `else if` or `let … in` of a chain adds one or two.
pub const TREE_DEPTH: usize = 50_000;

/// Modules, functors and classes inside one another.
pub const MODULE_DEPTH: usize = 200;

/// Definitions with a syntax error in one structure.
pub const SYNTAX_ERRORS: usize = 1_000;

/// Those of them for which a repair is looked for,
pub const MENDED: usize = 50;

/// if they have at most this many tokens.
pub const MENDED_TOKENS: usize = 50_000;
