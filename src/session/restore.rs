//! Opening a session file: every step is replayed and held to its fingerprint.

use super::history::Seal;
use super::json_form::{
    Defect, File, FileBreakpoint, FileDefinition, FileMove, FileNote, FilePlace, damaged, hex,
    parse,
};
use super::{Breakpoint, Place, ReplayError, Route, Session, Start, Watcher};
use crate::machine::{Control, Halt, Memory};
use crate::rewrite::{Move, Strategy};
use crate::syntax::{Definitions, Reader, canonical_name};
use crate::term::Term;
use crate::text::{harmless, quoted};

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
        matches!(self.defect, Defect::Halted(_))
    }
}

/// A session from a file, with every step replayed.
pub(crate) struct Restored {
    pub session: Session,
    /// The first step that no longer gives its term. The session holds all that does not
    /// depend on such a step.
    pub mismatch: Option<String>,
}

/// A session file that has been read, but whose steps are still to be replayed.
pub(crate) struct Unreplayed {
    file: File,
    /// What the file is called, for messages.
    name: String,
    /// The session before any step.
    pub opening: Session,
}

impl Unreplayed {
    /// Reads a session file. It takes no longer than reading its first term.
    pub fn read(name: &str, text: &str, memory: Memory) -> Result<Unreplayed, SessionError> {
        let read =
            |file: File| Ok(Unreplayed { opening: file.start(memory)?, file, name: name.into() });
        parse(text).and_then(read).map_err(|defect| SessionError { name: name.into(), defect })
    }

    /// The work of replaying, roughly, in nodes touched. A run can take any time.
    pub fn cost(&self) -> u64 {
        let size = self.opening.current.size();
        let of = |saved: &FileMove| match saved {
            FileMove::Step { .. } => size.saturating_mul(100),
            FileMove::Run { .. } | FileMove::SizedRun { .. } => u64::MAX,
        };
        self.file
            .branches
            .iter()
            .flat_map(|branch| &branch.steps)
            .map(of)
            .fold(size, u64::saturating_add)
    }

    /// Replays every step against its seal.
    pub fn replay(self, control: &Control) -> Result<Restored, SessionError> {
        let name = self.name.clone();
        self.replay_branches(control).map_err(|defect| SessionError { name, defect })
    }

    fn replay_branches(self, control: &Control) -> Result<Restored, Defect> {
        let (file, mut loaded) = (self.file, Restored { session: self.opening, mismatch: None });
        // For each branch of the file: its index here, and the last step that replayed.
        let mut reached: Vec<Option<Place>> = Vec::new();
        for (index, branch) in file.branches.iter().enumerate() {
            let from = match branch.from {
                None if index == 0 => Some(Place::default()),
                Some(from) if index > 0 && !branch.steps.is_empty() => {
                    loaded.find(&reached, from, "a branch")?
                }
                _ => return Err(damaged(format!("branch {index} has no proper start"))),
            };
            reached.push(
                from.map(|from| loaded.replay(index, from, &branch.steps, control)).transpose()?,
            );
        }
        for FileNote { branch, step, text } in &file.notes {
            let place =
                loaded.find(&reached, FilePlace { branch: *branch, step: *step }, "a note")?;
            if let Some(place) = place {
                loaded.session.annotate(place, text);
            }
        }
        let saved = loaded.find(&reached, file.position, "the position")?;
        let line =
            reached.get(file.position.branch).copied().flatten().or(reached[0]).unwrap_or_default();
        loaded.go(line.branch, saved.unwrap_or(line).step, control)?;
        Ok(loaded)
    }
}

impl File {
    /// The start, read anew from the source, unless that no longer gives the same term.
    fn start_with_origins(&self) -> Option<Start> {
        let program = self.source.program().ok()?;
        let term = &program.document.terms.get(self.source.index)?.term;
        let is_saved = |(name, term): (&str, &Term)| {
            program.definitions.get(name).is_some_and(|own| own == term)
        };
        let saved = |FileDefinition { name, term }: &FileDefinition| {
            Reader::exact(Definitions::new(false))
                .term(name, term)
                .is_ok_and(|term| is_saved((name, &term)))
        };
        let start = Start::new(self.source.clone(), program.definitions.clone(), term);
        (start.printed() == self.term && self.definitions.iter().all(saved)).then_some(start)
    }

    /// The session before any step.
    fn start(&self, memory: Memory) -> Result<Session, Defect> {
        let read = |what: &str, text: &str| -> Result<Term, Defect> {
            let mut reader = Reader::exact(Definitions::new(false));
            reader.author = None;
            reader.term(what, text).map_err(damaged)
        };
        let mut definitions = Definitions::new(self.source.prelude);
        for FileDefinition { name, term } in &self.definitions {
            let name = canonical_name(name)
                .ok_or_else(|| damaged(format!("{} is no name", quoted(name))))?;
            let term = read(&name, term)?;
            definitions.define(name, term);
        }
        let term = read("term", &self.term)?;
        if hex(term.fingerprint()) != self.fingerprint {
            return Err(damaged("the term does not match its fingerprint"));
        }
        if self.branches.is_empty() {
            return Err(damaged("it has no branch"));
        }
        let strategy: Strategy = self.strategy.parse().map_err(damaged)?;
        let mut session = Session::new(
            self.start_with_origins()
                .unwrap_or_else(|| Start::new(self.source.clone(), definitions, &term)),
            strategy,
            memory,
        );
        for FileBreakpoint { when, enabled } in &self.breakpoints {
            session
                .breakpoints
                .push(Breakpoint { condition: when.parse().map_err(damaged)?, enabled: *enabled });
        }
        Ok(session)
    }
}

impl Restored {
    /// The place that the file calls `place`, unless a mismatch has cut it off.
    fn find(
        &self,
        reached: &[Option<Place>],
        place: FilePlace,
        what: &str,
    ) -> Result<Option<Place>, Defect> {
        let FilePlace { branch, step } = place;
        match reached.get(branch) {
            Some(Some(end)) if step <= end.step => {
                Ok(Some(self.session.history.place(end.branch, step)))
            }
            Some(_) if self.mismatch.is_some() => Ok(None),
            _ => Err(damaged(format!(
                "{what} refers to step {step} of branch {branch}, which does not exist"
            ))),
        }
    }

    fn go(&mut self, line: usize, step: u64, control: &Control) -> Result<(), Defect> {
        let snapshot =
            self.session.route(line, step, step).follow(control).map_err(
                |broken| match broken {
                    ReplayError::Halted(halt) => Defect::Halted(halt),
                    other => damaged(other),
                },
            )?;
        self.session.arrive(line, snapshot);
        Ok(())
    }

    /// Replays one branch as far as it holds, and gives the place reached.
    fn replay(
        &mut self,
        branch: usize,
        mut place: Place,
        moves: &[FileMove],
        control: &Control,
    ) -> Result<Place, Defect> {
        self.go(place.branch, place.step, control)?;
        for saved in moves {
            let (taken, seal) = saved.read()?;
            let session = &mut self.session;
            let result = match taken {
                Move::Step(_) => {
                    let route = Route {
                        start: session.current.clone(),
                        moves: vec![taken],
                        memory: session.memory,
                    };
                    route.follow(control).map(|arrival| (arrival.end, None))
                }
                Move::Run { strategy, count } => {
                    let run = session
                        .run_request(strategy, count, Watcher::default())
                        .execute(control, None);
                    match run.end.step - place.step < count {
                        true => Err(ReplayError::Halted(run.halt)),
                        false => Ok((run.end.clone(), Some(run))),
                    }
                }
            };
            let cause = match result {
                Ok((end, run)) if seal.is_some_and(|seal| seal.fits(&end.state)) => {
                    let start = place.step;
                    let seal = seal
                        .filter(|seal| matches!(seal, Seal::Fingerprint(_)))
                        .unwrap_or(Seal::of(&end.state));
                    place = session.history.add(place, taken, seal, None);
                    session.stand_at(place.branch, end);
                    if let Some(run) = run {
                        session.absorb(start, place, run);
                    }
                    continue;
                }
                Ok(_) => "no longer gives the saved term".to_owned(),
                Err(ReplayError::Halted(halt @ (Halt::Memory | Halt::Interrupted))) => {
                    return Err(Defect::Halted(halt));
                }
                Err(ReplayError::Halted(halt)) => {
                    format!("does not apply: the run ends early ({})", halt.describe())
                }
                Err(broken) => format!("does not apply: {broken}"),
            };
            let what = match taken {
                Move::Step(step) => step.rule.to_string(),
                Move::Run { strategy, count } => format!("a run of {count} {strategy} steps"),
            };
            self.mismatch.get_or_insert(format!(
                "step {} of branch {branch} ({what}) {cause}",
                place.step + 1
            ));
            break;
        }
        Ok(place)
    }
}
