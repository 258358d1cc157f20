//! The regions of a document that may hold claims, and where each stands in its outline.

use std::ops::Range;

use crate::budget::push_claimed;
use crate::syntax::diagnostic::Fault;
use crate::syntax::transcript::Transcript;

/// How a region is set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::syntax) enum Setting {
    InlineMath,
    DisplayMath,
    CodeSpan,
    CodeBlock,
}

impl Setting {
    pub fn is_math(self) -> bool {
        matches!(self, Setting::InlineMath | Setting::DisplayMath)
    }

    /// Whether the region stands apart from the prose around it.
    pub fn is_displayed(self) -> bool {
        matches!(self, Setting::DisplayMath | Setting::CodeBlock)
    }
}

/// The numbers of the parts of a document that something is in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::syntax) struct Surroundings {
    pub section: usize,
    pub paragraph: usize,
    /// The innermost environment, or item of a list.
    pub environment: Option<usize>,
}

impl Surroundings {
    /// Whether the `other` is in the same paragraph or environment.
    pub fn is_near(self, other: Surroundings) -> bool {
        self.paragraph == other.paragraph
            || self.environment.is_some() && self.environment == other.environment
    }
}

/// A formula, or some code.
pub(in crate::syntax) struct Region {
    pub setting: Setting,
    /// Its bytes in the document, with its delimiters.
    pub span: Range<usize>,
    /// Its text with all macros expanded, or else why that cannot be had.
    pub content: Result<Transcript<'static>, Fault>,
    pub surroundings: Surroundings,
    /// Whether there is prose between the region before and this one.
    pub follows_prose: bool,
}

/// The regions that a reader has found so far, and the outline around the next.
#[derive(Default)]
pub(in crate::syntax) struct Regions {
    pub list: Vec<Region>,
    section: usize,
    paragraph: usize,
    open_environments: Vec<usize>,
    environments: usize,
    has_prose: bool,
}

impl Regions {
    pub fn add(
        &mut self,
        setting: Setting,
        span: Range<usize>,
        content: Result<Transcript<'static>, Fault>,
    ) {
        let Regions { section, paragraph, .. } = *self;
        let surroundings = Surroundings {
            section,
            paragraph,
            environment: self.open_environments.last().copied(),
        };
        let follows_prose = std::mem::take(&mut self.has_prose);
        push_claimed(
            &mut self.list,
            Region { setting, span, content, surroundings, follows_prose },
        );
    }

    /// Adds code, which has the bytes `span` of `source` with its delimiters, and the bytes `lines` without.
    pub fn add_code(
        &mut self,
        setting: Setting,
        span: Range<usize>,
        lines: &[Range<usize>],
        source: &str,
    ) {
        let mut content = Transcript::default();
        lines.iter().for_each(|own| content.push(&source[own.clone()], own.clone()));
        self.add(setting, span, Ok(content));
    }

    pub fn pass_prose(&mut self) {
        self.has_prose = true;
    }

    pub fn start_paragraph(&mut self) {
        self.paragraph += 1;
    }

    pub fn start_section(&mut self) {
        (self.section, self.paragraph, self.has_prose) =
            (self.section + 1, self.paragraph + 1, true);
    }

    pub fn enter_environment(&mut self) {
        self.environments += 1;
        push_claimed(&mut self.open_environments, self.environments);
    }

    pub fn leave_environment(&mut self) {
        self.open_environments.pop();
    }

    /// Starts the next item of the list that is open.
    pub fn start_item(&mut self) {
        self.leave_environment();
        self.enter_environment();
        self.start_row();
    }

    /// Starts an item or a row of a table, which sets its formulas apart from those before as prose would.
    pub fn start_row(&mut self) {
        self.pass_prose();
        self.start_paragraph();
    }
}
