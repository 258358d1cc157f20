//! The quiz view: the user predicts each step, and nothing on the screen gives it away.

mod question;

use question::{Grade, Mfes, NextRedex, split_value};
use ratatui::layout::Rect;

use super::{Entry, View};
use crate::rewrite::{NextRule, Skeleton, Step, Theta};
use crate::session::Place;
use crate::syntax::Piece;
use crate::term::{Kind, Position, Term};
use crate::text::{counted, joined};
use crate::tui::input::{Action, Invocation, Motion, Pane, Reply, Spec};
use crate::tui::model::{ActionContext, Debugger, Services, ShownTerm};
use crate::tui::widgets::{
    Canvas, Cursor, Hint, Marks, Role, Spans, padded, paragraphs, take_bottom, take_top, wrap,
};

pub(super) const ENTRY: Entry = Entry {
    command: Spec::of_view("quiz", "", "predict the next step, or the MFEs"),
    panes: &[QUIZ],
    also: &[],
    needs_whole: true,
    open: |_, context| {
        let mut view = QuizView::default();
        view.ask_for_redex(context.debugger);
        Ok(Box::new(view))
    },
};

const QUIZ: Pane = Pane("Quiz");

#[derive(Default)]
enum Question {
    Redex(NextRedex),
    Mfes(Box<Mfes>),
    #[default]
    Over,
}

#[derive(Default)]
struct QuizView {
    question: Question,
    /// The version of the term that the question is about.
    version: u64,
    cursor: Cursor,
    has_missed: bool,
    /// What was said of the last pick.
    feedback: Option<(Role, String)>,
    /// The questions that were answered at the first try, and all that were answered.
    score: (u64, u64),
    /// The questions that were answered, by their step and whether they were for a redex. None counts twice.
    answered: Vec<(Place, bool)>,
}

/// A quiz that starts by asking for the MFEs of `skeleton`.
pub(super) fn on_split(skeleton: &Skeleton, debugger: &Debugger) -> Box<dyn View> {
    let mut view = QuizView { version: debugger.version, ..QuizView::default() };
    view.ask_for_mfes(skeleton.term.root(), skeleton.theta.clone(), None, debugger);
    Box::new(view)
}

impl QuizView {
    fn ask(&mut self, question: Question) {
        (self.question, self.cursor, self.has_missed) = (question, Cursor::default(), false);
    }

    fn ask_for_redex(&mut self, debugger: &Debugger) {
        let flat = debugger.shown.whole_flat();
        let question = flat.and_then(|flat| NextRedex::new(flat, debugger.session.strategy));
        self.ask(question.map_or(Question::Over, Question::Redex));
        self.version = debugger.version;
    }

    fn ask_for_mfes(&mut self, term: &Term, theta: Theta, then: Option<Step>, debugger: &Debugger) {
        let mfes = Mfes::new(term, theta, debugger.session.strategy, |term| {
            debugger.presenter().whole(term)
        });
        self.ask(Question::Mfes(Box::new(Mfes { then, ..mfes })));
    }

    fn choices(&self) -> usize {
        match &self.question {
            Question::Redex(question) => question.places.len(),
            Question::Mfes(question) => question.places.len() + 1,
            Question::Over => 0,
        }
    }

    fn pick(&mut self, index: usize, context: &mut ActionContext<'_>) {
        let (flat, strategy) = (&context.debugger.shown.flat, context.debugger.session.strategy);
        let (grade, is_redex) = match &mut self.question {
            Question::Redex(question) => (question.pick(flat, index), true),
            Question::Mfes(question) => (question.pick(index), false),
            Question::Over => return,
        };
        self.cursor.selected = index;
        let step = match grade {
            Grade::Wrong(reason) => {
                (self.has_missed, self.feedback) =
                    (true, Some((Role::Warning, format!("No. {reason}"))));
                return;
            }
            Grade::Partly => {
                self.feedback = Some((Role::Good, "Right: that is one. Is there another?".into()));
                return;
            }
            Grade::Right(step) => step,
        };
        self.count(!self.has_missed, context.debugger);
        let words = step.filter(|_| is_redex).map_or("those are all".into(), |step| {
            format!("{} ({})", step.rule, step.rule.summary())
        });
        self.feedback = Some((Role::Good, format!("Right: {words}.")));
        match (step, step.filter(|_| is_redex).and_then(|step| split_value(flat, step, strategy))) {
            // A value with one node under its λ has nothing to ask about.
            (_, Some(value)) if value.size() > 2 => {
                self.ask_for_mfes(&value, Theta::default(), step, context.debugger)
            }
            (Some(step), _) => context.fire(step),
            (None, _) => self.ask(Question::Over),
        }
    }

    fn count(&mut self, is_right: bool, debugger: &Debugger) {
        let question = (debugger.session.place(), matches!(self.question, Question::Redex(_)));
        if !self.answered.contains(&question) {
            self.answered.push(question);
            self.score = (self.score.0 + u64::from(is_right), self.score.1 + 1);
        }
    }

    fn result(&self) -> String {
        format!("{} of {} right at the first try", self.score.0, self.score.1)
    }

    /// What is asked, the term that it is about, and the subterms to choose from.
    fn subject<'s>(&'s self, debugger: &'s Debugger) -> (String, &'s ShownTerm, &'s [Position]) {
        let (strategy, shown) = (debugger.session.strategy, &*debugger.shown);
        match &self.question {
            Question::Redex(question) if strategy.is_evaluator() => {
                (format!("Where does {strategy} take its next step?"), shown, &question.places)
            }
            Question::Redex(question) => {
                (format!("Pick a step that {strategy} allows."), shown, &question.places)
            }
            Question::Mfes(question) => {
                let (theta, flat) = (&question.skeleton.theta, &question.shown.flat);
                let own = theta.own.then(|| flat.name(Position::ROOT));
                let names = joined(own.iter().chain(&theta.free), ", ");
                let asked = format!("Which subterms are the MFEs, for θ = {{{names}}}?");
                (asked, &question.shown, &question.places)
            }
            Question::Over => {
                let end = match shown.next_rule {
                    NextRule::Normal => format!("This is a normal form of {strategy}. "),
                    NextRule::Stuck => format!("{strategy} is stuck here. "),
                    NextRule::Step(_) | NextRule::Unknown => String::new(),
                };
                (format!("{end}Score: {}.", self.result()), shown, &[])
            }
        }
    }
}

impl View for QuizView {
    fn takes_digits(&self) -> bool {
        true
    }

    fn refresh(&mut self, debugger: &mut Debugger, _: Rect) {
        if self.version != debugger.version {
            self.ask_for_redex(debugger);
        }
    }

    fn act(&mut self, invoked: Invocation<'_>, context: &mut ActionContext<'_>) -> Reply {
        let index = match (invoked.count, &self.question) {
            (Some(0), Question::Mfes(question)) => question.places.len(),
            (Some(number), _) => (number as usize).wrapping_sub(1),
            (None, _) => self.cursor.selected,
        };
        match invoked.action {
            Action::Fire if index < self.choices() => self.pick(index, context),
            Action::Fire if self.choices() > 0 => context
                .services
                .warn(format!("There are {} here.", counted(self.choices(), "choice"))),
            // Being shown the step counts as a miss.
            Action::Step if self.choices() > 0 => {
                self.count(false, context.debugger);
                self.feedback = Some((Role::Dim, "Skipped.".into()));
                match &self.question {
                    Question::Mfes(question) if question.then.is_none() => self.ask(Question::Over),
                    _ => context.take_next(),
                }
            }
            Action::Undo | Action::Names | Action::Garbage => {
                self.feedback = None;
                return Reply::Pass;
            }
            Action::Back | Action::View(_) => {
                if self.score.1 > 0 {
                    context.services.say(format!("Score: {}.", self.result()));
                }
                return Reply::CloseAndPass;
            }
            // A slip of the finger must not show the answer, or lose the score.
            _ => context
                .services
                .say(format!("{} leaves the quiz.", context.services.key_for(Action::Back))),
        }
        Reply::Done
    }

    fn navigate(&mut self, _: Pane, motion: Motion, _: &mut ActionContext<'_>) {
        self.cursor.apply(motion, self.choices());
    }

    fn hints(&self, _: &Debugger, _: &Services) -> Vec<Hint> {
        if self.choices() == 0 {
            return Hint::all(&[(Action::Back, "leave the quiz")]);
        }
        let rest = Hint::all(&[
            (Action::Down, "down"),
            (Action::Fire, "pick"),
            (Action::Step, "skip"),
            (Action::Back, "leave"),
        ]);
        [Hint::Fixed("digits", "pick")].into_iter().chain(rest).collect()
    }

    fn draw(&self, canvas: &mut Canvas<'_>, area: Rect, debugger: &Debugger) {
        let (theme, (asked, shown, places)) = (canvas.theme, self.subject(debugger));
        let score = if self.score.1 > 0 { self.result() } else { String::new() };
        let mut inside = padded(canvas.pane(area, QUIZ, &score));
        let (flat, room, height) =
            (&shown.flat, usize::from(inside.width), usize::from(inside.height));
        let found =
            if let Question::Mfes(question) = &self.question { &question.found[..] } else { &[] };
        if let Some((role, feedback)) = &self.feedback {
            canvas.text(&mut inside, &[theme.span(*role, feedback)], 2);
        }
        if let Some(note) = debugger.note().filter(|_| !matches!(self.question, Question::Mfes(_)))
        {
            let mut lines = paragraphs(note, theme.style(Role::Note), room);
            lines.truncate(height * 2 / 5);
            let mut below = take_bottom(&mut inside, lines.len() + 1);
            canvas.divider(take_top(&mut below, 1), Vec::new());
            canvas.lines(&mut below, lines);
        }
        let selected = places.get(self.cursor.selected).copied();
        // Of a cut, only the brackets are marked.
        let is_marked = |at| {
            selected.is_some_and(|top| {
                flat.contains(top, at)
                    && !(flat.kind(top).is_cut() && flat.contains(top.left(), at))
            })
        };
        let tint = |at| {
            is_marked(at)
                .then_some(Role::Redex)
                .or(found.iter().any(|&mfe| flat.contains(mfe, at)).then_some(Role::Shared1))
        };
        let marks = Marks { tint: Box::new(tint), ..Marks::none(theme, flat) };
        let (focus, rows) = (selected.unwrap_or_default(), (height / 4).max(1));
        let term =
            marks.around(focus, room * rows, |top| shown.printer(top, Some(focus)).hiding(None));
        canvas.lines(&mut inside, [wrap(&term, room, rows), vec![Spans::new()]].concat());
        canvas.text(&mut inside, &[theme.span(Role::Title, asked)], 2);
        let (plain, is_redex) =
            (Marks::none(theme, flat), matches!(self.question, Question::Redex(_)));
        canvas.list(inside, QUIZ, &self.cursor, self.choices(), |index| {
            let text = match places.get(index) {
                Some(&at) if matches!(flat.kind(at), Kind::Sub | Kind::Dist) => {
                    plain.brackets(at, plain.print(shown.printer(flat.right(at), None), room))
                }
                Some(&at) if is_redex && flat.kind(at) == Kind::Var => {
                    vec![
                        plain.span(Piece::Name(flat.name(at)), at),
                        theme.dim("  (this occurrence)"),
                    ]
                }
                Some(&at) => plain.print(shown.printer(at, is_redex.then_some(at)), room),
                None => vec![theme.plain(if found.is_empty() {
                    "there is none"
                } else {
                    "there is no other"
                })],
            };
            let number = if index < places.len() { index + 1 } else { 0 };
            let number = theme
                .span(if number < 10 { Role::Key } else { Role::Dim }, format!("{number:>2}  "));
            let is_found = places.get(index).is_some_and(|at| found.contains(at));
            let tick = is_found.then(|| theme.span(Role::Good, "  ✓"));
            Spans::from_iter([number].into_iter().chain(text).chain(tick))
        });
    }
}
