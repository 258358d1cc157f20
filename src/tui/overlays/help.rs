//! The help: the keys as they are bound, the calculus, and what the marks mean.

use ratatui::layout::Rect;

use crate::rewrite::{Rule, Strategy};
use crate::syntax::text::joined;
use crate::tui::action::{ACTIONS, Action};
use crate::tui::actions::cycled;
use crate::tui::canvas::{Canvas, Spans, Target, take_top, wrap};
use crate::tui::cursor::Motion;
use crate::tui::theme::Role;

const PAGES: [&str; 3] = ["Keys", "Calculus", "Marks"];

const MARKS: [(Role, &str, &str); 15] = [
    (Role::Redex, "(λx.x) y", "the selected redex"),
    (Role::Context, "[x/u]", "its distant context; L in the tree"),
    (Role::Changed, "x1 x2", "written by the last step; new in the tree"),
    (Role::Needed, "x", "the needed occurrence"),
    (Role::Variable, "x", "the variable under the cursor; = in the tree"),
    (Role::Free, "w", "a free variable; the status line lists them"),
    (Role::Name, "I", "a subterm that equals a definition or a numeral"),
    (Role::Garbage, "[x/u]", "a cut that nothing refers to"),
    (Role::Rule, "● dB", "a redex that the strategy allows"),
    (Role::Dim, "○ dB", "any other redex"),
    (Role::Text, "@", "an application: the function, then its arguments"),
    (Role::Cut, "[ ]", "cuts: the body, then each cut from the inside out"),
    (Role::Warning, "↺ 2", "α-equal to step 2: a loop"),
    (Role::Good, "◆ 1:2", "α-equal to step 2 of branch 1: a closed diamond"),
    (Role::Note, "✎", "a step with a note"),
];

#[derive(Default)]
pub(in crate::tui) struct Help {
    page: usize,
    top: usize,
    height: usize,
}

impl Help {
    pub fn navigate(&mut self, motion: Motion) {
        match motion {
            Motion::Left | Motion::Right => {
                (self.page, self.top) = (
                    cycled(self.page, if motion == Motion::Left { -1 } else { 1 }, PAGES.len()),
                    0,
                );
            }
            Motion::To(row) => self.top = row,
            _ => self.top = self.top.saturating_add_signed(motion.distance(self.height) as isize),
        }
    }

    pub fn draw(&mut self, canvas: &mut Canvas<'_>, area: Rect) {
        let width = area.width.min(88);
        let lines = match self.page {
            0 => keys(canvas),
            1 => calculus(canvas, usize::from(width).saturating_sub(4)),
            _ => marks(canvas),
        };
        self.height = usize::from(area.height).saturating_sub(4);
        self.top = self.top.min(lines.len().saturating_sub(self.height));
        let more = if self.top + self.height < lines.len() { "more below ↓" } else { "" };
        let mut inside = canvas.popup(area, (width, area.height.into()), "Help", more);
        let tab = |(page, title)| match page == self.page {
            true => canvas.theme.span(Role::Variable, format!(" {title} ")),
            false => canvas.theme.span(Role::Dim, format!(" {title} ")),
        };
        let (tabs, row) =
            (PAGES.into_iter().enumerate().map(tab).collect(), take_top(&mut inside, 2));
        canvas.row(row, tabs, Vec::new());
        canvas.hit(row, Target::Action(Action::NextPane));
        canvas.lines(&mut inside, lines.into_iter().skip(self.top).take(self.height).collect());
    }
}

fn keys(canvas: &Canvas<'_>) -> Vec<Spans> {
    let theme = canvas.theme;
    let entry = |keys: &str, help: &str, command: &str| {
        vec![
            theme.span(Role::Key, format!("{keys:<11}")),
            theme.span(Role::Text, help),
            theme.span(
                Role::Text,
                " ".repeat(46usize.saturating_sub(theme.span(Role::Text, help).width())),
            ),
            theme.span(Role::Dim, command),
        ]
    };
    let mut lines = Vec::new();
    for group in ACTIONS.chunk_by(|a, b| a.group == b.group) {
        lines.push(vec![theme.span(Role::Title, group[0].group)]);
        for spec in group {
            lines.push(entry(
                &joined(canvas.keymap.keys(spec.action), " "),
                spec.help,
                &format!(":{}", spec.name),
            ));
            if spec.action == Action::Fire {
                lines.push(entry("1-9", "fire that redex", ":fire N"));
                lines.push(entry(
                    &format!("25{}", canvas.keymap.label(Action::Step)),
                    "a count, typed quickly or after a 0",
                    ":step 25",
                ));
            }
        }
        lines.push(Vec::new());
    }
    lines.push(vec![theme.span(Role::Title, "Mouse")]);
    lines.push(vec![theme.span(
        Role::Text,
        "Click to focus, select or fold. Double-click to fire. The wheel scrolls.",
    )]);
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
                    theme.span(Role::Text, rule.schema()),
                ]);
                lines.push(vec![theme.span(Role::Dim, format!("{:9}{}", "", rule.summary()))]);
            }
        } else {
            let span = line
                .strip_prefix("# ")
                .map_or(theme.span(Role::Text, line), |title| theme.span(Role::Title, title));
            lines.extend(if line.is_empty() {
                vec![Vec::new()]
            } else {
                wrap(&[span], room, usize::MAX)
            });
        }
    }
    lines.extend([Vec::new(), vec![theme.span(Role::Title, "Strategies")]]);
    lines.extend(Strategy::ALL.map(|strategy| {
        vec![
            theme.span(Role::Rule, format!("{strategy:<13}")),
            theme.span(Role::Text, strategy.summary()),
        ]
    }));
    lines
}

fn marks(canvas: &Canvas<'_>) -> Vec<Spans> {
    let line = |(role, mark, meaning): (Role, &str, &str)| {
        let gap = " ".repeat(11 - mark.chars().count());
        vec![
            canvas.theme.span(role, mark),
            canvas.theme.span(Role::Text, format!("{gap}{meaning}")),
        ]
    };
    MARKS.map(line).into()
}
