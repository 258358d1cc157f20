//! Telling a document from a plain text, and reading the files that it names.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::{Input, InputError, Opened, is_stream};
use crate::budget::Budget;
use crate::check::Checker;
use crate::session::is_json;
use crate::syntax::{Document, Format, NamedText, ParseOptions, Program, macros_of};

/// A longer text that reads as terms is not looked through for prose.
const MAX_DOUBTFUL_BYTES: usize = 1 << 20;

/// What an input holds, where it may be a document.
pub(crate) enum Claims {
    Document(Box<Document>),
    Plain(Opened),
}

/// The files that a document may read: those in or under its own folder, each once.
struct OwnFolder {
    folder: Option<PathBuf>,
    read: FxHashSet<PathBuf>,
}

impl OwnFolder {
    /// The folder of the document at `path`. A document with no file has none.
    fn of(path: Option<&Path>) -> OwnFolder {
        let path =
            path.filter(|path| path.is_file()).and_then(|path| std::path::absolute(path).ok());
        let folder = path.as_deref().and_then(|path| path.parent()?.canonicalize().ok());
        OwnFolder {
            folder,
            read: path.and_then(|path| path.canonicalize().ok()).into_iter().collect(),
        }
    }

    /// The text of the file `name`. Links are followed first, so that none leads out of the folder.
    fn text_of(&mut self, name: &str) -> Option<String> {
        let folder = self.folder.as_ref()?;
        // A name with a root could make the system ask another machine, even before it is refused.
        let path = Some(Path::new(name)).filter(|own| own.is_relative() && !own.has_root())?;
        let path = folder.join(path).canonicalize().ok()?;
        if !path.starts_with(folder) || !path.is_file() || is_stream(&path) {
            return None;
        }
        if self.read.insert(path.clone()) {
            Input::file(&path).ok().map(|input| input.text)
        } else {
            Some(String::new())
        }
    }
}

impl Input {
    /// Reads the input, which is at `path` if it has a file. A session is no document, and nor is a text that
    /// is all terms and arrows with no prose and no macro. Those are read as by [`open`](Self::open).
    pub fn open_claims(
        &self,
        path: Option<&Path>,
        options: &ParseOptions,
        budget: &Budget,
    ) -> Result<Claims, InputError> {
        let (format, opened) = (Format::of(&self.name, &self.text), self.open(options, budget));
        if format == Ok(None) || is_json(&self.text) {
            return opened.map(Claims::Plain);
        }
        // Terms with no arrows are a list to choose from, unless they are to be checked.
        let is_plain = |own: &Program| {
            let is_list =
                !own.is_sequence() && (!options.expects_steps || own.parsed.terms.len() == 1);
            let has_content =
                !own.parsed.terms.is_empty() || own.definitions.own().next().is_some();
            !own.parsed.uses_macros && has_content && (is_list || Checker::can_follow(own))
        };
        let plain = match &opened {
            Ok(Opened::Program(program)) if is_plain(program) => Some(program),
            _ => None,
        };
        let format = match format {
            Ok(Some(format)) if plain.is_none() || self.text.len() <= MAX_DOUBTFUL_BYTES => format,
            Err(other) if plain.is_none() => {
                return Err(InputError::OtherFormat(self.name.clone(), other));
            }
            _ => return opened.map(Claims::Plain),
        };
        let document = self.document(format, path, options)?;
        let is_document = match plain {
            Some(plain) => document.has_prose_in(plain),
            // Terms with no formula around them have a mistake, which the plain reader points at.
            None => {
                let is_bare = format == Format::Latex && !self.text.contains("\\begin{document}");
                document.has_regions()
                    || !is_bare
                    || !self.text.contains('λ') && !self.text.contains("\\lambda")
            }
        };
        if is_document {
            Ok(Claims::Document(Box::new(document)))
        } else {
            opened.map(Claims::Plain)
        }
    }

    /// The input as a document in this `format`, whatever it holds.
    pub fn document(
        &self,
        format: Format,
        path: Option<&Path>,
        options: &ParseOptions,
    ) -> Result<Document, InputError> {
        let mut folder = OwnFolder::of(path);
        let mut document = Document::read(&self.name, &self.text, format, options, &mut |name| {
            folder.text_of(name)
        })?;
        document.included.extend(folder.read);
        Ok(document)
    }

    /// The input, which is at `path`, as a text to load. Of LaTeX that is no program, only its macros are kept.
    pub fn into_loaded(self, path: &Path) -> NamedText {
        let is_latex = Format::of(&self.name, &self.text) == Ok(Some(Format::Latex))
            || path.extension().is_some_and(|ending| ending == "sty" || ending == "cls");
        let is_program = || {
            Program::read(&self.name, &self.text, &ParseOptions::default())
                .is_ok_and(|own| own.definitions.own().next().is_some())
        };
        let mut folder = OwnFolder::of(Some(path));
        let macros = is_latex.then(|| macros_of(&self.text, &mut |name| folder.text_of(name)));
        let macros = macros.filter(|macros| !macros.is_empty() && !is_program());
        NamedText { text: macros.unwrap_or(self.text), name: self.name }
    }
}
