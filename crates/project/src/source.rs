//! Reads a source file in the encodings that people save.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The size in bytes above which a file is refused.
pub const MAX_FILE_SIZE: usize = 16 << 20;

/// How much of a file is looked at to tell its kind.
const SAMPLE: usize = 8000;

/// A decoded file, without its byte-order mark. Line ends stay as they are.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decoded {
    pub text: String,
    pub offsets: Offsets,
}

/// Maps offsets in the decoded text to offsets in the file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Offsets {
    /// Pairs of offsets, decoded and original, between which the two advance in step.
    marks: Vec<(u32, u32)>,
    /// An ASCII character takes two bytes in the file.
    wide: bool,
}

impl Offsets {
    pub fn original(&self, decoded: usize) -> usize {
        let passed = self.marks.partition_point(|&(mark, _)| mark as usize <= decoded);
        let (mark, original) = passed.checked_sub(1).map_or((0, 0), |last| self.marks[last]);
        original as usize + (decoded - mark as usize) * if self.wide { 2 } else { 1 }
    }

    fn new(text: &str, encoding: &'static Encoding, bom: usize) -> Self {
        let wide = encoding == UTF_16LE || encoding == UTF_16BE;
        let mut marks = vec![(0, bom as u32)];
        if encoding != UTF_8 {
            let mut original = bom;
            for (offset, character) in text.char_indices() {
                original += if wide { 2 * character.len_utf16() } else { 1 };
                if !character.is_ascii() {
                    marks.push(((offset + character.len_utf8()) as u32, original as u32));
                }
            }
        }
        Self { marks, wide }
    }
}

/// Why a file cannot be read. It displays the cause, without the path.
#[derive(Debug, thiserror::Error)]
#[error("{cause}")]
pub struct ReadError {
    path: Option<PathBuf>,
    cause: Cause,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum Cause {
    #[error("no such file or folder")]
    Absent,
    #[error("it is a symbolic link to a file that does not exist")]
    Dangling,
    #[error("it is not a regular file (to check a stream, pipe it to `-`)")]
    Special,
    #[error("it is a binary file, not OCaml source")]
    Binary,
    #[error("it is too large: the limit is {} MiB", MAX_FILE_SIZE >> 20)]
    TooLarge,
    #[error("it is encoded in UTF-32; save it as UTF-8")]
    Utf32,
    #[error("it starts as UTF-16 but is not valid UTF-16; save it as UTF-8")]
    BadUtf16,
    #[error("{0}")]
    Io(#[from] io::Error),
}

impl ReadError {
    pub(crate) fn new(path: Option<&Path>, cause: Cause) -> Self {
        Self { path: path.map(Path::to_path_buf), cause }
    }

    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }
}

pub fn read(path: &Path) -> Result<Decoded, ReadError> {
    read_bytes(path).and_then(decode_bytes).map_err(|cause| ReadError::new(Some(path), cause))
}

/// Decodes UTF-8 and UTF-16, and any other text as Windows-1252, which extends Latin-1.
pub fn decode(bytes: Vec<u8>) -> Result<Decoded, ReadError> {
    decode_bytes(bytes).map_err(|cause| ReadError::new(None, cause))
}

pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>, Cause> {
    let metadata = fs::metadata(path).map_err(|error| match error.kind() {
        io::ErrorKind::NotFound if path.is_symlink() => Cause::Dangling,
        io::ErrorKind::NotFound => Cause::Absent,
        _ => Cause::Io(error),
    })?;
    // Opening a pipe would wait for a writer.
    if !metadata.is_file() {
        return Err(Cause::Special);
    }
    if metadata.len() > MAX_FILE_SIZE as u64 {
        return Err(Cause::TooLarge);
    }
    let mut bytes = Vec::with_capacity(metadata.len() as usize + 1);
    File::open(path)?.take(MAX_FILE_SIZE as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn decode_bytes(mut bytes: Vec<u8>) -> Result<Decoded, Cause> {
    if bytes.len() > MAX_FILE_SIZE {
        return Err(Cause::TooLarge);
    }
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err(Cause::Utf32);
    }
    let (encoding, bom) = Encoding::for_bom(&bytes).unwrap_or_else(|| (unmarked_encoding(&bytes), 0));
    bytes.drain(..bom);
    let (text, encoding) = if encoding == UTF_8 {
        match String::from_utf8(bytes) {
            Ok(text) => (text, UTF_8),
            Err(error) => (WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned(), WINDOWS_1252),
        }
    } else {
        let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes);
        (text.ok_or(if bom > 0 { Cause::BadUtf16 } else { Cause::Binary })?.into_owned(), encoding)
    };
    if is_binary(text.as_bytes()) {
        return Err(Cause::Binary);
    }
    Ok(Decoded { offsets: Offsets::new(&text, encoding, bom), text })
}

/// Source code is mostly ASCII, so in UTF-16 most of its high bytes are zero.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    if memchr::memchr(0, sample).is_none() {
        return UTF_8;
    }
    let mostly_ascii = |high: usize| {
        4 * sample.chunks_exact(2).filter(|pair| pair[high] == 0 && pair[1 - high] != 0).count() > sample.len()
    };
    match (mostly_ascii(1), mostly_ascii(0)) {
        (true, _) => UTF_16LE,
        (_, true) => UTF_16BE,
        _ => UTF_8,
    }
}

/// A string literal may hold a stray control character, even a zero, but not many.
fn is_binary(text: &[u8]) -> bool {
    let sample = &text[..text.len().min(SAMPLE)];
    // The sample is short enough for a narrow sum, which takes many bytes in one vector instruction.
    let controls: u16 = sample.iter().map(|byte| u16::from(matches!(byte, 0..7 | 14..27))).sum();
    controls > 1 && usize::from(controls) * 50 > sample.len()
}

/// The one name of a file that has several through links. The file need not exist.
pub fn real_path(path: &Path) -> PathBuf {
    canonical(path).unwrap_or_else(|| in_real_folder(path))
}

/// The path with the links in its folder resolved, but not the file itself.
pub fn in_real_folder(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_path_buf());
    let resolved = || Some(canonical(absolute.parent()?)?.join(absolute.file_name()?));
    resolved().unwrap_or(absolute)
}

fn canonical(path: &Path) -> Option<PathBuf> {
    fs::canonicalize(path).ok().map(without_verbatim_prefix)
}

/// Windows gives canonical paths as `\\?\C:\…` and `\\?\UNC\server\…`, which editors do not take for the same files.
pub fn without_verbatim_prefix(path: PathBuf) -> PathBuf {
    match path.to_str().and_then(|text| text.strip_prefix(r"\\?\")) {
        Some(rest) if rest.starts_with(r"UNC\") => format!(r"\{}", &rest[3..]).into(),
        Some(rest) if rest.as_bytes().get(1) == Some(&b':') => rest.into(),
        _ => path,
    }
}
