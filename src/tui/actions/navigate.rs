//! Moving cursors and the focus, and searching.

use super::cycled;
use crate::rewrite::Rule;
use crate::syntax::canonical_name;
use crate::syntax::text::quoted;
use crate::term::{Kind, Name, Position, Variable};
use crate::tui::app::App;
use crate::tui::canvas::Pane;
use crate::tui::cursor::Motion;
use crate::tui::debugger::Debugger;
use crate::tui::views::View;

impl Debugger {
    /// Selects the redex of the row under the tree's cursor, if it has one.
    fn pick_under_cursor(&mut self) {
        let row = self.scene.outline.find(self.cursor().0);
        let own = self.redexes.get().and_then(|list| list.of_row(&self.scene, row).next());
        self.picked = own.or(self.picked);
    }

    fn move_among_redexes(&mut self, motion: Motion) {
        let len = self.redex_list().redexes.len();
        let mut cursor = self.redex_cursor;
        let selected = self.selected_index();
        cursor.selected = selected.unwrap_or(0);
        cursor.apply(
            if selected.is_none() && motion == Motion::By(1) { Motion::To(0) } else { motion },
            len,
        );
        self.picked = (len > 0).then_some(cursor.selected);
    }
}

impl App {
    pub fn navigate(&mut self, pane: Pane, motion: Motion) {
        if let (Pane::Start, Some(start)) = (pane, &mut self.start) {
            return start.navigate(motion);
        }
        if pane == Pane::Overlay {
            return self.navigate_overlay(motion);
        }
        let Some(debugger) = &mut self.debugger else { return };
        let measures = match &debugger.view {
            View::Skeleton(view) => view.measures(),
            _ => debugger.measures.get(),
        };
        let (objects, variables) =
            measures.map_or((0, 0), |measures| (measures.cl.0.len(), measures.variables.len()));
        let sideways = matches!(motion, Motion::Left | Motion::Right);
        match (pane, &mut debugger.view) {
            (Pane::History, _) if motion == Motion::Left => {
                let step = debugger.step();
                self.go_to(step.saturating_sub(1));
            }
            (Pane::History, _) if motion == Motion::Right => self.redo(1),
            // Folding means the term, wherever the focus is.
            (_, View::Main)
                if pane == Pane::Term
                    || sideways
                    || matches!(motion, Motion::Fold | Motion::FoldAll) =>
            {
                debugger.tree.apply(&debugger.scene.outline, motion);
                if pane == Pane::Term {
                    debugger.pick_under_cursor();
                }
            }
            (Pane::Redexes, _) => debugger.move_among_redexes(motion),
            (Pane::History, _) => {
                debugger.history_cursor.apply(motion, debugger.session.end() as usize + 1)
            }
            (Pane::Cl, _) => debugger.cl_cursor.apply(motion, objects),
            (Pane::Levels, _) => debugger.levels_cursor.apply(motion, variables),
            (_, View::Skeleton(view)) => view.navigate(pane, motion),
            (_, View::Types(view)) => view.navigate(motion),
            (_, View::Compare(view)) => view.navigate(motion),
            (_, View::Main) => {}
        }
    }

    pub(super) fn cycle_pane(&mut self, by: isize) {
        let debugger = self.open_debugger();
        let panes = debugger.view.panes();
        let index = panes.iter().position(|&pane| pane == debugger.focus).unwrap_or(0);
        debugger.focus = panes[cycled(index, by, panes.len())];
    }

    /// Puts the tree's cursor on the next or previous redex, of any rule or of `rule`.
    pub(super) fn jump_to_redex(&mut self, forwards: bool, rule: Option<Rule>) {
        let debugger = self.open_debugger();
        let list = debugger.redex_list();
        let order = list.within(Position::ROOT..debugger.scene.flat.end(Position::ROOT));
        let current = debugger
            .picked
            .and_then(|picked| order.iter().position(|&index| index as usize == picked));
        let start = match current {
            Some(current) => current + usize::from(forwards),
            None => {
                order.len()
                    - list.within(debugger.cursor()..debugger.scene.flat.end(Position::ROOT)).len()
            }
        };
        let mut circle = order[start..].iter().chain(&order[..start]).map(|&index| index as usize);
        let wanted =
            |&index: &usize| rule.is_none_or(|rule| list.redexes[index].rule.name() == rule.name());
        let Some(index) = (if forwards { circle.find(wanted) } else { circle.rfind(wanted) })
        else {
            return self.say(format!(
                "There is no {}redex.",
                rule.map(|rule| format!("{rule} ")).unwrap_or_default()
            ));
        };
        let id = debugger.scene.row_id(list.redexes[index].at);
        debugger.picked = Some(index);
        debugger.reveal(id);
    }

    /// Finds the next variable or definition called `query`, or else the next redex of that rule.
    pub(super) fn search(&mut self, query: &str) {
        if !query.is_empty() {
            self.last_search = query.to_owned();
        }
        let query = self.last_search.clone();
        let debugger = self.open_debugger();
        let (scene, name) = (&debugger.scene, canonical_name(&query).map(|name| Name::new(&name)));
        let flat = &scene.flat;
        let matches = |&at: &Position| {
            scene.names.get(at) == Some(&query)
                || (flat.kind(at) != Kind::App && Some(flat.name(at)) == name)
        };
        let row = |at| if scene.names.get(at).is_some() { at.0 } else { scene.row_id(at) };
        let cursor = debugger.cursor().0;
        let found = flat.positions().filter(matches).min_by_key(|&at| (row(at) <= cursor, row(at)));
        match (found, Rule::named(&query)) {
            (Some(at), _) => {
                let variable: Option<Variable> = flat.variable(at);
                let listed = debugger.measures.get().and_then(|measures| {
                    measures.variables.iter().position(|&x| Some(x) == variable)
                });
                debugger.levels_cursor.selected = listed.unwrap_or(debugger.levels_cursor.selected);
                debugger.reveal(row(at));
            }
            (None, Some(rule)) => self.jump_to_redex(true, Some(rule)),
            (None, None) => self.warn(format!(
                "No variable, definition or rule here is called {}.",
                quoted(&query)
            )),
        }
    }
}
