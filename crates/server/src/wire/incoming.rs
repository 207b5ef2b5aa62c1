//! Reads the client's messages, and finds its feet again after a bad one.

use std::io::{self, BufRead, Read};

use serde_json::Value;
use tower_lsp_server::jsonrpc::{Error, ErrorCode, Id, Request, Response};

use super::lenient;

const MAX_MESSAGE: u64 = 1 << 29;
const MAX_HEADER_LINE: u64 = 1 << 16;

#[derive(Debug)]
pub enum Incoming {
    Request(Request),
    Response(Response),
    Malformed(Id, Error),
}

/// The next message, or `None` at the end of input.
pub fn read(input: &mut impl BufRead) -> Option<Incoming> {
    let Header { length, charset } = header(input)?;
    let mut content = input.take(length);
    let refusal = match charset.filter(|name| name != "utf-8" && name != "utf8") {
        Some(name) => Some(format!("the charset must be utf-8, not {name}")),
        None => (length > MAX_MESSAGE).then(|| format!("longer than {MAX_MESSAGE} bytes")),
    };
    if let Some(cause) = refusal {
        io::copy(&mut content, &mut io::sink()).ok()?;
        return Some(malformed(Id::Null, ErrorCode::InvalidRequest, cause));
    }
    let mut body = Vec::new();
    content.read_to_end(&mut body).ok()?;
    (body.len() as u64 == length).then(|| parse(body))
}

struct Header {
    length: u64,
    charset: Option<String>,
}

/// Reads to the end of the next header that has a length. What stands before that field's name is the rest of
/// a broken message, and is skipped.
fn header(input: &mut impl BufRead) -> Option<Header> {
    let (mut length, mut charset, mut line) = (None, None, Vec::new());
    loop {
        line.clear();
        if input.take(MAX_HEADER_LINE).read_until(b'\n', &mut line).ok()? == 0 {
            return None;
        }
        let field = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, value)) = field.rsplit_once("content-length:") {
            length = value.trim().parse().ok();
        } else if let Some(value) = field.strip_prefix("content-type:") {
            charset = value
                .split(';')
                .find_map(|part| part.trim().strip_prefix("charset="))
                .map(|name| name.replace('"', ""));
        } else if field.trim().is_empty() {
            let charset = charset.take();
            if let Some(length) = length {
                return Some(Header { length, charset });
            }
        }
    }
}

fn parse(body: Vec<u8>) -> Incoming {
    let text = String::from_utf8(body).unwrap_or_else(|error| replace_invalid_bytes(error.as_bytes()));
    let parsed = serde_json::from_str(&text).or_else(|_| serde_json::from_str(&replace_lone_surrogates(&text)));
    let mut value: Value = match parsed {
        Ok(value) => value,
        Err(error) => return malformed(Id::Null, ErrorCode::ParseError, error.to_string()),
    };
    let (id, message) = if value.get("method").is_some() {
        lenient::mend(&mut value);
        (value.get("id").cloned(), serde_json::from_value(value).map(Incoming::Request))
    } else {
        (None, serde_json::from_value(value).map(Incoming::Response))
    };
    message.unwrap_or_else(|error| {
        let id = id.and_then(|id| serde_json::from_value(id).ok()).unwrap_or_default();
        malformed(id, ErrorCode::InvalidRequest, error.to_string())
    })
}

fn malformed(id: Id, code: ErrorCode, cause: String) -> Incoming {
    Incoming::Malformed(id, Error { code, message: cause.into(), data: None })
}

/// Neovim sends a buffer's bytes as they are. One byte for each keeps the positions right.
fn replace_invalid_bytes(bytes: &[u8]) -> String {
    bytes.utf8_chunks().map(|chunk| chunk.valid().to_owned() + &"?".repeat(chunk.invalid().len())).collect()
}

/// An editor that holds UTF-16 can send half of a pair. Dropping that edit would put all later ones out of step.
fn replace_lone_surrogates(json: &str) -> String {
    const ESCAPE: usize = r"\u0000".len();
    let unit = |at: usize| u16::from_str_radix(json.get(at..at + ESCAPE)?.strip_prefix(r"\u")?, 16).ok();
    let (mut mended, mut at) = (json.to_owned(), 0);
    while at < json.len() {
        at += match (unit(at), json.as_bytes()[at]) {
            (Some(0xd800..0xdc00), _) if matches!(unit(at + ESCAPE), Some(0xdc00..0xe000)) => 2 * ESCAPE,
            (Some(0xd800..0xe000), _) => {
                mended.replace_range(at..at + ESCAPE, r"\ufffd");
                ESCAPE
            }
            (_, b'\\') => 2,
            _ => 1,
        };
    }
    mended
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_lone_surrogates_are_replaced() {
        let json = r#""\ud83d\ude00 \ud83d \ude00 \\ud83d é""#;
        assert_eq!(replace_lone_surrogates(json), r#""\ud83d\ude00 \ufffd \ufffd \\ud83d é""#);
    }

    #[test]
    fn each_invalid_byte_becomes_one_byte() {
        assert_eq!(replace_invalid_bytes(b"caf\xe9 \xf0\x9f \xc3\xa9"), "caf? ?? é");
    }
}
