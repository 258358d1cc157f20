//! The pages that LaTeX is written for.

use crate::syntax::glyphs::Points;

/// The text area that the output stays inside.
#[derive(Clone, Copy)]
pub(super) struct Page {
    pub width: Points,
    pub height: Points,
}

impl Page {
    /// What a plain `article` holds, at 10, 11 or 12 pt.
    pub const ARTICLE: Page = Page { width: 325.0, height: 420.0 };
    /// What a standalone document holds, on A4 or letter paper.
    pub const PORTRAIT: Page = Page { width: 475.0, height: 660.0 };
    pub const LANDSCAPE: Page = Page { width: 660.0, height: 440.0 };
}

/// How LaTeX is written.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct LatexOptions {
    /// Whether to write a complete document.
    pub standalone: bool,
    /// Whether to add pictures of the terms, in TikZ.
    pub pictures: bool,
}

impl LatexOptions {
    /// What comes before the body: for a document on `page` its preamble with these `packages`, or else nothing.
    pub(super) fn opening(self, page: Page, packages: &str) -> String {
        if !self.standalone {
            return String::new();
        }
        let turned = if page.width > page.height { ",landscape" } else { "" };
        let tikz = if self.pictures { ",tikz" } else { "" };
        format!(
            "\\documentclass{{article}}\n\\usepackage{{{packages}{tikz}}}\n\
             \\usepackage[margin=2cm{turned}]{{geometry}}\n\\pagestyle{{empty}}\n\\begin{{document}}\n"
        )
    }

    /// What comes after the body.
    pub(super) fn closing(self) -> &'static str {
        if self.standalone { END_DOCUMENT } else { "" }
    }
}

pub(super) const END_DOCUMENT: &str = "\\end{document}\n";
