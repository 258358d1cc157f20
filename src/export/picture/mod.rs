//! A picture as characters, as SVG and as TikZ.

pub(super) mod bends;
pub(crate) mod cells;
pub(super) mod svg;
pub(super) mod tikz;

use std::io::{self, Write};
use std::path::Path;

use super::page::Page;
use crate::picture::{Highlights, Lettering, Picture, Room, Subject};

/// The most nodes that a file has, unless the user asks for another number.
pub(crate) const USUAL_NODES: usize = 200;

/// What a picture can be written as.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum PictureFormat {
    #[default]
    Text,
    Svg,
    Tikz,
}

impl PictureFormat {
    /// The format that a file name asks for, if nothing but a picture can have that name.
    pub fn for_path(path: &Path) -> Option<PictureFormat> {
        match path.extension()?.to_string_lossy().to_lowercase().as_str() {
            "svg" => Some(PictureFormat::Svg),
            "tikz" => Some(PictureFormat::Tikz),
            _ => None,
        }
    }
}

/// How to write a picture.
#[derive(Clone, Copy)]
pub(crate) struct PictureOptions {
    pub format: PictureFormat,
    /// For TikZ, whether to write a complete document.
    pub standalone: bool,
    /// For text, whether to keep to ASCII, and the width of the terminal if it goes to one.
    pub ascii: bool,
    pub columns: Option<u16>,
    pub max_nodes: usize,
}

impl From<PictureFormat> for PictureOptions {
    fn from(format: PictureFormat) -> PictureOptions {
        let max_nodes = USUAL_NODES;
        PictureOptions { format, standalone: false, ascii: false, columns: None, max_nodes }
    }
}

/// Writes the picture of `subject`, and gives it.
pub(crate) fn write(
    subject: Subject<'_>,
    options: PictureOptions,
    out: &mut dyn Write,
) -> io::Result<Picture> {
    let (room, unmarked) =
        (Room::for_nodes(options.max_nodes), Highlights::new(subject.flat, None, None));
    let (lettering, room) = match options.format {
        PictureFormat::Text => {
            let columns = options.columns.map_or(room.columns, i32::from);
            (Lettering::of_terminal(options.ascii), Room { columns, ..room })
        }
        PictureFormat::Svg => (Lettering::FIXED, room),
        PictureFormat::Tikz if options.standalone => {
            (tikz::LETTERING, tikz::room(tikz::POSTER, room))
        }
        PictureFormat::Tikz => (tikz::LETTERING, tikz::room(Page::ARTICLE, room)),
    };
    let picture = Picture::of(Subject { lettering, ..subject }, room, None).moved_to(0);
    match options.format {
        PictureFormat::Text => cells::write(&picture, options.ascii, out),
        PictureFormat::Svg => svg::write(&picture, subject.flat, out),
        PictureFormat::Tikz if options.standalone => tikz::document(&picture, unmarked, out),
        PictureFormat::Tikz => tikz::write(&picture, unmarked, None, Page::ARTICLE, out),
    }?;
    Ok(picture)
}

#[cfg(test)]
mod tests;
