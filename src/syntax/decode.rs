//! Bytes to text: encodings, byte-order marks and line endings.

use super::SyntaxError;
use super::diagnostic::Fault;

#[derive(Clone, Copy)]
enum Encoding {
    Utf8,
    Utf16Be,
    Utf16Le,
}

impl Encoding {
    fn name(self) -> &'static str {
        match self {
            Encoding::Utf8 => "UTF-8",
            Encoding::Utf16Be => "UTF-16BE",
            Encoding::Utf16Le => "UTF-16LE",
        }
    }

    /// The text, with U+FFFD for whatever is malformed, and whether anything was.
    fn decode(self, bytes: &[u8]) -> (String, bool) {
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
    let (encoding, unmarked) = match bytes {
        [0xef, 0xbb, 0xbf, rest @ ..] => (Encoding::Utf8, rest),
        [0xfe, 0xff, rest @ ..] => (Encoding::Utf16Be, rest),
        [0xff, 0xfe, rest @ ..] => (Encoding::Utf16Le, rest),
        _ => (guessed(bytes), bytes),
    };
    let (text, malformed) = encoding.decode(unmarked);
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
    let text = text.trim_end_matches('\x1a').replace("\r\n", "\n");
    text.replace(['\r', '\u{85}', '\u{2028}', '\u{2029}'], "\n")
}

/// `text` in the encoding of the file whose bytes were `old`, with its byte-order mark and its line endings.
pub(crate) fn encode_like(old: &[u8], text: &str) -> Vec<u8> {
    let unit: Option<fn(u16) -> [u8; 2]> = match old {
        [0xff, 0xfe, ..] | [_, 0, ..] => Some(u16::to_le_bytes),
        [0xfe, 0xff, ..] | [0, ..] => Some(u16::to_be_bytes),
        _ => None,
    };
    let has_mark =
        [&b"\xef\xbb\xbf"[..], b"\xff\xfe", b"\xfe\xff"].iter().any(|mark| old.starts_with(mark));
    let ending = match (old.contains(&b'\r'), old.contains(&b'\n')) {
        (true, true) if old.windows(2).any(|pair| pair == b"\r\n" || pair == b"\r\0") => "\r\n",
        (true, false) if unit.is_none() => "\r",
        _ => "\n",
    };
    let text = format!("{}{}", if has_mark { "\u{feff}" } else { "" }, text.replace('\n', ending));
    match unit {
        Some(unit) => text.encode_utf16().flat_map(unit).collect(),
        None => text.into_bytes(),
    }
}
