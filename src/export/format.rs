//! The formats, and which file names stand for them.

use std::path::Path;

use crate::text::quoted;

/// What a session can be exported as.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Format {
    /// A reduction sequence that `lambdar check` reads
    #[default]
    Text,
    /// A table
    Markdown,
    /// An aligned sequence, with the redexes underlined
    Latex,
    /// The tree of all branches, for Graphviz
    Dot,
    /// A page that replays the session
    Html,
}

/// Endings that promise a format. Any other, such as `.log`, suits plain text.
const NOT_WRITTEN: [(&str, &str); 4] = [
    (
        "svg png jpg jpeg gif webp eps ps",
        "; `lambdar draw`, and E in the debugger, write one term as .svg",
    ),
    ("pdf dvi", "; pdflatex makes a PDF from .tex"),
    ("json", "; a session is saved, not exported"),
    (
        "xhtml xml csv tsv xls xlsx doc docx odt rtf ppt pptx epub typ rst org adoc yaml yml toml ipynb zip gz",
        "",
    ),
];

/// A file name that asks for a format which lambdar does not write.
#[derive(Debug, thiserror::Error)]
#[error(
    "lambdar does not export {} files, only .txt, .md, .tex, .dot and .html{hint}",
    quoted(ending)
)]
pub(crate) struct UnknownEnding {
    ending: String,
    hint: &'static str,
}

impl Format {
    /// The format that a file name asks for.
    pub fn for_path(path: &Path) -> Result<Format, UnknownEnding> {
        let ending = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let refused = NOT_WRITTEN.iter().find(|row| row.0.split(' ').any(|other| other == ending));
        match (ending.as_str(), refused) {
            ("md" | "markdown", _) => Ok(Format::Markdown),
            ("tex" | "latex" | "ltx", _) => Ok(Format::Latex),
            ("dot" | "gv", _) => Ok(Format::Dot),
            ("html" | "htm", _) => Ok(Format::Html),
            (_, Some((_, hint))) => Err(UnknownEnding { ending: format!(".{ending}"), hint }),
            (_, None) => Ok(Format::Text),
        }
    }
}
