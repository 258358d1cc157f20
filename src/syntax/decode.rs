//! Bytes to text: encodings, byte-order marks and line endings.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::SyntaxError;
use super::diagnostic::Fault;

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and ends every line with `\n`.
///
/// A legacy code page is refused: nothing in the file says which one it is.
pub(crate) fn decode(origin: &str, bytes: &[u8]) -> Result<String, SyntaxError> {
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err(Fault::new(0..0, "this is UTF-32 text")
            .help("save it as UTF-8")
            .locate(origin, ""));
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked(bytes), 0));
    let (text, malformed) = encoding.decode_without_bom_handling(&bytes[mark..]);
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
fn unmarked(bytes: &[u8]) -> &'static Encoding {
    let sample = &bytes[..bytes.len().min(4096)];
    let zeros = |parity| sample.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0), zeros(1)) {
        _ if !bytes.len().is_multiple_of(2) => UTF_8,
        (even, odd) if even.max(odd) * 4 < sample.len().max(1) => UTF_8,
        (even, odd) if even > odd => UTF_16BE,
        _ => UTF_16LE,
    }
}

/// `text` with every kind of line ending as `\n`, and without the DOS end-of-file mark.
pub(crate) fn unix_lines(text: &str) -> String {
    let text = text.trim_end_matches('\x1a').replace("\r\n", "\n");
    text.replace(['\r', '\u{85}', '\u{2028}', '\u{2029}'], "\n")
}
