//! Cutting a rectangle up.

use ratatui::layout::Rect;

/// Takes up to `rows` rows off the top of `area`.
pub(crate) fn take_top(area: &mut Rect, rows: usize) -> Rect {
    let height = rows.min(area.height.into()) as u16;
    (area.y, area.height) = (area.y + height, area.height - height);
    Rect { y: area.y - height, height, ..*area }
}

/// Takes up to `rows` rows off the bottom of `area`.
pub(crate) fn take_bottom(area: &mut Rect, rows: usize) -> Rect {
    let height = rows.min(area.height.into()) as u16;
    area.height -= height;
    Rect { y: area.bottom(), height, ..*area }
}

/// `area` without a column on each side.
pub(crate) fn padded(area: Rect) -> Rect {
    let margin = u16::from(area.width > 2);
    Rect { x: area.x + margin, width: area.width - 2 * margin, ..area }
}
