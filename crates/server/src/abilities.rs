//! What the client said that it can do. A missing capability means that it cannot.

use serde_json::Value;

use crate::positions::Encoding;

#[derive(Clone, Copy, Debug, Default)]
pub struct Abilities {
    pub encoding: Encoding,
    pub related_information: bool,
    pub markdown: bool,
    pub action_literals: bool,
    pub preferred_actions: bool,
    pub versioned_edits: bool,
    pub apply_edit: bool,
    /// It can ask for an action's edit when the user has chosen that action.
    pub resolves_edits: bool,
    /// It wants edits of other files as a command, since it resolves an action before the user has chosen it.
    pub edits_by_command: bool,
    pub show_document: bool,
    pub progress: bool,
    pub gives_settings: bool,
    pub registers_settings: bool,
    pub watches_files: bool,
    pub has_folders: bool,
    /// It wants our `typeblame/status` notification.
    pub status: bool,
    /// It shows a diagnostic, its related information and our hover in one small window, so nothing may repeat.
    pub shared_hover: bool,
}

impl Abilities {
    /// Reads the capabilities as plain JSON, so that a value that we do not know spoils nothing.
    pub fn of(json: &Value) -> Abilities {
        let has = |path: &str| json.pointer(path).is_some_and(|value| value == true || value.is_object());
        let list =
            |path: &str| json.pointer(path).and_then(Value::as_array).into_iter().flatten().filter_map(Value::as_str);
        let mut formats = list("/textDocument/hover/contentFormat");
        Abilities {
            encoding: Encoding::negotiate(list("/general/positionEncodings")),
            related_information: has("/textDocument/publishDiagnostics/relatedInformation"),
            markdown: formats.find(|format| ["markdown", "plaintext"].contains(format)) == Some("markdown"),
            action_literals: has("/textDocument/codeAction/codeActionLiteralSupport"),
            preferred_actions: has("/textDocument/codeAction/isPreferredSupport"),
            versioned_edits: has("/workspace/workspaceEdit/documentChanges"),
            apply_edit: has("/workspace/applyEdit"),
            resolves_edits: has("/textDocument/codeAction/dataSupport")
                && list("/textDocument/codeAction/resolveSupport/properties").any(|property| property == "edit"),
            edits_by_command: has("/experimental/typeblameEditsByCommand"),
            show_document: has("/window/showDocument/support"),
            progress: has("/window/workDoneProgress"),
            gives_settings: has("/workspace/configuration"),
            registers_settings: has("/workspace/didChangeConfiguration/dynamicRegistration"),
            watches_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            has_folders: has("/workspace/workspaceFolders"),
            status: has("/experimental/typeblameStatus"),
            shared_hover: has("/experimental/typeblameSharedHover"),
        }
    }
}
