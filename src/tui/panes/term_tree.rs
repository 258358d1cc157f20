//! The rows of the term's tree.

use crate::measure::Measures;
use crate::rewrite::Strategy;
use crate::syntax::{Piece, Printer};
use crate::term::{Kind, Position, Variable};
use crate::text::{counted, grouped};
use crate::tui::model::{RedexList, ShownTerm};
use crate::tui::widgets::{Marks, Role, Spans};

pub(super) struct Rows<'r> {
    pub shown: &'r ShownTerm,
    pub marks: &'r Marks<'r>,
    pub redexes: Option<&'r RedexList>,
    pub measures: Option<&'r Measures>,
    pub strategy: Strategy,
}

impl Rows<'_> {
    /// The label of a row, and its tags.
    pub fn row(&self, index: usize, folded: bool, room: usize) -> (Spans, Spans) {
        let Rows { shown, marks, .. } = *self;
        let (flat, at) = (&shown.flat, Position::from(shown.outline.row(index).key));
        let mut label = Spans::new();
        let dim = |text: String| marks.theme.span(Role::Dim, text);
        if let Some(&count) = shown.cut_of(at).and_then(|cut| shown.unused.folded.get(&cut)) {
            return (vec![dim(counted(count, "unused cut"))], Spans::new());
        } else if let Some(binder) = shown.let_of(at).map(Position::left) {
            label.extend(
                [Piece::Symbol("let "), Piece::Name(flat.name(binder)), Piece::Symbol(" = ")]
                    .map(|piece| marks.span(piece, binder)),
            );
        } else if at.0 >= 2 && shown.is_let(Position(at.0 - 2)) {
            label.push(marks.theme.span(Role::Lambda, "in "));
        } else if let Some(cut) = shown.cut_of(at) {
            let slashes = if flat.kind(cut) == Kind::Dist { " // " } else { " / " };
            label.extend([
                marks.span(Piece::Name(flat.name(cut)), cut),
                marks.span(Piece::Symbol(slashes), cut),
            ]);
        }
        match (flat.kind(at), shown.names.get(at)) {
            _ if folded && shown.let_of(at).is_some() => {
                label.extend(marks.print(shown.printer(at, Some(at)), room))
            }
            (_, Some(name)) if folded => {
                label.extend([
                    marks.span(Piece::Label(name), at),
                    dim(format!(" = {}", Printer::new(flat, at).preview(room))),
                ]);
            }
            (kind, _) if folded || kind == Kind::Var => {
                label.extend(marks.print(shown.printer(at, None), room))
            }
            (Kind::Abs, _) => label.extend(
                [Piece::Symbol("λ"), Piece::Name(flat.name(at))].map(|piece| marks.span(piece, at)),
            ),
            (Kind::App, _) if shown.is_let(at) => {
                let chain = std::iter::successors(Some(at), |at| Some(at.left().left()))
                    .take_while(|&at| shown.is_let(at));
                label.push(dim(counted(chain.count() as u64, "let")))
            }
            (Kind::App, _) => label.push(marks.span(Piece::Symbol("@"), at)),
            _ => label.extend([
                marks.theme.span(Role::Cut, "[ ]"),
                dim(shown
                    .cuts_in_list(at)
                    .map_or(" cuts".into(), |count| format!(" {}", counted(count, "cut")))),
            ]),
        }
        (label, self.tags(index, at, folded, room))
    }

    /// Words for all that the row's styles mean, so that nothing rests on colour.
    fn tags(&self, index: usize, at: Position, folded: bool, room: usize) -> Spans {
        let Rows { shown, marks, .. } = *self;
        let (flat, cut) = (&shown.flat, shown.cut_of(at));
        let own = cut.unwrap_or(at);
        let starts = |holds: &dyn Fn(Position) -> bool| {
            holds(own)
                && (cut.is_some() || !flat.kind(at).is_cut() && !flat.parent(at).is_some_and(holds))
        };
        let covers = |inner: Position| inner == at || (folded && flat.contains(at, inner));
        let mut tags: Vec<(Role, String)> = [
            (
                cut.into_iter()
                    .chain((!flat.kind(at).is_cut()).then_some(at))
                    .any(|at| marks.is_marked_variable(at)),
                Role::Marker,
                "=",
            ),
            (starts(&|at| marks.is_written(at)), Role::Changed, "new"),
            (starts(&|at| marks.distance.contains(at)), Role::Context, "context"),
            (cut.is_some() && shown.is_garbage(own), Role::Dim, "unused"),
            (shown.is_free(at), Role::Dim, "free"),
            (shown.needed.is_some_and(covers), Role::Warning, "needed"),
        ]
        .into_iter()
        .filter(|tag| tag.0)
        .map(|(_, role, text)| (role, text.to_owned()))
        .collect();
        if let (Some(cut), Some(measures), 38..) = (cut, self.measures, room) {
            tags.push((
                Role::Dim,
                format!("level {}", measures.levels.level(Variable::Bound(cut))),
            ));
        }
        if let Some(next) = shown.next.filter(|next| {
            self.redexes.is_none() && shown.outline.find(shown.row_key(next.at)) == index
        }) {
            tags.push((Role::Rule, format!("● {}", next.rule)));
        }
        if let Some(list) = self.redexes {
            let own: Vec<usize> = list.of_row(shown, index).take(3).collect();
            tags.extend(own.iter().map(|&redex| match list.redexes[redex] {
                step if list.choices.allows(self.strategy, step) => {
                    (Role::Rule, format!("● {}", step.rule))
                }
                step => (Role::Dim, format!("○ {}", step.rule)),
            }));
            let inside = list.within(at..flat.end(at)).iter();
            let hidden = inside.len()
                - own.iter().filter(|&&redex| flat.contains(at, list.redexes[redex].at)).count();
            tags.extend(
                (folded && hidden > 0)
                    .then(|| (Role::Dim, format!("○ {} inside", grouped(hidden as u64)))),
            );
        }
        tags.into_iter()
            .flat_map(|(role, text)| {
                [marks.theme.span(role, text), marks.theme.span(Role::Text, " ")]
            })
            .collect()
    }
}
