//! Finding the formulas and the code of Markdown.

use std::ops::Range;

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

use super::latex::{Macros, Scanner, formula_in};
use super::region::{Regions, Setting};

/// The languages of a code block that may hold λ-terms. A block with none may too.
const LANGUAGES: &str =
    "text txt plain plaintext none lambda lam lc lambdar lambda-calculus λ haskell hs";

/// A code block, as far as it has been read.
struct Block {
    language: String,
    lines: Vec<Range<usize>>,
}

struct MarkdownReader<'m> {
    source: &'m str,
    macros: &'m mut Macros,
    regions: Regions,
    /// Where the prose starts that has not been looked at yet.
    prose_start: usize,
}

/// The regions of the Markdown `source`. Its formulas may add to `macros`.
pub(super) fn regions(source: &str, macros: &mut Macros) -> Regions {
    let mut reader = MarkdownReader { source, macros, regions: Regions::default(), prose_start: 0 };
    let options = Options::ENABLE_MATH | Options::ENABLE_TABLES | Options::ENABLE_STRIKETHROUGH;
    let mut block = None::<Block>;
    for (event, span) in Parser::new_ext(source, options).into_offset_iter() {
        match event {
            Event::Start(Tag::Strikethrough) => reader.prose_before(&span),
            Event::InlineHtml(tag) if ["<del>", "<s>", "<strike>"].contains(&&*tag) => {
                let line = source[span.end..].lines().next().unwrap_or_default();
                let struck = line.find(&tag.replace('<', "</")).unwrap_or(0);
                reader.prose_before(&(span.start..span.end + struck))
            }
            // What is struck out has been passed over as a whole.
            Event::InlineMath(_) | Event::Code(_) if span.end <= reader.prose_start => {}
            // GitHub's other form of math has backticks inside its dollars.
            Event::InlineMath(math)
                if math.len() > 1 && math.starts_with('`') && math.ends_with('`') =>
            {
                reader.formula(Setting::InlineMath, span.clone(), span.start + 2..span.end - 2)
            }
            Event::Start(Tag::CodeBlock(kind)) => {
                let info = if let CodeBlockKind::Fenced(info) = kind {
                    info.to_lowercase()
                } else {
                    String::new()
                };
                let language = info.split([' ', ',', '{']).next().unwrap_or_default().into();
                block = Some(Block { language, lines: Vec::new() });
            }
            Event::Text(_) => block.iter_mut().for_each(|block| block.lines.push(span.clone())),
            Event::End(TagEnd::CodeBlock) => {
                block.take().into_iter().for_each(|own| reader.block(own, span.clone()))
            }
            Event::InlineMath(_) => {
                reader.formula(Setting::InlineMath, span.clone(), span.start + 1..span.end - 1)
            }
            Event::DisplayMath(_) => {
                reader.formula(Setting::DisplayMath, span.clone(), span.start + 2..span.end - 2)
            }
            Event::Code(_) => {
                reader.prose_before(&span);
                let ticks = span.len() - source[span.clone()].trim_start_matches('`').len();
                let code = span.start + ticks..span.end - ticks;
                reader.regions.add_code(Setting::CodeSpan, span, &[code], source);
            }
            Event::Start(Tag::HtmlBlock) | Event::InlineHtml(_)
                if source[span.clone()].trim_start().starts_with("<!--") =>
            {
                reader.prose_before(&span)
            }
            Event::Start(Tag::Heading { .. }) => {
                reader.at_boundary(span.start, Regions::start_section)
            }
            Event::Start(Tag::Item | Tag::TableRow) => {
                reader.at_boundary(span.start, Regions::start_row)
            }
            // A formula that is displayed belongs to the paragraph before it.
            Event::Start(Tag::Paragraph) if !source[span.clone()].starts_with("$$") => {
                reader.at_boundary(span.start, Regions::start_paragraph)
            }
            _ => {}
        }
    }
    reader.prose_before(&(source.len()..source.len()));
    reader.regions
}

impl MarkdownReader<'_> {
    /// Looks at the prose before `span`, and goes on after it. Many write `\(…\)` or `$ x $` there, which are no math in CommonMark.
    fn prose_before(&mut self, span: &Range<usize>) {
        let prose = self.prose_start.min(span.start)..span.start;
        self.prose_start = self.prose_start.max(span.end);
        let text = &self.source[prose.clone()];
        if text.matches('$').count() > 1
            || ["\\(", "\\[", "\\begin{", "\\newcommand"].iter().any(|own| text.contains(own))
        {
            self.latex(prose);
        } else if text.contains(char::is_alphanumeric) {
            self.regions.pass_prose();
        }
    }

    fn latex(&mut self, part: Range<usize>) {
        Scanner::new(self.source, part, self.macros, &mut |_| None, &mut self.regions).scan();
    }

    /// Starts a part of the outline at `offset`, unless a formula that Markdown has not seen is still open there.
    fn at_boundary(&mut self, offset: usize, start: fn(&mut Regions)) {
        const LONGEST_FORMULA: usize = 10_000;
        let prose = self
            .source
            .get(self.prose_start..offset)
            .filter(|own| own.len() < LONGEST_FORMULA)
            .unwrap_or_default();
        if prose.matches("$$").count() % 2 == 0
            && prose.matches("\\[").count() <= prose.matches("\\]").count()
        {
            self.prose_before(&(offset..offset));
            start(&mut self.regions);
        }
    }

    fn formula(&mut self, setting: Setting, span: Range<usize>, inside: Range<usize>) {
        self.prose_before(&span);
        self.regions.add(setting, span, formula_in(self.source, inside, self.macros));
    }

    fn block(&mut self, Block { language, lines }: Block, span: Range<usize>) {
        self.prose_before(&span);
        let inside = lines
            .first()
            .zip(lines.last())
            .map_or(span.end..span.end, |(first, last)| first.start..last.end);
        match language.as_str() {
            "math" => self.formula(Setting::DisplayMath, span, inside),
            "latex" | "tex" => self.latex(inside),
            own if own.is_empty() || LANGUAGES.split(' ').any(|other| other == own) => {
                self.regions.add_code(Setting::CodeBlock, span, &lines, self.source)
            }
            _ => self.regions.pass_prose(),
        }
    }
}
