//! OCaml's marshal format, as far as interfaces use it: integers, strings, blocks and sharing.

use crate::Error;

/// The most bytes that one value may unpack to, and how many times its packed size that may be.
const MAX_UNPACKED: usize = 64 << 20;
const MAX_RATIO: usize = 200;

const SMALL_HEADER: u32 = 0x8495_A6BE;
const BIG_HEADER: u32 = 0x8495_A6BF;
const COMPRESSED_HEADER: u32 = 0x8495_A6BD;

const STRING_TAG: u8 = 252;
const MAX_FIELDS: usize = (1 << 24) - 1;

/// An integer, if its lowest bit is set, or else the place of a block in the heap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Word(u32);

impl Word {
    /// No number that matters is large, so one that is gets the nearest that fits.
    fn int(number: i64) -> Self {
        Self((number.clamp(-(1 << 30), (1 << 30) - 1) as u32) << 1 | 1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum View<'a> {
    Int(i32),
    /// Its tag and its fields.
    Block(u8, &'a [Word]),
    Bytes(&'a [u8]),
    /// No answer is given.
    Nothing,
}

/// Each block is a word with its size and tag, and then its fields. A string's two are its bounds in `text`.
#[derive(Default)]
pub(crate) struct Heap {
    words: Vec<Word>,
    text: Vec<u8>,
    objects: usize,
}

impl Heap {
    pub fn len(&self) -> usize {
        self.words.len()
    }

    pub fn objects(&self) -> usize {
        self.objects
    }

    pub fn view(&self, word: Word) -> View<'_> {
        if word.0 & 1 == 1 {
            return View::Int(word.0 as i32 >> 1);
        }
        let at = word.0 as usize >> 1;
        let Word(header) = self.words[at];
        match (header as u8, &self.words[at + 1..][..header as usize >> 8]) {
            (STRING_TAG, &[start, end]) => View::Bytes(&self.text[start.0 as usize..end.0 as usize]),
            (tag, fields) => View::Block(tag, fields),
        }
    }

    /// Adds the value at the start of `bytes`, and takes it off them.
    pub fn read(&mut self, bytes: &mut &[u8]) -> Result<Word, Error> {
        let mut input = Input(bytes);
        let header = input.header().ok_or(Error::Truncated)??;
        let data = input.take(header.length).ok_or(Error::Truncated)?;
        *bytes = input.0;
        let Some(length) = header.unpacked else { return self.value(Input(data), false).ok_or(Error::Damaged) };
        self.value(Input(&unpack(data, length)?), true).ok_or(Error::Damaged)
    }

    /// A shared object is numbered from the first if the value was compressed, and else from the latest.
    fn value(&mut self, mut input: Input, counts_from_first: bool) -> Option<Word> {
        let mut objects: Vec<Word> = Vec::with_capacity(input.0.len() / 4);
        self.words.reserve(input.0.len());
        let root = self.words.len();
        self.words.push(Word::int(0));
        // The fields that are still to be read, innermost last. Each takes a byte at least, which bounds the memory.
        let (mut pending, mut owed) = (vec![(root, root + 1)], 1);
        while let Some((next, end)) = pending.last_mut() {
            let slot = *next;
            (*next, owed) = (slot + 1, owed - 1);
            if next == end {
                pending.pop();
            }
            let here = Word(u32::try_from(self.words.len() << 1).ok()?);
            self.words[slot] = match input.code()? {
                Code::Int(number) => Word::int(number),
                Code::Shared(offset) if counts_from_first => *objects.get(offset)?,
                Code::Shared(offset) => *objects.get(objects.len().checked_sub(offset)?)?,
                Code::String(length) => {
                    let start = self.text.len() as u32;
                    self.text.extend(input.take(length)?);
                    self.words.extend([2 << 8 | u32::from(STRING_TAG), start, self.text.len() as u32].map(Word));
                    objects.push(here);
                    here
                }
                Code::Block(tag, size) => {
                    (tag < STRING_TAG && size <= MAX_FIELDS && owed + size <= input.0.len()).then_some(())?;
                    self.words.push(Word((size as u32) << 8 | u32::from(tag)));
                    if size > 0 {
                        let start = self.words.len();
                        self.words.resize(start + size, Word::int(0));
                        pending.push((start, start + size));
                        owed += size;
                        objects.push(here);
                    }
                    here
                }
            };
        }
        self.objects += objects.len();
        input.0.is_empty().then(|| self.words[root])
    }
}

fn unpack(packed: &[u8], length: usize) -> Result<Vec<u8>, Error> {
    if length > MAX_UNPACKED || length > packed.len() * MAX_RATIO {
        return Err(Error::TooLarge);
    }
    let mut plain = Vec::with_capacity(length);
    if zstd_safe::decompress(&mut plain, packed) == Ok(length) { Ok(plain) } else { Err(Error::Damaged) }
}

struct Header {
    length: usize,
    /// The length once it is unpacked, if it is compressed.
    unpacked: Option<usize>,
}

enum Code {
    Int(i64),
    Shared(usize),
    String(usize),
    /// Its tag and its size.
    Block(u8, usize),
}

struct Input<'a>(&'a [u8]);

impl<'a> Input<'a> {
    fn take(&mut self, count: usize) -> Option<&'a [u8]> {
        self.0.split_off(..count)
    }

    fn array<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.take(N)?.try_into().ok()
    }

    fn unsigned<const N: usize>(&mut self) -> Option<usize> {
        usize::try_from(self.array::<N>()?.iter().fold(0, |number, &byte| number << 8 | u64::from(byte))).ok()
    }

    /// Seven bits a byte, the highest first. The top bit says that more follow.
    fn varying(&mut self) -> Option<usize> {
        let mut number: usize = 0;
        loop {
            let [byte] = self.array()?;
            number = number.checked_mul(128)? | usize::from(byte & 0x7f);
            if byte < 0x80 {
                return Some(number);
            }
        }
    }

    /// `None` if the input ends in it.
    fn header(&mut self) -> Option<Result<Header, Error>> {
        let plain = |length| Header { length, unpacked: None };
        let header = match u32::from_be_bytes(self.array()?) {
            SMALL_HEADER => Input(self.take(16)?).unsigned::<4>().map(plain),
            BIG_HEADER => Input(&self.take(28)?[4..]).unsigned::<8>().map(plain),
            COMPRESSED_HEADER => {
                let size = self.unsigned::<1>()? & 0x3f;
                let mut sizes = Input(self.take(size.saturating_sub(5))?);
                sizes.varying().zip(sizes.varying()).map(|(length, plain)| Header { length, unpacked: Some(plain) })
            }
            _ => None,
        };
        Some(header.ok_or(Error::Damaged))
    }

    #[inline(always)]
    fn code(&mut self) -> Option<Code> {
        let block = |header: usize| Code::Block(header as u8, header >> 10);
        let [first] = self.array()?;
        Some(match first {
            0x80.. => Code::Block(first & 0xf, usize::from(first >> 4 & 7)),
            0x40.. => Code::Int(i64::from(first & 0x3f)),
            0x20.. => Code::String(usize::from(first & 0x1f)),
            0x00 => Code::Int(i8::from_be_bytes(self.array()?).into()),
            0x01 => Code::Int(i16::from_be_bytes(self.array()?).into()),
            0x02 => Code::Int(i32::from_be_bytes(self.array()?).into()),
            0x03 => Code::Int(i64::from_be_bytes(self.array()?)),
            0x04 => Code::Shared(self.unsigned::<1>()?),
            0x05 => Code::Shared(self.unsigned::<2>()?),
            0x06 => Code::Shared(self.unsigned::<4>()?),
            0x08 => block(self.unsigned::<4>()?),
            0x09 => Code::String(self.unsigned::<1>()?),
            0x0a => Code::String(self.unsigned::<4>()?),
            _ => return None,
        })
    }
}
