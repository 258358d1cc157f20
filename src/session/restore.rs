//! Opening a session file: every step is replayed and held to its fingerprint.

use super::history::TermCheck;
use super::json_form::{Defect, File, FileBreakpoint, FileMove, FileNote, damaged, hex, parse};
use super::saved_terms::SavedTerms;
use super::{Breakpoint, Jump, Place, Run, SavedFiles, Session, Start, Watcher};
use crate::budget::{Budget, guarded};
use crate::machine::DriveError::Stopped;
use crate::machine::StopReason::{Interrupted, Memory};
use crate::machine::{Control, DriveError, Driver};
use crate::rewrite::{Move, Step, Strategy, first_step};
use crate::syntax::{Definitions, Program};
use crate::term::{Flat, Term};
use crate::text::{grouped, harmless};

/// Why a session cannot be opened.
#[derive(Debug, thiserror::Error)]
#[error("{}: {defect}", harmless(name))]
pub struct SessionError {
    name: String,
    defect: Defect,
}

impl SessionError {
    /// Whether the file may be sound, and only a limit was in the way.
    pub(crate) fn is_limit(&self) -> bool {
        matches!(self.defect, Defect::Stopped(_))
    }
}

/// A session from a file, with every step replayed.
pub(crate) struct Restored {
    pub session: Session,
    /// The first step that no longer gives its term. The session holds all that does not
    /// depend on such a step.
    pub mismatch: Option<String>,
    /// The first step that does not fit the memory limit. The session holds all that does not depend on
    /// such a step.
    pub too_large: Option<String>,
    /// The number of runs that the file lets us compare only by the size of their last terms.
    pub compared_by_size: u64,
}

impl From<Session> for Restored {
    fn from(session: Session) -> Restored {
        Restored { session, mismatch: None, too_large: None, compared_by_size: 0 }
    }
}

/// What to do about steps that do not fit the memory limit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum IfTooLarge {
    Fail,
    LeaveOut,
}

/// A session that is being replayed.
struct Restoring<'r> {
    restored: Restored,
    if_too_large: IfTooLarge,
    control: &'r Control,
}

/// A session file that has been read, but whose steps are still to be replayed.
pub(crate) struct Unreplayed {
    file: File,
    /// What the file is called, for messages.
    pub name: String,
    /// The session before any step.
    pub opening: Session,
}

impl Unreplayed {
    /// Reads a session file. It takes no longer than reading its first term.
    pub fn read(name: &str, text: &str, budget: &Budget) -> Result<Unreplayed, SessionError> {
        let read =
            |file: File| Ok(Unreplayed { opening: file.start(budget)?, file, name: name.into() });
        parse(text).and_then(read).map_err(|defect| SessionError { name: name.into(), defect })
    }

    /// The files of the source, if the session file names them.
    pub fn files(&self) -> Option<&SavedFiles> {
        self.file.files.as_ref()
    }

    /// The work of replaying, roughly, in nodes touched. A run can take any time.
    pub fn cost(&self) -> u64 {
        let size = self.opening.current.size();
        let of = |saved: &FileMove| match saved {
            FileMove::Step { .. } => size.saturating_mul(100),
            FileMove::Run { .. } | FileMove::SizedRun { .. } => u64::MAX,
        };
        self.file.moves().map(of).fold(size, u64::saturating_add)
    }

    /// Replays every step against what the file says of its term.
    pub fn replay(
        self,
        if_too_large: IfTooLarge,
        control: &Control,
    ) -> Result<Restored, SessionError> {
        let restoring = Restoring { restored: self.opening.into(), if_too_large, control };
        restoring.replay_file(&self.file).map_err(|defect| SessionError { name: self.name, defect })
    }
}

impl File {
    /// The start, read anew from the source, unless that no longer gives `term` and `definitions`.
    fn start_with_origins(&self, term: &Term, definitions: &Definitions) -> Option<Start> {
        let is_unchanged = |program: &Program| {
            let has = |(name, saved): (&str, &Term)| {
                program.definitions.get(name).map(Term::fingerprint) == Some(saved.fingerprint())
            };
            let own = program.parsed.terms.get(self.source.index);
            own.is_some_and(|own| own.term.fingerprint() == term.fingerprint())
                && definitions.own().all(has)
        };
        // The file does not say how square brackets were read, but its term does.
        let program = match self.source.program().ok()? {
            program if is_unchanged(&program) => program,
            program => program.with_other_brackets().filter(is_unchanged)?,
        };
        let own = &program.parsed.terms[self.source.index].term;
        let start = Start::new(self.source.clone(), program.definitions.clone(), own);
        // A file that spells the term out also settles its names.
        (!self.shared.is_empty() || start.term.to_string() == self.term).then_some(start)
    }

    /// The session before any step.
    fn start(&self, budget: &Budget) -> Result<Session, Defect> {
        let saved = SavedTerms {
            shared: self.shared.clone(),
            definitions: self.definitions.clone(),
            term: self.term.clone(),
        };
        let (term, definitions) = saved.read(self.source.prelude).map_err(damaged)?;
        if hex(term.fingerprint()) != self.fingerprint {
            return Err(damaged("the term does not match its fingerprint"));
        }
        if self.branches.is_empty() {
            return Err(damaged("it has no branch"));
        }
        let strategy: Strategy = self.strategy.parse().map_err(damaged)?;
        let start = self.start_with_origins(&term, &definitions);
        let start = start.unwrap_or_else(|| Start::new(self.source.clone(), definitions, &term));
        let mut session = Session::new(start, strategy, budget.clone());
        for FileBreakpoint { when, enabled } in &self.breakpoints {
            let condition = when.parse().map_err(damaged)?;
            session.breakpoints.push(Breakpoint { condition, enabled: *enabled });
        }
        Ok(session)
    }
}

impl Restoring<'_> {
    fn replay_file(mut self, file: &File) -> Result<Restored, Defect> {
        // For each branch of the file: its index here, and the last step that replayed.
        let mut reached: Vec<Option<Place>> = Vec::new();
        for (index, branch) in file.branches.iter().enumerate() {
            let from = match branch.from {
                None if index == 0 => Some(Place::default()),
                Some(from) if index > 0 && !branch.steps.is_empty() => {
                    self.find(&reached, from, "a branch")?
                }
                _ => return Err(damaged(format!("branch {index} has no proper start"))),
            };
            reached
                .push(from.map(|from| self.replay_branch(index, from, &branch.steps)).transpose()?);
        }
        for FileNote { branch, step, text } in &file.notes {
            let place = self.find(&reached, Place { branch: *branch, step: *step }, "a note")?;
            if let Some(place) = place {
                self.restored.session.annotate(place, text);
            }
        }
        let saved = self.find(&reached, file.position, "the position")?;
        let line =
            reached.get(file.position.branch).copied().flatten().or(reached[0]).unwrap_or_default();
        self.go_to(Place { step: saved.unwrap_or(line).step, ..line })?;
        Ok(self.restored)
    }

    /// The place that the file calls `place`, unless that is among the steps that were left out.
    fn find(
        &self,
        reached: &[Option<Place>],
        place: Place,
        what: &str,
    ) -> Result<Option<Place>, Defect> {
        let (Place { branch, step }, restored) = (place, &self.restored);
        match reached.get(branch) {
            Some(Some(end)) if step <= end.step => {
                Ok(Some(restored.session.history.place(end.branch, step)))
            }
            Some(_) if restored.mismatch.is_some() || restored.too_large.is_some() => Ok(None),
            _ => Err(damaged(format!(
                "{what} refers to step {step} of branch {branch}, which does not exist"
            ))),
        }
    }

    fn go_to(&mut self, place: Place) -> Result<(), Defect> {
        match self.restored.session.go_to(place.branch, place.step, self.control) {
            Err(Stopped(stop_reason)) => Err(Defect::Stopped(stop_reason)),
            other => other.map_err(damaged),
        }
    }

    /// Replays one branch as far as it holds, and gives the place reached.
    fn replay_branch(
        &mut self,
        branch: usize,
        mut place: Place,
        moves: &[FileMove],
    ) -> Result<Place, Defect> {
        self.go_to(place)?;
        for saved in moves {
            let (taken, term_check) = saved.read()?;
            let replayed = guarded(|| self.replay_move(place, taken, term_check));
            let cause = match replayed.unwrap_or(Err(Stopped(Memory))) {
                Ok(Some(next)) => {
                    place = next;
                    continue;
                }
                Ok(None) => "no longer gives the saved term".to_owned(),
                Err(Stopped(Memory)) if self.if_too_large == IfTooLarge::LeaveOut => {
                    place = self.replay_what_fits(place, taken)?;
                    let first = format!("step {} of branch {branch}", grouped(place.step + 1));
                    self.restored.too_large.get_or_insert(first);
                    break;
                }
                Err(Stopped(reason @ (Memory | Interrupted))) => {
                    return Err(Defect::Stopped(reason));
                }
                Err(Stopped(reason)) => {
                    format!("does not apply: the run ends early ({})", reason.describe())
                }
                Err(broken) => format!("does not apply: {broken}"),
            };
            let what = match taken {
                Move::Step(step) => step.rule.to_string(),
                Move::Run { strategy, count } => format!("a run of {count} {strategy} steps"),
            };
            let mismatch = format!("step {} of branch {branch} ({what}) {cause}", place.step + 1);
            self.restored.mismatch.get_or_insert(mismatch);
            break;
        }
        Ok(place)
    }

    /// Makes a move from `from`, where the session stands. If its result fits `term_check`, it is recorded, and
    /// this gives where it leads.
    fn replay_move(
        &mut self,
        from: Place,
        mut taken: Move,
        term_check: Option<TermCheck>,
    ) -> Result<Option<Place>, DriveError> {
        let budget = self.restored.session.budget.clone();
        let (end, run) = match taken {
            Move::Step(_) => {
                let start = self.restored.session.current.clone();
                let mut driver = Driver::new(start, vec![taken], budget.clone());
                // The file leaves out the occurrence of a by-need step, which the driver finds.
                driver.peek(self.control)?;
                taken = driver.moves_left().next().ok_or(DriveError::End)?;
                (Jump::make(driver, self.control)?.end, None)
            }
            Move::Run { strategy, count } => match self.run(strategy, count, budget.clone()) {
                run if run.end.step - from.step < count => {
                    return Err(Stopped(run.stop_reason));
                }
                run => (run.end.clone(), Some(run)),
            },
        };
        if matches!(term_check, Some(TermCheck::Fingerprint(_))) && !end.state.fits(&budget) {
            return Err(Stopped(Memory));
        }
        let term_check = match term_check.filter(|term_check| term_check.fits(&end.state)) {
            None => return Ok(None),
            Some(term_check @ TermCheck::Fingerprint(_)) => term_check,
            Some(TermCheck::Size(_)) => {
                self.restored.compared_by_size += 1;
                TermCheck::of(&end.state)
            }
        };
        let session = &mut self.restored.session;
        let agrees_with = match taken {
            Move::Step(step) => session.by_need_strategy_of(step),
            Move::Run { .. } => None,
        };
        let place = session.history.add(from, taken, term_check, agrees_with);
        session.stand_at(place.branch, end);
        if let Some(run) = run {
            session.absorb(from.step, place, run);
        }
        Ok(Some(place))
    }

    /// Runs from where the session stands. The session lets go, so that its machine need not be copied.
    fn run(&mut self, strategy: Strategy, count: u64, budget: Budget) -> Run {
        let session = &mut self.restored.session;
        let mut driver = session.new_run(strategy, count);
        driver.budget = budget;
        session.rewind();
        Run::make(driver, Watcher::default(), self.control)
    }

    /// Records as much of a move from `from` as would fit if it were new, which leaves room to work
    /// there. Gives where that leads.
    fn replay_what_fits(&mut self, from: Place, taken: Move) -> Result<Place, Defect> {
        let Move::Run { strategy, count } = taken else { return Ok(from) };
        self.go_to(from)?;
        let budget = self.restored.session.budget.for_new_steps();
        // The last step is left out in any case, since it could not be compared with the file.
        let Ok(run) = guarded(|| self.run(strategy, count - 1, budget)) else { return Ok(from) };
        if run.stop_reason == Interrupted {
            return Err(Defect::Stopped(run.stop_reason));
        }
        self.restored.session.record_run_from(from, strategy, run);
        Ok(self.restored.session.place())
    }
}

impl Session {
    /// A by-need strategy that takes `step` from the current term. A file does not say by which strategy a
    /// step was taken, and the calls of a program can be followed only along such steps.
    fn by_need_strategy_of(&self, step: Step) -> Option<Strategy> {
        if !self.strategy.is_by_need() || !self.sources().has_own_definitions() {
            return None;
        }
        let flat = Flat::of(&self.current.term());
        let others = Strategy::ALL.into_iter().filter(|strategy| strategy.is_by_need());
        let mut likeliest_first = [self.strategy].into_iter().chain(others);
        likeliest_first.find(|&strategy| first_step(&flat, strategy) == Some(step))
    }
}
