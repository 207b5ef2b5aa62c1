//! Mends what real clients send and the LSP library refuses. It would fail the whole `initialize` for one unknown
//! value, and drop an edit without a word, which puts all later edits out of step.

use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use serde_json::{Value, json};

/// The characters that a URI's path cannot hold, besides those outside ASCII.
const ILLEGAL: AsciiSet = CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b'<')
    .add(b'>')
    .add(b'[')
    .add(b'\\')
    .add(b']')
    .add(b'^')
    .add(b'`')
    .add(b'{')
    .add(b'|')
    .add(b'}');

/// `message` is an object.
pub fn mend(message: &mut Value) {
    let mut params = message["params"].take();
    mend_fields(&mut params);
    message["params"] = match message["method"].as_str() {
        Some("initialize") if params.is_object() => json!({
            "processId": params["processId"].as_u64().and_then(|id| u32::try_from(id).ok()),
            "rootUri": params["rootUri"].as_str().filter(|uri| uri.contains(':')),
            "workspaceFolders": params["workspaceFolders"].as_array(),
            "initializationOptions": params["initializationOptions"],
            "capabilities": { "experimental": params["capabilities"] },
        }),
        Some("initialized") => json!({}),
        Some("shutdown") => Value::Null,
        _ => params,
    };
}

fn mend_fields(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(mend_fields),
        Value::Object(fields) => {
            for (name, field) in fields {
                match (name.as_str(), field) {
                    ("uri" | "rootUri", Value::String(uri)) => *uri = utf8_percent_encode(uri, &ILLEGAL).to_string(),
                    // The cast saturates.
                    ("line" | "character", Value::Number(n)) => *n = (n.as_f64().unwrap_or_default() as u32).into(),
                    (_, field) => mend_fields(field),
                }
            }
        }
        _ => {}
    }
}
