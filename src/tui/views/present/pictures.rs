//! The pictures of a presentation: the term before the step, and beside it the term after.

use ratatui::layout::Rect;

use crate::picture::{Coverage, Highlights, Picture, Room, Spacing, Subject};
use crate::tui::widgets::{Canvas, Decoration, Role, take_top};

/// The columns between the two pictures, which have the arrow.
const BETWEEN: u16 = 4;
/// In fewer rows than this, a part of a term tells nothing.
const LEAST_ROWS_FOR_PART: u16 = 10;

pub(super) struct Pictures {
    before: Option<Picture>,
    after: Picture,
    /// The room of each.
    room: Room,
}

impl Pictures {
    /// The pictures of `before` and `after` in `area`, if they fit. They follow those of an `earlier` step.
    pub fn of<'s>(
        before: Option<Subject<'s>>,
        after: Subject<'s>,
        area: Rect,
        earlier: Option<&Pictures>,
    ) -> Option<Pictures> {
        let columns =
            if before.is_some() { area.width.saturating_sub(BETWEEN) / 2 } else { area.width };
        let laid_out = |spacing, shows_unused: bool| {
            let seen = |subject: Subject<'s>| Subject {
                shows_unused: subject.shows_unused && shows_unused,
                ..subject
            };
            let room = Room { spacing, ..Room::of_cells(columns, area.height) };
            let earlier = earlier.filter(|earlier| earlier.room.columns == room.columns);
            let before = before.map(|before| {
                Picture::of(seen(before), room, earlier.map(|old| (&old.after).into()))
            });
            let after = Picture::of(seen(after), room, before.as_ref().map(Into::into));
            Pictures { before, after, room }
        };
        // The eye can only compare two pictures that leave out the same things, and are spaced alike.
        let mut pictures = laid_out(None, true);
        let shows_unused = pictures.both().all(|picture| picture.coverage == Coverage::Whole);
        if !shows_unused {
            pictures = laid_out(None, false);
        }
        if pictures.both().any(|picture| picture.spacing != pictures.after.spacing) {
            pictures = laid_out(Some(Spacing::Tight), shows_unused);
        }
        let tells = |picture: &Picture| {
            picture.coverage != Coverage::Part || area.height >= LEAST_ROWS_FOR_PART
        };
        let fit = pictures.both().all(|picture| pictures.room.holds(picture) && tells(picture));
        fit.then_some(pictures)
    }

    fn both(&self) -> impl Iterator<Item = &Picture> {
        self.before.iter().chain([&self.after])
    }

    /// The rows that they take.
    pub fn height(&self) -> usize {
        self.both().map(Picture::height).max().unwrap_or(0) as usize
    }

    /// Draws them in `area`, each with its marks.
    pub fn draw(
        &self,
        canvas: &mut Canvas<'_>,
        area: Rect,
        before: Option<Highlights<'_>>,
        after: Highlights<'_>,
    ) {
        let width = (self.room.columns as u16).min(area.width);
        if self.both().any(|picture| picture.coverage == Coverage::Used) {
            let mut below = area;
            take_top(&mut below, self.height());
            canvas.corner(below, "The unused cuts are left out.");
        }
        if let Some((picture, marks)) = self.before.as_ref().zip(before) {
            canvas.picture(Rect { width, ..area }, picture, &Decoration::of(marks));
            let arrow =
                Rect::new(area.x + width + 1, area.y + area.height.min(5) / 2, BETWEEN - 1, 1);
            canvas.line(arrow.intersection(area), Role::Rule, "─→");
        }
        let right = Rect { x: area.right() - width, width, ..area };
        canvas.picture(right, &self.after, &Decoration::of(after));
    }
}
