//! The pieces that screens are drawn from. They know nothing of sessions.

mod areas;
mod canvas;
mod colours;
mod cursor;
mod grouped_list;
mod heights;
mod hints;
mod marks;
mod picture;
mod plot;
mod spans;
mod theme;
mod tree;

pub(crate) use areas::{padded, take_bottom, take_top};
pub(crate) use canvas::{Canvas, place_in};
pub(crate) use colours::{Colours, FrameWriter};
pub(crate) use cursor::Cursor;
pub(crate) use grouped_list::GroupedList;
pub(crate) use heights::{Wish, stacked};
pub(crate) use hints::{Hint, draw_hints};
pub(crate) use marks::Marks;
pub(crate) use picture::{Decoration, Tag};
pub(crate) use plot::plot;
pub(crate) use spans::{Spans, clip, led_by, paragraphs, width, wrap};
pub(crate) use theme::{Role, Theme};
pub(crate) use tree::{Outline, RowKey, TreeView};
