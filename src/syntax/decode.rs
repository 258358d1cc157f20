//! Bytes to text: encodings, byte-order marks and line endings.

use super::SyntaxError;
use super::diagnostic::Fault;

/// The characters that end a line, besides `\n`.
const OTHER_LINE_ENDS: [char; 4] = ['\r', '\u{85}', '\u{2028}', '\u{2029}'];
/// The mark with which DOS ends a file.
const END_OF_FILE: char = '\x1a';

/// How the characters of a text are stored.
#[derive(Clone, Copy)]
pub(crate) enum Encoding {
    Utf8,
    Utf16Be,
    Utf16Le,
}

impl Encoding {
    /// The encoding of `bytes`, and the length of their byte-order mark.
    pub fn of(bytes: &[u8]) -> (Encoding, usize) {
        match bytes {
            [0xef, 0xbb, 0xbf, ..] => (Encoding::Utf8, 3),
            [0xfe, 0xff, ..] => (Encoding::Utf16Be, 2),
            [0xff, 0xfe, ..] => (Encoding::Utf16Le, 2),
            _ => (guessed(bytes), 0),
        }
    }

    /// The bytes of `text`.
    pub fn encode(self, text: &str) -> Vec<u8> {
        match self {
            Encoding::Utf8 => text.into(),
            Encoding::Utf16Be => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Encoding::Utf16Le => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        }
    }

    fn name(self) -> &'static str {
        match self {
            Encoding::Utf8 => "UTF-8",
            Encoding::Utf16Be => "UTF-16BE",
            Encoding::Utf16Le => "UTF-16LE",
        }
    }

    /// The text, with U+FFFD for whatever is malformed, and whether anything was.
    pub fn decode(self, bytes: &[u8]) -> (String, bool) {
        let unit = match self {
            Encoding::Utf8 => {
                return (
                    String::from_utf8_lossy(bytes).into_owned(),
                    str::from_utf8(bytes).is_err(),
                );
            }
            Encoding::Utf16Be => u16::from_be_bytes,
            Encoding::Utf16Le => u16::from_le_bytes,
        };
        let (pairs, odd) = bytes.as_chunks();
        // A lone byte at the end is as malformed as a lone surrogate.
        let units: Vec<u16> =
            pairs.iter().copied().map(unit).chain(odd.first().map(|_| 0xd800)).collect();
        String::from_utf16(&units)
            .map_or_else(|_| (String::from_utf16_lossy(&units), true), |text| (text, false))
    }
}

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and ends every line with `\n`.
///
/// A legacy code page is refused: nothing in the file says which one it is.
pub(crate) fn decode(origin: &str, bytes: &[u8]) -> Result<String, SyntaxError> {
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err(Fault::new(0..0, "this is UTF-32 text")
            .help("save it as UTF-8")
            .locate(origin, ""));
    }
    let (encoding, mark) = Encoding::of(bytes);
    let (text, malformed) = encoding.decode(&bytes[mark..]);
    let text = unix_lines(&text);
    match text.find('\u{fffd}').filter(|_| malformed) {
        None => Ok(text),
        Some(at) => {
            Err(Fault::new(at..at + 3, format!("this is not valid {} text", encoding.name()))
                .help("save the file as UTF-8; `\\` can stand for `λ`")
                .locate(origin, &text))
        }
    }
}

/// Text never holds a NUL, so zero bytes betray UTF-16 and show its byte order.
fn guessed(bytes: &[u8]) -> Encoding {
    let sample = &bytes[..bytes.len().min(4096)];
    let zeros = |parity| sample.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0), zeros(1)) {
        _ if !bytes.len().is_multiple_of(2) => Encoding::Utf8,
        (even, odd) if even.max(odd) * 4 < sample.len().max(1) => Encoding::Utf8,
        (even, odd) if even > odd => Encoding::Utf16Be,
        _ => Encoding::Utf16Le,
    }
}

/// `text` with every kind of line ending as `\n`, and without the DOS end-of-file mark.
pub(crate) fn unix_lines(text: &str) -> String {
    text.trim_end_matches(END_OF_FILE).replace("\r\n", "\n").replace(OTHER_LINE_ENDS, "\n")
}

/// The lines of `text`, each with its ending. That of the last has any empty lines and end-of-file marks after it.
pub(crate) fn lines_with_endings(text: &str) -> Vec<(&str, &str)> {
    let ends_line = |c: char| c == '\n' || OTHER_LINE_ENDS.contains(&c);
    let mut rest = text.trim_end_matches(END_OF_FILE).trim_end_matches(ends_line);
    let (mut lines, tail) = (Vec::new(), &text[rest.len()..]);
    while let Some((at, end)) = rest.match_indices(ends_line).next() {
        let next = at + if rest[at..].starts_with("\r\n") { 2 } else { end.len() };
        lines.push((&rest[..at], &rest[at..next]));
        rest = &rest[next..];
    }
    lines.push((rest, tail));
    lines
}
