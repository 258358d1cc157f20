//! A whole document, taken through all the stages.

use std::ops::Range;
use std::path::{Path, PathBuf};

use super::claims::{Claim, Sequence};
use super::joining::chains_of;
use super::names::NameTable;
use super::reading::{Interpreter, Reading};
use super::values::ValueClaim;
use crate::syntax::decode::unix_lines;
use crate::syntax::diagnostic::Fault;
use crate::syntax::line_starts::LineStarts;
use crate::syntax::notations::latex::{Includes, LeftOut, Macros, Scanner};
use crate::syntax::notations::markdown;
use crate::syntax::notations::region::Regions;
use crate::syntax::{Definitions, ParseOptions, Program, Reader, SyntaxError};
use crate::term::Flat;

/// What a document is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Latex,
    Markdown,
}

impl Format {
    /// The format of the document that `text` may be, by its `name` or else by how it starts. An error names
    /// a format that is not read.
    pub fn of(name: &str, text: &str) -> Result<Option<Format>, &'static str> {
        let ending =
            Path::new(name).extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let starts_document = |line: &str| {
            ["\\documentclass", "\\begin{document}"]
                .iter()
                .any(|own| line.trim_start().starts_with(own))
        };
        match ending.as_str() {
            "tex" | "ltx" | "latex" => Ok(Some(Format::Latex)),
            "md" | "markdown" | "mdx" | "qmd" | "rmd" => Ok(Some(Format::Markdown)),
            "org" => Err("Org"),
            "typ" => Err("Typst"),
            _ => Ok(text.lines().any(starts_document).then_some(Format::Latex)),
        }
    }
}

/// The definitions of all the macros of the LaTeX `text`, with those of the files that it `includes`.
pub(crate) fn macros_of(text: &str, includes: Includes<'_>) -> String {
    let (text, mut macros) = (unix_lines(text), Macros::default());
    Scanner::new(&text, 0..text.len(), &mut macros, includes, &mut Regions::default()).scan();
    macros.written().into()
}

/// A paper or a report, and what it says.
pub(crate) struct Document {
    pub name: String,
    /// The text, with `\n` for every line ending.
    pub text: String,
    /// The claims in the order of the text, and each term that stands alone.
    pub claims: Vec<Claim>,
    pub format: Format,
    /// The files that its macros were read from. Whoever has read those fills this in.
    pub included: Vec<PathBuf>,
    pub left_out: Vec<LeftOut>,
    line_starts: LineStarts,
    /// The bytes of each region.
    regions: Vec<Range<usize>>,
    names: NameTable,
    /// The options for the program of a claim.
    options: ParseOptions,
}

impl Document {
    /// Reads `text`, which is called `name`. Only a loaded text can make this fail.
    pub fn read(
        name: &str,
        text: &str,
        format: Format,
        options: &ParseOptions,
        includes: Includes<'_>,
    ) -> Result<Document, SyntaxError> {
        let (text, mut reader) =
            (unix_lines(text), Reader::new(options.names, Definitions::new(options.prelude)));
        let mut options = ParseOptions {
            expects_steps: true,
            loaded_names: Some(options.names),
            ..options.clone()
        };
        reader.lets = options.lets;
        for loaded in std::mem::take(&mut options.loaded) {
            // A claim has its macros expanded, so its program needs only the texts that define terms.
            let known = reader.definitions.sources.owners().len();
            reader.read(&loaded.name, &loaded.text)?;
            let has_terms = reader.definitions.sources.owners().len() > known;
            options.loaded.push(if has_terms { loaded } else { continue });
        }
        let Reader { definitions, mut macros, .. } = reader;
        let (mut regions, mut left_out) = (Regions::default(), Vec::new());
        match format {
            Format::Latex => {
                left_out =
                    Scanner::new(&text, 0..text.len(), &mut macros, includes, &mut regions).scan()
            }
            Format::Markdown => regions = markdown::regions(&text, &mut macros),
        }
        let spans = regions.list.iter().map(|region| region.span.clone()).collect();
        let (chains, mut claims) = chains_of(regions.list, &text);
        let mut names = NameTable::new(definitions);
        let chains = Vec::from_iter(chains.into_iter().map(|chain| {
            let is_alone = chain.parts.len() == 1;
            Some(names.take_names(chain.parts)).filter(|terms| is_alone || terms.len() > 1)
        }));
        let interpreter = Interpreter { names: &names, options: &options };
        chains.into_iter().flatten().for_each(|parts| interpreter.add_claims(parts, &mut claims));
        claims.sort_by_key(|claim| claim.span().start);
        let line_starts = LineStarts::of(&text);
        Ok(Document {
            name: name.into(),
            text,
            claims,
            format,
            included: Vec::new(),
            left_out,
            line_starts,
            regions: spans,
            names,
            options,
        })
    }

    /// Whether `program`, which is the same text read as plain terms, has taken some prose for a part of them.
    pub fn has_prose_in(&self, program: &Program) -> bool {
        let is_outside = |offset: usize| {
            let after = self.regions.partition_point(|region| region.start <= offset);
            after == 0 || self.regions[after - 1].end <= offset
        };
        let has_prose = |flat: Flat| {
            let variables = flat
                .positions()
                .filter(|&at| flat.term(at).size() == 1 && flat.binder(at).is_none());
            let mut places =
                variables.filter_map(|at| program.definitions.sources.locate(flat.origin(at)));
            places.any(|place| {
                Some(place.text) == program.definitions.sources.main_text()
                    && is_outside(place.span().start)
            })
        };
        !self.regions.is_empty()
            && program.parsed.terms.iter().map(|written| Flat::of(&written.term)).any(has_prose)
    }

    /// Whether the text has any formula or code.
    pub fn has_regions(&self) -> bool {
        !self.regions.is_empty()
    }

    fn interpreter(&self) -> Interpreter<'_> {
        Interpreter { names: &self.names, options: &self.options }
    }

    /// The sequences of terms that have no arrows between them.
    pub fn implied_sequences(&self) -> Vec<Sequence> {
        self.interpreter().implied(&self.claims)
    }

    /// Whether `next` could start with what `earlier` comes to.
    pub fn may_follow(&self, earlier: &Sequence, next: &Sequence) -> bool {
        self.interpreter().may_follow(earlier, next)
    }

    /// The ways of reading `sequence`, the likeliest first. One that fails gives its reason.
    pub fn readings<'d>(
        &'d self,
        sequence: &'d Sequence,
    ) -> impl Iterator<Item = Result<Reading, String>> {
        self.interpreter().readings(&sequence.parts, &self.name)
    }

    /// The ways of reading the term that `claim` measures.
    pub fn readings_of_value<'d>(
        &'d self,
        claim: &'d ValueClaim,
    ) -> impl Iterator<Item = Result<Reading, String>> {
        let fault = self.interpreter().fault_of(&claim.term);
        let readings = fault
            .is_none()
            .then(|| self.interpreter().readings(std::slice::from_ref(&claim.term), &self.name));
        fault.map(Err).into_iter().chain(readings.into_iter().flatten())
    }

    /// The line of the byte at `offset`, counted from 1.
    pub fn line_of(&self, offset: usize) -> usize {
        self.line_starts.line_of(offset)
    }

    /// The place at which this `line` starts.
    pub fn line(&self, line: usize) -> Range<usize> {
        let start = self.line_starts.start_of(line);
        start..start
    }

    /// The bytes `span` as a place to show, with their line around them.
    pub fn pointing_at(&self, span: Range<usize>) -> SyntaxError {
        let line = self.line_of(span.start);
        Fault::new(span, "").locate_on_line(&self.name, &self.text, line)
    }
}
