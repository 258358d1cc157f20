//! Users' text in HTML and SVG.

use crate::text::harmless;

/// `text` as the text of an element.
pub(super) fn escaped(text: &str) -> String {
    // XML has no place for the last two characters of the basic plane.
    let text = harmless(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
