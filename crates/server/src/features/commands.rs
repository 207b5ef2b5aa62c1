//! The names of the commands of `workspace/executeCommand`.

pub const NEXT_CANDIDATE: &str = "typeblame.nextCandidate";
pub const MARK_CORRECT: &str = "typeblame.markCorrect";
pub const CLEAR_MARKS: &str = "typeblame.clearMarks";
/// For the code actions that do not carry their edit.
pub const APPLY_FIX: &str = "typeblame.applyFix";
pub const BLAME_CHANGE: &str = "typeblame.blameChange";
pub const KEEP_CHANGE: &str = "typeblame.keepChange";
pub const STOP_PROJECT_CHECK: &str = "typeblame.stopProjectCheck";
pub const ALL: [&str; 7] =
    [NEXT_CANDIDATE, MARK_CORRECT, CLEAR_MARKS, APPLY_FIX, BLAME_CHANGE, KEEP_CHANGE, STOP_PROJECT_CHECK];
