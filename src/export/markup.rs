//! Users' text in HTML and SVG.

use crate::text::harmless;

/// `text` as the text of an element.
pub(super) fn escaped(text: &str) -> String {
    harmless(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
