//! Opening terms, sequences and sessions.

use std::path::PathBuf;
use std::sync::Arc;

use super::expand_home;
use super::save::NO_STREAMS;
use crate::check::{Checker, DEFAULT_FUEL, relation_of_block};
use crate::machine::Control;
use crate::rewrite::Strategy;
use crate::session::{Breakpoint, IfTooLarge, Restored, Session, Start, Unreplayed};
use crate::storage::{Claims, Input, InputError, Opened, OwnFile, is_stream, samples};
use crate::syntax::{Document, NoteKind, Program};
use crate::text::{counted, joined};
use crate::tui::input::Action;
use crate::tui::model::{
    ActionContext, Debugger, FollowUp, MESSAGE_ROWS, Presenter, Services, SessionFiles, SourceFile,
};
use crate::tui::widgets::Role;

/// Something to put on the screen, and how.
pub(crate) struct Launch {
    pub opened: Opened,
    /// The file that the input came from.
    pub file: Option<OwnFile>,
    /// Whether to start at step 0 and follow the recorded steps.
    pub replay: bool,
    /// Whether the user typed it, so that no file has it.
    pub typed: bool,
    /// The strategy of a sample, or for a typed term the one in use.
    pub strategy: Option<Strategy>,
    /// For work that could not be autosaved, where it belongs.
    pub unsaved: Option<PathBuf>,
    /// The name of the view to open it in.
    pub view: Option<&'static str>,
    /// For a session, an unfinished edit of its source, to go on with.
    pub edit: Option<String>,
}

impl Launch {
    /// A launch of `opened`, with no file and in the main view.
    pub fn new(opened: Opened) -> Launch {
        Launch {
            opened,
            file: None,
            replay: false,
            typed: false,
            strategy: None,
            unsaved: None,
            view: None,
            edit: None,
        }
    }
}

/// What an input has turned out to be.
pub(crate) enum Opening {
    Plain(Box<Launch>),
    /// A document, and the file that it came from.
    Document(Box<Document>, Option<OwnFile>),
}

/// How a session stands when it is put on the screen.
#[derive(Default)]
pub(crate) struct Arrival {
    pub files: SessionFiles,
    pub replay: bool,
    /// If its source is a new version of the open session's, the breakpoints that it takes over.
    pub revises: Option<Vec<Breakpoint>>,
    /// Whether that version was typed in the editor, and is nowhere else.
    pub is_edit: bool,
    /// What the message says before any notes on the text.
    pub news: String,
}

impl Arrival {
    /// The arrival with the names of the texts that `program` has loaded.
    fn loading_as(mut self, program: &Program) -> Arrival {
        let loaded = program.parse_options.loaded.iter();
        self.files.loaded = loaded.map(|text| text.name.clone()).collect();
        self
    }
}

impl Services {
    /// Puts `opening` on the screen.
    pub fn show(&mut self, opening: Opening) {
        match opening {
            Opening::Plain(launch) => self.launch(*launch),
            Opening::Document(document, file) => self.open_document(*document, file),
        }
    }

    pub fn launch(&mut self, launch: Launch) {
        let Launch { opened, file, replay, typed, strategy, unsaved, view, edit } = launch;
        let is_quiz = matches!(&opened, Opened::Session(saved) if replay && saved.opening.start.source.name == samples::QUIZ);
        if let Some(view) = view.or(is_quiz.then_some("quiz")) {
            self.then(Action::View(view), None);
        }
        let program = match opened {
            Opened::Session(saved) => {
                // A session from anywhere else must not choose the file that a key of ours writes to.
                let is_own = unsaved.is_some() || self.autosaver.folder.holds(saved.name.as_ref());
                let mut files = SessionFiles { file, autosave: unsaved, ..SessionFiles::default() };
                if let Some(own) = saved.files().filter(|_| is_own) {
                    files.resume(own, &saved.opening.start.source, &mut self.settings.inputs);
                }
                return self.open_session(
                    *saved,
                    Arrival { files, replay, ..Arrival::default() },
                    edit,
                );
            }
            Opened::Program(program) => Arc::<Program>::from(program),
        };
        if let Some(file) = &file {
            self.settings.inputs.add_file(&file.path);
        }
        let usual = || self.settings.strategy_for(&program.definitions.sources, strategy);
        let strategy = strategy.filter(|_| typed).unwrap_or_else(usual);
        let count = program.parsed.terms.len();
        if count > 0 {
            // A term that was typed is work already.
            let autosave = typed.then(|| self.autosaver.folder.new_path());
            let source = file.filter(|file| file.path.is_file()).map(SourceFile::of);
            let files = SessionFiles { autosave, source, ..SessionFiles::default() };
            self.open_program(&program, 0, strategy, Arrival { files, ..Arrival::default() });
        }
        if count != 1 && !program.is_sequence() {
            self.follow_ups.push_back(FollowUp::Choose(program));
        }
    }

    fn open_session(&mut self, saved: Unreplayed, mut arrival: Arrival, edit: Option<String>) {
        let cost = saved.cost();
        let work = |control: &Control| saved.replay(IfTooLarge::LeaveOut, control);
        self.work("opening", cost, work, |services, restored| {
            let Restored { mut session, mismatch, too_large, .. } = match restored {
                Ok(restored) => restored,
                Err(error) => return services.fail(format!("Not opened: {error}.")),
            };
            session.strategy = services.settings.forced_strategy.unwrap_or(session.strategy);
            let too_large = too_large.map(|step| {
                let why = format!("{step} is over the memory limit of {}", session.budget.limit());
                format!("Opened the steps that fit: {why}; --max-memory raises it.")
            });
            let mismatch =
                mismatch.map(|cause| format!("Opened the steps that still hold: {cause}."));
            if let Some(warning) = mismatch.or(too_large) {
                services.warn(warning);
                // The file has steps that are not here, so it is replaced only if the user agrees.
                (arrival.files.file, arrival.files.autosave) = (None, None);
            }
            let cost =
                Presenter::new(&session, services.look, false).cost(&session.current().state);
            services.follow_ups.extend(edit.map(FollowUp::Edit));
            services.install(move |_| session, cost, arrival);
        });
    }

    /// Opens the file `name`, or else the sample of that name.
    pub fn open(&mut self, name: &str) {
        let (path, name) = (expand_home(name), name.to_owned());
        if samples::find(&name).is_some() && !path.is_file() {
            return self.load(move || Input::sample(&name), None);
        }
        if is_stream(&path) {
            return self.fail(format!("Cannot open {}: {NO_STREAMS}.", path.display()));
        }
        let source = path.clone();
        self.load(move || Input::file(&source), Some(path));
    }

    /// Opens what `input` gives; saving then goes to `path`.
    pub fn load(
        &mut self,
        input: impl FnOnce() -> Result<Input, InputError> + Send + 'static,
        path: Option<PathBuf>,
    ) {
        let (parse_options, budget) =
            (self.settings.parse_options.clone(), self.settings.budget.clone());
        let work = move |_: &Control| {
            let input = input()?;
            let claims = input.open_claims(path.as_deref(), &parse_options, &budget)?;
            let file = path.map(|path| OwnFile { path, digest: input.digest });
            Ok::<_, InputError>(match claims {
                Claims::Document(document) => Opening::Document(document, file),
                Claims::Plain(opened) => Opening::Plain(Box::new(Launch {
                    file,
                    replay: input.is_sample,
                    strategy: input.strategy,
                    ..Launch::new(opened)
                })),
            })
        };
        self.work("opening", u64::MAX, work, |services, opening| match opening {
            Ok(opening) => services.show(opening),
            Err(error) => services.fail(error),
        });
    }

    /// Opens `program`: its steps if it is a written sequence, or else its term with this `index`.
    pub(super) fn open_program(
        &mut self,
        program: &Arc<Program>,
        index: usize,
        strategy: Strategy,
        arrival: Arrival,
    ) {
        match program.is_sequence() {
            true => self.open_sequence(Arc::clone(program), 0, strategy, arrival),
            false => self.open_term(program, index, strategy, arrival),
        }
    }

    /// Starts a session at the term of `program` that has this `index`.
    pub fn open_term(
        &mut self,
        program: &Arc<Program>,
        index: usize,
        strategy: Strategy,
        arrival: Arrival,
    ) {
        if let Some(block) = &program.parsed.terms[index].block {
            let strategy = self.settings.forced_strategy.unwrap_or(relation_of_block(block));
            return self.open_sequence(Arc::clone(program), index, strategy, arrival);
        }
        self.show_notes(program);
        let arrival = arrival.loading_as(program);
        let (program, budget) = (Arc::clone(program), self.settings.budget.clone());
        let cost = program.parsed.terms[index].term.size().into();
        let session = move |_: &_| Session::new(Start::of(&program, index), strategy, budget);
        self.install(session, cost, arrival);
    }

    /// Puts the notes on how `program` was read in the message.
    fn show_notes(&mut self, program: &Program) {
        let notes: Vec<_> =
            program.parsed.notes.iter().filter(|note| note.kind != NoteKind::Recursion).collect();
        let Some(first) = notes.first() else { return };
        let shown = if notes.len() > MESSAGE_ROWS { MESSAGE_ROWS - 1 } else { notes.len() };
        let rest = counted(notes.len() - shown, "more note");
        let rest = (notes.len() > shown).then(|| format!("`lambdar measure` prints {rest}."));
        let lines = notes[..shown].iter().map(|note| format!("Note: {}", note.text)).chain(rest);
        let role = if first.kind == NoteKind::Warning { Role::Warning } else { Role::Text };
        self.message = Some((role, joined(lines, "\n")));
    }

    /// Opens the steps that hold of the sequence that starts at the term with this `index`.
    fn open_sequence(
        &mut self,
        program: Arc<Program>,
        index: usize,
        strategy: Strategy,
        arrival: Arrival,
    ) {
        let arrival = arrival.loading_as(&program);
        let (budget, named) = (self.settings.budget.clone(), self.settings.forced_strategy);
        let work = move |control: &Control| {
            let checker = Checker::new(DEFAULT_FUEL, &budget, control).about(named);
            (checker.check(&program, index), program)
        };
        self.work("checking", u64::MAX, work, move |services, (checked, program)| {
            let checked = match checked {
                Ok(checked) => checked,
                Err(error) => {
                    if arrival.is_edit {
                        let text = program.parsed.text.trim_end_matches('\n');
                        services.follow_ups = [FollowUp::Edit(text.into())].into();
                    }
                    return services.fail(format!("Not opened: {error}."));
                }
            };
            services.show_notes(checked.program(&program));
            if let Some(finding) = checked.failure() {
                let (line, why) = (finding.line, finding.in_full());
                services.warn(format!("Opened up to line {line}: {why}."));
            } else if let Some(why) = checked.why_unrecorded() {
                services.say(format!("The history stops {why}."));
            } else if let Some(remark) = checked.placed_remarks().first() {
                services.warn(format!("The sequence holds, but {remark}."));
            }
            let replay = checked.failure().is_none() && !checked.moves.is_empty();
            let budget = services.settings.budget.clone();
            let session = move |control: &Control| {
                let mut session =
                    Session::new(Start::of(checked.program(&program), index), strategy, budget);
                session.record_moves(&checked.moves, control);
                session
            };
            services.install(session, u64::MAX, Arrival { replay, ..arrival });
        });
    }

    pub(super) fn install(
        &mut self,
        session: impl FnOnce(&Control) -> Session + Send + 'static,
        cost: u64,
        Arrival { files, replay, revises, news, .. }: Arrival,
    ) {
        self.say_first(&news);
        let (look, pool, is_revision) = (self.look, self.pool.clone(), revises.is_some());
        let work = move |control: &Control| {
            let mut session = session(control);
            session.breakpoints.extend(revises.into_iter().flatten());
            if replay {
                session.rewind();
            }
            let shown = Presenter::new(&session, look, false).show(&session.current().state);
            let mut debugger = Debugger::new(session, shown, pool);
            debugger.files = SessionFiles { is_saved: files.file.is_some(), ..files };
            debugger.replaying = replay;
            Box::new(debugger)
        };
        let follow_up = if is_revision { FollowUp::Revise } else { FollowUp::Open };
        self.work("opening", cost, work, move |own, new| own.follow_ups.push_front(follow_up(new)));
    }
}

impl ActionContext<'_> {
    pub fn pick_another_term(&mut self) {
        if let Some(claim) = self.debugger.files.claim.clone() {
            return self.services.list_claims(claim);
        }
        let source = &self.debugger.session.start.source;
        match Program::read(&source.name, &source.text.join("\n"), &self.debugger.parse_options()) {
            Ok(program) if program.parsed.terms.len() > 1 => {
                self.services.follow_ups.push_back(FollowUp::Choose(Arc::new(program)))
            }
            Ok(_) => self.services.say("The source has only this term."),
            Err(error) => self.services.fail(error),
        }
    }
}
