//! What each control word comes to in a term.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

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
    /// A double arrow. In a document it stands for any number of steps.
    DoubleArrow,
    /// An arrow whose label is its argument.
    LabelledArrow,
    Equals,
    /// An `=` that says that it defines.
    Defines,
    /// Puts its first argument over its second.
    Stacked,
    /// Puts its first argument under its second.
    StackedUnder,
    /// Decorates its argument with a brace, whose script is a remark.
    Brace,
    /// Ends a row.
    Row,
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
    /// As meaningless in a term, but in a document a relation, before which a term has ended.
    Relation,
    /// As meaningless in a term, but in a document dots that leave something out.
    Dots,
}

const COMMANDS: &[(&str, Command)] = &[
    ("lambda uplambda lambdaup textlambda", Command::Lambda),
    ("ldotp", Command::Plain(".")),
    ("cdot cdotp centerdot bullet", Command::Plain("·")),
    ("prime", Command::Plain("'")),
    ("ast star", Command::Plain("*")),
    ("lparen", Command::Plain("(")),
    ("rparen", Command::Plain(")")),
    ("lbrack", Command::Plain("[")),
    ("rbrack", Command::Plain("]")),
    ("lbrace", Command::Plain("{")),
    ("rbrace", Command::Plain("}")),
    ("emptyset varnothing", Command::Plain("∅")),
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
        "to rightarrow shortrightarrow longrightarrow mapsto longmapsto leadsto rightsquigarrow longrightsquigarrow",
        Command::Arrow(""),
    ),
    ("Rightarrow Longrightarrow implies", Command::DoubleArrow),
    ("twoheadrightarrow longtwoheadrightarrow", Command::Arrow("*")),
    ("xrightarrow xmapsto xrightsquigarrow", Command::LabelledArrow),
    ("equiv", Command::Equals),
    ("triangleq coloneqq coloneq eqdef defeq doteq", Command::Defines),
    ("overset stackrel", Command::Stacked),
    ("underset", Command::StackedUnder),
    ("underbrace overbrace", Command::Brace),
    ("newline cr and hline", Command::Row),
    (
        "left right middle big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr Biggl Biggr bigm Bigm mleft mright",
        Command::Size,
    ),
    (
        "mathit mathsf mathtt mathrm mathbf mathcal mathbb mathfrak mathscr mathnormal bm boldsymbol operatorname \
         text textit textsf texttt textrm textbf textsc textnormal textup emph mbox hbox",
        Command::Font,
    ),
    ("overline", Command::Accent('\u{304}')),
    (
        "underline boxed mathbin mathrel mathop mathord mathpunct ensuremath smash displaystyle textstyle \
         scriptstyle rm it sf tt bf nonumber notag allowbreak linebreak begingroup endgroup allowdisplaybreaks \
         noindent par negthinspace xspace relax protect limits nolimits hfill displaybreak strut mathstrut \
         tiny scriptsize footnotesize small normalsize large Large uline fbox qed pause qedhere checkmark blacksquare",
        Command::Ignored(0),
    ),
    (
        "documentclass usepackage pagestyle intertext shortintertext label tag color textcolor colorbox hspace \
         vspace phantom hphantom vphantom mspace mathcolor footnote",
        Command::Ignored(1),
    ),
    ("fcolorbox", Command::Ignored(2)),
    ("begin", Command::Begin),
    ("end", Command::End),
    ("ldots cdots dots vdots dotsc dotsb", Command::Dots),
    (
        "circ langle rangle vdash times frac colon triangleleft newcommand renewcommand llbracket rrbracket Diamond \
         diamond mid parallel oplus ominus otimes odot cup cap wedge vee land lor lnot forall exists models \
         triangleright rhd lhd",
        Command::Meaningless,
    ),
    (
        "Downarrow neq leq geq approx simeq cong sim subset subseteq notin in ne le ge iff",
        Command::Relation,
    ),
];

impl Command {
    /// The command of the control word `name`.
    pub fn named(name: &str) -> Option<Command> {
        static BY_NAME: LazyLock<FxHashMap<&str, Command>> = LazyLock::new(|| {
            let named = |&(names, command): &(&'static str, Command)| {
                names.split(' ').map(move |name| (name, command))
            };
            COMMANDS.iter().flat_map(named).collect()
        });
        (BY_NAME.get(name).copied())
            .or_else(|| letter_of_command(name).map(Command::Letter))
            .or_else(|| mark_of_command(name).map(Command::Accent))
            .or_else(|| is_some_arrow(name).then_some(Command::Relation))
    }

    /// Whether the command is the arrow of a step.
    pub fn is_arrow(self) -> bool {
        matches!(self, Command::Arrow(_) | Command::DoubleArrow | Command::LabelledArrow)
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

/// Whether the environment `name` is a formula in the midst of prose.
pub(super) fn is_math_environment(name: &str) -> bool {
    const NAMES: &str = "math displaymath equation align alignat xalignat xxalignat flalign gather multline eqnarray \
        dmath darray mathpar IEEEeqnarray empheq";
    NAMES.split(' ').any(|own| own == name.trim_end_matches('*'))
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
