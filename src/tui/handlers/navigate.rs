//! Going to a redex, a variable or a definition in the term.

use crate::rewrite::Rule;
use crate::syntax::canonical_name;
use crate::term::{Kind, Name, Position, Variable};
use crate::text::quoted;
use crate::tui::model::ActionContext;

impl ActionContext<'_> {
    /// Puts the tree's cursor on the next or previous redex, of any rule or of `rule`.
    pub fn jump_to_redex(&mut self, forwards: bool, rule: Option<Rule>) {
        let debugger = &mut *self.debugger;
        debugger.list_redexes();
        let Some(list) = debugger.redexes() else { return };
        let end = debugger.shown.flat.end(Position::ROOT);
        let (order, picked) = (list.within(Position::ROOT..end), debugger.selection.redex);
        let start = match order.iter().position(|&index| Some(index as usize) == picked) {
            Some(current) => current + usize::from(forwards),
            None => order.len() - list.within(debugger.cursor()..end).len(),
        };
        let mut circle = order[start..].iter().chain(&order[..start]).map(|&index| index as usize);
        let wanted =
            |&index: &usize| rule.is_none_or(|rule| list.redexes[index].rule.name() == rule.name());
        let Some(index) = (if forwards { circle.find(wanted) } else { circle.rfind(wanted) })
        else {
            let rule = rule.map(|rule| format!("{rule} ")).unwrap_or_default();
            return self.services.say(format!("There is no {rule}redex."));
        };
        let at = list.redexes[index].at;
        debugger.selection.redex = Some(index);
        debugger.reveal(at);
    }

    /// Finds the next variable or definition called `query`, or else the next redex of that rule. Gives the
    /// variable, if it has found one.
    pub fn search(&mut self, query: &str) -> Option<Variable> {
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
                let variable = flat.variable(at);
                debugger.reveal(at);
                return variable;
            }
            (None, Some(rule)) => self.jump_to_redex(true, Some(rule)),
            (None, None) => self.services.warn(format!(
                "No variable, definition or rule here is called {}.",
                quoted(&query)
            )),
        }
        None
    }
}
