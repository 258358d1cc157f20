//! The help: the keys as they are bound, the calculus, and what the marks mean.

use std::cell::Cell;

use ratatui::layout::Rect;

use super::Overlay;
use crate::rewrite::{Rule, Strategy};
use crate::text::joined;
use crate::tui::input::{Action, Motion, Reply, Spec, Target, cycled};
use crate::tui::model::{Debugger, Services};
use crate::tui::widgets::{Canvas, Hint, Role, Spans, take_top, wrap};

const PAGES: [&str; 3] = ["Keys", "Calculus", "Marks"];

/// The keys that a first hour needs. They open the help.
const FIRST_KEYS: [Action; 13] = [
    Action::Step,
    Action::Undo,
    Action::Continue,
    Action::Answer,
    Action::Fire,
    Action::NextStrategy,
    Action::NextPane,
    Action::Picture,
    Action::View("calls"),
    Action::View("skeleton"),
    Action::Edit,
    Action::Back,
    Action::Quit,
];

/// The movements that need no row each.
const MOVEMENTS: [[Action; 4]; 2] = [
    [Action::Up, Action::Down, Action::PageUp, Action::PageDown],
    [Action::Left, Action::Right, Action::Top, Action::Bottom],
];

const MARKS: &[(Role, &str, &str)] = &[
    (Role::Redex, "(λx.x) y", "the selected redex"),
    (Role::Context, "[x/u]", "the cuts that it moves outside"),
    (Role::Changed, "x1 x2", "written by the last step; new in the tree"),
    (Role::Needed, "x", "the needed occurrence; in Source, where the run is"),
    (Role::Variable, "x", "the variable under the cursor"),
    (Role::Free, "w", "a free variable; the status line lists them"),
    (Role::Name, "I", "a subterm that equals a definition or a numeral"),
    (Role::Garbage, "[x/u]", "a cut that nothing refers to"),
    (Role::Rule, "● dB", "a redex that the strategy allows; ○ and · for others"),
    (Role::Cut, "│x", "in a picture: a substitution; each edge to it is an x"),
    (Role::Cut, "║x//", "in a picture: a distributor"),
    (Role::Rule, "@◀  @●", "in a picture: the selected redex, and another one"),
    (Role::Dim, "…", "more of a large term or of a value"),
    (Role::Text, "not in U", "a cut is under a λ, so the weak strategies are stuck"),
    (Role::Error, "●", "in Source: a breakpoint"),
    (Role::Warning, "↺ 2", "α-equal to step 2: a loop"),
    (Role::Good, "◆", "α-equal to a step of another branch: a closed diamond"),
    (Role::Note, "✎", "a step with a note"),
];

#[derive(Default)]
pub(crate) struct Help {
    page: usize,
    top: usize,
    /// The height of the page when it was last drawn, and how far it could scroll.
    extent: Cell<(usize, usize)>,
}

impl Help {
    /// The help, open at the page on marks.
    pub fn of_marks() -> Help {
        Help { page: PAGES.len() - 1, ..Help::default() }
    }
}

impl Overlay for Help {
    fn act(&mut self, action: Action, _: &mut Services) -> Reply {
        match action {
            Action::NextPane => self.navigate(Motion::Right, None),
            Action::PreviousPane => self.navigate(Motion::Left, None),
            Action::Help | Action::Legend | Action::Fire => return Reply::Close,
            _ => {}
        }
        Reply::Done
    }

    fn hints(&self) -> Vec<Hint> {
        use Action::*;
        Hint::all(&[(NextPane, "next page"), (Down, "down"), (Up, "up"), (Back, "close")])
    }

    fn navigate(&mut self, motion: Motion, _: Option<&Debugger>) {
        let (height, last) = self.extent.get();
        match motion {
            Motion::Left => (self.page, self.top) = (cycled(self.page, -1, PAGES.len()), 0),
            Motion::Right => (self.page, self.top) = (cycled(self.page, 1, PAGES.len()), 0),
            Motion::To(row) => self.top = row,
            _ => {
                self.top =
                    self.top.min(last).saturating_add_signed(motion.distance(height) as isize)
            }
        }
    }

    fn draw(&self, canvas: &mut Canvas<'_>, area: Rect, _: Option<&Debugger>) {
        let width = area.width.min(88);
        let lines = match self.page {
            0 => keys(canvas),
            1 => calculus(canvas, usize::from(width).saturating_sub(4)),
            _ => marks(canvas),
        };
        let height = usize::from(area.height).saturating_sub(4);
        let last = lines.len().saturating_sub(height);
        self.extent.set((height, last));
        let more = if self.top < last { "more below ↓" } else { "" };
        let mut inside = canvas.popup(area, (width, area.height.into()), "Help", more);
        let tab = |(page, title)| match page == self.page {
            true => canvas.theme.span(Role::Variable, format!(" {title} ")),
            false => canvas.theme.dim(format!(" {title} ")),
        };
        let (tabs, row) =
            (PAGES.into_iter().enumerate().map(tab).collect(), take_top(&mut inside, 2));
        canvas.row(row, tabs, Vec::new());
        canvas.hit(row, Target::Action(Action::NextPane));
        canvas
            .lines(&mut inside, lines.into_iter().skip(self.top.min(last)).take(height).collect());
    }
}

fn keys(canvas: &Canvas<'_>) -> Vec<Spans> {
    let theme = canvas.theme;
    let entry = |keys: &str, help: &str, command: &str| {
        let gap = " ".repeat(46usize.saturating_sub(theme.plain(help).width()));
        let keys = theme.span(Role::Key, format!("{keys:<11}"));
        vec![keys, theme.plain(help), theme.plain(gap), theme.dim(command)]
    };
    let keymap = canvas.keymap;
    let row = |spec: &Spec| {
        entry(&joined(keymap.keys(spec.action), " "), spec.help, &format!(":{}", spec.name))
    };
    let mut lines = vec![vec![theme.span(Role::Title, "To begin with")]];
    lines.extend(FIRST_KEYS.map(|action| row(keymap.spec(action))));
    lines.push(entry("1-9", "fire that redex", ":fire N"));
    let counted = format!("25{}", keymap.label(Action::Step));
    lines.push(entry(&counted, "a count, typed quickly or after a 0", ":step 25"));
    for group in keymap.specs.chunk_by(|a, b| a.group == b.group) {
        lines.extend([Vec::new(), vec![theme.span(Role::Title, group[0].group)]]);
        for movements in
            MOVEMENTS.iter().filter(|movements| keymap.spec(movements[0]).group == group[0].group)
        {
            let movement = |&action: &Action| {
                let command = format!(" :{}   ", keymap.spec(action).name);
                [theme.span(Role::Key, keymap.label(action)), theme.dim(command)]
            };
            lines.push(movements.iter().flat_map(movement).collect());
        }
        let above = || FIRST_KEYS.iter().chain(MOVEMENTS.iter().flatten());
        let is_listed = |spec: &&Spec| above().all(|&action| action != spec.action);
        lines.extend(group.iter().copied().filter(is_listed).map(row));
    }
    let mouse = "Click to focus, select or fold. Double-click to fire. The wheel scrolls.";
    lines.extend([Vec::new(), vec![theme.span(Role::Title, "Mouse")], vec![theme.plain(mouse)]]);
    lines
}

fn calculus(canvas: &Canvas<'_>, room: usize) -> Vec<Spans> {
    let theme = canvas.theme;
    let mut lines = Vec::new();
    for line in include_str!("calculus.txt").lines() {
        if let Some(rules) = line.strip_prefix('@') {
            for rule in rules.split(' ').filter_map(Rule::named) {
                lines.push(vec![
                    theme.span(Role::Rule, format!("{rule:<9}")),
                    theme.plain(rule.schema()),
                ]);
                lines.push(vec![theme.dim(format!("{:9}{}", "", rule.summary()))]);
                lines.push(vec![theme.span(Role::Note, format!("{:9}{}", "", rule.place()))]);
            }
        } else {
            let span = line
                .strip_prefix("# ")
                .map_or(theme.plain(line), |title| theme.span(Role::Title, title));
            lines.extend(line.is_empty().then(Vec::new));
            lines.extend(wrap(&[span], room, usize::MAX));
        }
    }
    lines.extend([Vec::new(), vec![theme.span(Role::Title, "Strategies")]]);
    lines.extend(Strategy::ALL.map(|strategy| {
        vec![theme.span(Role::Rule, format!("{strategy:<17}")), theme.plain(strategy.summary())]
    }));
    lines
}

fn marks(canvas: &Canvas<'_>) -> Vec<Spans> {
    let line = |(role, mark, meaning): (Role, &str, &str)| {
        let gap = " ".repeat(11 - mark.chars().count());
        vec![canvas.theme.span(role, mark), canvas.theme.plain(format!("{gap}{meaning}"))]
    };
    MARKS.iter().copied().map(line).collect()
}
