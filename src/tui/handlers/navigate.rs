//! Moving cursors, and searching.

use crate::machine::SMALL_TERM;
use crate::rewrite::Rule;
use crate::syntax::canonical_name;
use crate::term::{Kind, Name, Position, Variable};
use crate::text::quoted;
use crate::tui::input::{Motion, Pane};
use crate::tui::model::{ActionContext, Debugger, Measured};

impl Debugger {
    /// Selects the redex of the row under the tree's cursor, if it has one.
    fn pick_under_cursor(&mut self) {
        let row = self.shown.outline.find(self.cursor().into());
        let own = self.redexes().and_then(|list| list.of_row(&self.shown, row).next());
        self.picked = own.or(self.picked);
    }

    /// Puts the tree's cursor on the cut that is selected in the Stack.
    pub fn look_at_frame(&mut self) {
        if let Some(frame) = self.shown.program_position.stack.get(self.stack_cursor.selected) {
            self.look_at(frame.cut);
        }
    }

    fn move_in_history(&mut self, motion: Motion) {
        let (folded, mut cursor, end) =
            (self.folded(), self.history_cursor.clone(), self.session.end());
        cursor.selected = folded.row(cursor.selected as u64);
        let motion = if let Motion::To(step) = motion {
            Motion::To(folded.row(end.min(step as u64)))
        } else {
            motion
        };
        cursor.apply(motion, folded.row(end) + 1);
        self.history_cursor.selected = folded.step(cursor.selected) as usize;
    }

    /// Folds or unfolds the larger move that is selected in History, and tells whether one is.
    fn fold_larger_move(&mut self) -> bool {
        let (step, session) = (self.history_cursor.selected as u64, &self.session);
        let mut on_line = self
            .larger_moves
            .iter_mut()
            .filter(|one| session.history.passes(session.line(), one.end));
        on_line
            .find(|one| (one.from + 1..=one.end.step).contains(&step))
            .map(|one| one.is_open ^= true)
            .is_some()
    }

    fn move_among_redexes(&mut self, motion: Motion) {
        self.list_redexes();
        let len = self.redexes().map_or(0, |list| list.redexes.len());
        let mut cursor = self.redex_cursor.clone();
        let selected = self.selected_index();
        cursor.selected = selected.unwrap_or(0);
        cursor.apply(
            if selected.is_none() && motion == Motion::By(1) { Motion::To(0) } else { motion },
            len,
        );
        self.picked = (len > 0).then_some(cursor.selected);
    }
}

impl ActionContext<'_> {
    /// Moves in one of the panes of the main view.
    pub fn navigate(&mut self, pane: Pane, motion: Motion) {
        let debugger = &mut *self.debugger;
        let (objects, variables) =
            debugger.measure_panel().map_or((0, 0), |(Measured { measures, .. }, _)| {
                (measures.cl.0.len(), measures.variables.len())
            });
        match (pane, motion) {
            (Pane::HISTORY, Motion::Left) => self.go_to(self.debugger.step().saturating_sub(1)),
            (Pane::HISTORY, Motion::Right) => self.redo(1),
            (Pane::HISTORY, Motion::Fold) if debugger.fold_larger_move() => {}
            (Pane::TERM, _) => {
                debugger.move_in_tree(motion);
                debugger.pick_under_cursor();
            }
            // Folding means the term, wherever the focus is.
            (_, Motion::Left | Motion::Right | Motion::Fold | Motion::FoldAll) => {
                debugger.move_in_tree(motion)
            }
            // Listing them now would hold up the key.
            (Pane::REDEXES, _)
                if debugger.listed_redexes().is_none() && debugger.shown.size > SMALL_TERM => {}
            (Pane::REDEXES, _) => debugger.move_among_redexes(motion),
            (Pane::SOURCE, _) => {
                let sources = &debugger.session.start.definitions.sources;
                let lines = sources.main_text().map_or(0, |text| sources.text(text).line_count());
                debugger.source_cursor.apply(motion, lines)
            }
            (Pane::STACK, _) => {
                debugger.stack_cursor.apply(motion, debugger.shown.program_position.stack.len());
                debugger.look_at_frame();
            }
            (Pane::HISTORY, _) => debugger.move_in_history(motion),
            (Pane::CL, _) => debugger.cl_cursor.apply(motion, objects),
            (Pane::LEVELS, _) => debugger.levels_cursor.apply(motion, variables),
            _ => {}
        }
    }

    /// Puts the tree's cursor on the next or previous redex, of any rule or of `rule`.
    pub fn jump_to_redex(&mut self, forwards: bool, rule: Option<Rule>) {
        let debugger = &mut *self.debugger;
        debugger.list_redexes();
        let Some(list) = debugger.redexes() else { return };
        let order = list.within(Position::ROOT..debugger.shown.flat.end(Position::ROOT));
        let current = debugger
            .picked
            .and_then(|picked| order.iter().position(|&index| index as usize == picked));
        let start = match current {
            Some(current) => current + usize::from(forwards),
            None => {
                order.len()
                    - list.within(debugger.cursor()..debugger.shown.flat.end(Position::ROOT)).len()
            }
        };
        let mut circle = order[start..].iter().chain(&order[..start]).map(|&index| index as usize);
        let wanted =
            |&index: &usize| rule.is_none_or(|rule| list.redexes[index].rule.name() == rule.name());
        let Some(index) = (if forwards { circle.find(wanted) } else { circle.rfind(wanted) })
        else {
            return self.services.say(format!(
                "There is no {}redex.",
                rule.map(|rule| format!("{rule} ")).unwrap_or_default()
            ));
        };
        let at = list.redexes[index].at;
        debugger.picked = Some(index);
        debugger.reveal(at);
    }

    /// Finds the next variable or definition called `query`, or else the next redex of that rule.
    pub fn search(&mut self, query: &str) {
        if !query.is_empty() {
            self.services.last_search = query.to_owned();
        }
        let query = self.services.last_search.clone();
        let debugger = &mut *self.debugger;
        let (shown, name) = (&debugger.shown, canonical_name(&query).map(|name| Name::new(&name)));
        let flat = &shown.flat;
        let matches = |&at: &Position| {
            shown.names.get(at) == Some(&query)
                || (flat.kind(at) != Kind::App && Some(flat.name(at)) == name)
        };
        let row = |at| if shown.names.get(at).is_some() { at.into() } else { shown.row_key(at) };
        let cursor = debugger.cursor().into();
        let found = flat.positions().filter(matches).min_by_key(|&at| (row(at) <= cursor, row(at)));
        match (found, Rule::named(&query)) {
            (Some(at), _) => {
                let variable: Option<Variable> = flat.variable(at);
                let listed =
                    debugger.measured_on_show().and_then(|Measured { measures, .. }| {
                        measures.variables.iter().position(|&x| Some(x) == variable)
                    });
                debugger.levels_cursor.selected = listed.unwrap_or(debugger.levels_cursor.selected);
                debugger.reveal(at);
            }
            (None, Some(rule)) => self.jump_to_redex(true, Some(rule)),
            (None, None) => self.services.warn(format!(
                "No variable, definition or rule here is called {}.",
                quoted(&query)
            )),
        }
    }
}
