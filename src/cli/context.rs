//! What every command starts from: the flags over the config file, the input, and the output.

use std::io::IsTerminal;
use std::path::Path;
use std::sync::Arc;

use super::args::{InputArgs, Options};
use super::failure::{CommandResult, Exit, Failure};
use super::monitor::{Watching, monitored};
use super::output::{Output, cannot_write, note};
use crate::budget::Budget;
use crate::program::{Timeline, TracedRun, Untraceable};
use crate::rewrite::{Move, Strategy};
use crate::session::{IfTooLarge, Restored, Session, SessionError, Unreplayed};
use crate::storage::{Claims, Config, Digest, Folders, Input, InputsRead, Opened, check_writable};
use crate::syntax::{Definitions, ParseOptions, Program, Written};
use crate::term::{Name, Term};
use crate::tui::{Keymap, keymap};

pub(super) struct Context {
    pub options: Options,
    pub config: Config,
    pub keymap: Keymap,
    pub folders: Folders,
    pub parse_options: ParseOptions,
    pub budget: Budget,
    /// The strategy: by flag, or else the input's own, or else the configured one.
    pub strategy: Strategy,
    /// The definitions of the input.
    pub definitions: Definitions,
    /// Where the term in hand started, whose `let`s name results too.
    pub first_term: Term,
    /// The name of the block that the term in hand starts, in a file of Elsa.
    pub block_name: Option<String>,
    /// The moves that have led from there to the term in hand.
    pub moves: Vec<Move>,
    /// The digest of the bytes of the input.
    pub digest: Digest,
    pub inputs: InputsRead,
    pub out: Output,
}

impl Context {
    pub fn new(options: Options, budget: Budget) -> Result<Context, Failure> {
        let folders = Folders::of_user();
        let config = Config::load(options.config.as_deref(), &folders)?;
        let keymap = keymap(&config)?;
        for warning in &keymap.warnings {
            note(warning);
        }
        let (mut inputs, mut loaded) = (InputsRead::default(), Vec::new());
        for path in &options.load {
            let input = Input::file(path)?;
            inputs.add(path, &input);
            loaded.push(input.into_loaded(path));
        }
        for path in
            options.config.iter().map(|path| &**path).chain(options.theme.as_deref().map(Path::new))
        {
            inputs.add_file(path);
        }
        let parse_options = ParseOptions {
            names: options.names.or(config.names).unwrap_or_default(),
            prelude: !options.no_prelude,
            lets: options.lets,
            loaded,
            ..ParseOptions::default()
        };
        let strategy = options.strategy.or(config.strategy).unwrap_or_default();
        let out = Output::new(options.ascii || config.ascii, options.whole);
        Ok(Context {
            options,
            config,
            keymap,
            digest: Digest::default(),
            folders,
            parse_options,
            budget,
            strategy,
            definitions: Definitions::default(),
            first_term: Term::free(Name::elision()),
            block_name: None,
            moves: Vec::new(),
            inputs,
            out,
        })
    }

    /// The names that a result is read by.
    pub fn names(&self) -> Definitions {
        self.definitions.with_lets_of(&self.first_term)
    }

    /// The runs of the first term, and that of the strategy from the term in hand.
    pub fn traced_run(&self) -> (Arc<Timeline>, Result<TracedRun, Untraceable>) {
        let timeline = Arc::new(Timeline::new(&self.first_term, &self.definitions));
        let run = TracedRun::new(&timeline, &self.moves, self.strategy, &self.budget);
        (timeline, run)
    }

    /// Refuses `path` as a file to write, if it is an input or cannot be written.
    pub fn check_output(&self, path: &Path) -> Result<(), Failure> {
        self.inputs.check(path).map_err(Failure::Usage)?;
        check_writable(path).map_err(|error| cannot_write(path, error))
    }

    pub fn input(&mut self, args: &InputArgs) -> Result<Input, Failure> {
        let stdin = || Input::stream("<stdin>", std::io::stdin().lock());
        let input = match (&args.file, &args.term, &args.sample) {
            (Some(path), ..) if path.as_os_str() == "-" => stdin()?,
            (Some(path), ..) => Input::file(path)?,
            (_, Some(term), _) => Input::typed("<term>", term),
            (.., Some(name)) => Input::sample(name)?,
            _ => {
                let piped =
                    if std::io::stdin().is_terminal() { "" } else { " (- reads standard input)" };
                return Err(Failure::Usage(format!(
                    "no input: give a FILE, -e TERM or --sample NAME{piped}"
                )));
            }
        };
        if let Some(path) = &args.file {
            self.inputs.add(path, &input);
        }
        Ok(input)
    }

    /// Reads the input, with its notes on standard error. It has at least one term.
    pub fn open(&mut self, args: &InputArgs) -> Result<Opened, Failure> {
        let opened = self.open_quietly(args)?;
        if let Opened::Program(program) = &opened {
            print_notes(program);
        }
        Ok(opened)
    }

    /// [`open`](Self::open) without the notes, for a command that may yet read the text in another way.
    pub fn open_quietly(&mut self, args: &InputArgs) -> Result<Opened, Failure> {
        let input = self.input(args)?;
        let opened = input.open(&self.parse_options, &self.budget)?;
        self.take_up(&input, &opened)?;
        Ok(opened)
    }

    /// The input as a document, if it is one, and else as [`open_quietly`](Self::open_quietly) reads it.
    pub fn open_claims(&mut self, args: &InputArgs) -> Result<Claims, Failure> {
        let input = self.input(args)?;
        let claims = input.open_claims(args.file.as_deref(), &self.parse_options, &self.budget)?;
        match &claims {
            Claims::Document(document) => {
                document.included.iter().for_each(|path| self.inputs.add_file(path))
            }
            Claims::Plain(opened) => self.take_up(&input, opened)?,
        }
        Ok(claims)
    }

    /// Takes the strategy and the definitions of `input`, which has been `opened` and must have a term.
    fn take_up(&mut self, input: &Input, opened: &Opened) -> Result<(), Failure> {
        let (own, definitions) = match opened {
            Opened::Program(program) if program.parsed.terms.is_empty() => {
                print_notes(program);
                return Err(Failure::Usage(program.lacks_a_term()));
            }
            Opened::Program(program) => (input.strategy, &program.definitions),
            Opened::Session(saved) => {
                (Some(saved.opening.strategy), &saved.opening.start.definitions)
            }
        };
        self.strategy = self.options.strategy.or(own).unwrap_or(self.strategy);
        (self.definitions, self.digest) = (definitions.clone(), input.digest);
        Ok(())
    }

    /// The terms of the input, each with the name of its block in a file of Elsa. A session gives the term at
    /// its saved position, and its first one is then the [`first_term`](Self::first_term).
    pub fn terms(&mut self, args: &InputArgs) -> Result<Vec<(Term, Option<String>)>, Failure> {
        match self.open(args)? {
            Opened::Program(program) => {
                let named = |Written { term, block, .. }| (term, block.map(|block| block.name));
                Ok(program.parsed.terms.into_iter().map(named).collect())
            }
            Opened::Session(saved) => {
                let session = whole(*saved)?;
                self.moves = session.history.moves(session.line(), 0, session.current().step, true);
                self.first_term = session.start.term.clone();
                Ok(vec![(current_term(&session)?, None)])
            }
        }
    }

    /// Runs `command` with its `args` on each of the [`terms`](Self::terms) of the `input`.
    pub fn each_term<A>(
        &mut self,
        input: &InputArgs,
        args: &A,
        command: impl Fn(&mut Context, &Term, &A) -> CommandResult,
    ) -> CommandResult {
        let mut exit = Exit::Done;
        for (index, (term, block_name)) in self.terms(input)?.into_iter().enumerate() {
            if index > 0 && !self.options.json {
                self.out.line("")?;
            }
            self.block_name = block_name;
            if self.moves.is_empty() {
                self.first_term = term.clone();
            }
            exit = exit.max(command(self, &term, args)?);
        }
        Ok(exit)
    }
}

/// Writes the notes on how `program` was read to standard error.
pub(super) fn print_notes(program: &Program) {
    program.parsed.notes.iter().for_each(|remark| note(&remark.text));
}

/// Replays a session, with a progress bar if that takes long.
pub(super) fn replayed(saved: Unreplayed) -> Result<Restored, SessionError> {
    monitored(Watching { bar: Some(u64::MAX), save: None }, |control| {
        saved.replay(IfTooLarge::Fail, control)
    })
}

/// The session, if all of it replays.
pub(super) fn whole(saved: Unreplayed) -> Result<Session, Failure> {
    let Restored { session, mismatch, .. } = replayed(saved)?;
    mismatch.map_or(Ok(session), |cause| {
        Err(Failure::Mismatch(format!("{cause}; the debugger can open the steps before it")))
    })
}

/// The term where `session` stands.
pub(super) fn current_term(session: &Session) -> Result<Term, Failure> {
    let state = &session.current().state;
    let too_large = || Failure::Limit(session.budget.exceeded());
    state.fits(&session.budget).then(|| state.term()).ok_or_else(too_large)
}
