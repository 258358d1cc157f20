//! What each control word comes to in a term.

use super::glyphs::{letter_of_command, mark_of_command};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Command {
    Lambda,
    Letter(char),
    /// Plain text that means the same.
    Plain(&'static str),
    /// The slash of a cut, or elsewhere a λ.
    Backslash,
    Space,
    /// Space that at the start of a row makes it go on with the row before.
    Indent,
    /// An arrow, with `*` if it stands for any number of steps.
    Arrow(&'static str),
    /// An arrow whose label is its argument.
    LabelledArrow,
    Equals,
    /// Puts its first argument over its second.
    Stacked,
    /// Sizes the bracket after it.
    Size,
    /// Sets its argument as one name.
    Font,
    /// Puts this combining mark on its argument.
    Accent(char),
    /// Has no bearing on the term, and neither have this many arguments.
    Ignored(usize),
    Begin,
    End,
    /// Common in papers, but with no meaning in a term. It shows that a text is LaTeX.
    Meaningless,
}

const COMMANDS: [(&str, Command); 30] = [
    ("lambda uplambda lambdaup textlambda", Command::Lambda),
    ("ldotp", Command::Plain(".")),
    ("cdot cdotp centerdot bullet", Command::Plain("·")),
    ("prime", Command::Plain("'")),
    ("ast star", Command::Plain("*")),
    ("lparen", Command::Plain("(")),
    ("rparen", Command::Plain(")")),
    ("lbrack", Command::Plain("[")),
    ("rbrack", Command::Plain("]")),
    ("slash", Command::Plain("/")),
    ("sslash", Command::Plain("//")),
    (
        "leftarrow gets shortleftarrow longleftarrow hookleftarrow leftarrowtail Leftarrow mapsfrom",
        Command::Plain("←"),
    ),
    ("backslash setminus smallsetminus textbackslash", Command::Backslash),
    ("thinspace medspace thickspace enspace enskip space", Command::Space),
    ("quad qquad", Command::Indent),
    (
        "to rightarrow shortrightarrow longrightarrow mapsto longmapsto Rightarrow Longrightarrow leadsto",
        Command::Arrow(""),
    ),
    ("twoheadrightarrow", Command::Arrow("*")),
    ("xrightarrow", Command::LabelledArrow),
    ("equiv triangleq coloneqq coloneq eqdef defeq doteq", Command::Equals),
    ("overset stackrel", Command::Stacked),
    (
        "left right middle big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr Biggl Biggr bigm Bigm mleft mright",
        Command::Size,
    ),
    (
        "mathit mathsf mathtt mathrm mathbf mathcal mathbb mathfrak mathscr mathnormal bm boldsymbol operatorname \
         text textit textsf texttt textrm textbf textsc textnormal textup emph mbox",
        Command::Font,
    ),
    ("overline", Command::Accent('\u{304}')),
    (
        "underline boxed mathbin mathrel mathop mathord mathpunct ensuremath smash displaystyle textstyle \
         scriptstyle rm it sf tt bf nonumber notag allowbreak linebreak begingroup endgroup allowdisplaybreaks \
         noindent par negthinspace",
        Command::Ignored(0),
    ),
    (
        "documentclass usepackage pagestyle intertext shortintertext label tag color textcolor colorbox hspace \
         vspace phantom hphantom vphantom mspace",
        Command::Ignored(1),
    ),
    ("begin", Command::Begin),
    ("end", Command::End),
    (
        "circ langle rangle ldots cdots dots vdash times frac colon triangleleft",
        Command::Meaningless,
    ),
    ("newcommand renewcommand underbrace overbrace llbracket rrbracket", Command::Meaningless),
    (
        "Diamond diamond Downarrow neq leq geq mid parallel oplus ominus otimes odot cup cap wedge vee land lor \
         lnot approx simeq cong sim subset subseteq notin forall exists models triangleright rhd lhd",
        Command::Meaningless,
    ),
];

impl Command {
    /// The command of the control word `name`.
    pub fn named(name: &str) -> Option<Command> {
        let listed = COMMANDS.iter().find(|row| row.0.split(' ').any(|other| other == name));
        (listed.map(|row| row.1))
            .or_else(|| letter_of_command(name).map(Command::Letter))
            .or_else(|| mark_of_command(name).map(Command::Accent))
            .or_else(|| is_some_arrow(name).then_some(Command::Meaningless))
    }
}

/// Whether the control word `name` is one of LaTeX's many arrows.
fn is_some_arrow(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    let has_any = |parts: &[&str]| parts.iter().any(|part| name.contains(part));
    has_any(&["left", "right", "up", "down"]) && has_any(&["arrow", "harpoon"])
}

/// The number of arguments in braces that the environment `name` has of its own, if lambdar knows it.
pub(super) fn environment_arguments(name: &str) -> Option<usize> {
    const BY_COUNT: [&str; 3] = [
        "document math displaymath equation align aligned flalign gather gathered multline multlined \
         split eqnarray matrix cases dmath mathpar center",
        "alignat alignedat xalignat xxalignat array darray subarray tabular IEEEeqnarray \
         IEEEeqnarraybox minipage empheq",
        "tabularx",
    ];
    let name = if name == "tabular*" { "tabularx" } else { name.trim_end_matches('*') };
    BY_COUNT.iter().position(|names| names.split(' ').any(|other| other == name))
}

/// The letters that `text` starts with, which after a backslash are a control word.
pub(super) fn control_word(text: &str) -> &str {
    &text[..text.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(text.len())]
}

/// Whether `text`, which follows the first variable of a λ, has any others and then a separator.
pub(super) fn ends_binders(text: &str) -> bool {
    let is_binder = |c: char| c.is_alphanumeric() || " \t,_'\\".contains(c);
    let rest = text.trim_start_matches(is_binder);
    // The dot of `\quad\lambda x.x` is another λ's.
    let binders = &text[..text.len() - rest.len()];
    !binders.contains("\\lambda")
        && !binders.contains('λ')
        && [".", "->", "=>", "→"].iter().any(|end| rest.starts_with(end))
}
