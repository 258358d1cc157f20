//! Everything that a user can ask for. This one table drives the keymap, the command line, the
//! help and the hints.

use crate::syntax::text::quoted;

/// A row of the table.
pub(super) struct Spec {
    pub action: Action,
    /// The name on the command line and in the config file.
    pub name: &'static str,
    /// The default keys, separated by spaces.
    pub keys: &'static str,
    pub group: &'static str,
    pub help: &'static str,
}

macro_rules! actions {
    ($($group:literal { $($action:ident $name:literal $keys:literal $help:literal,)* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Action {
            $($($action,)*)*
        }

        pub(super) const ACTIONS: &[Spec] =
            &[$($(Spec { action: Action::$action, name: $name, keys: $keys, group: $group, help: $help },)*)*];
    };
}

actions! {
    "Reduce" {
        Step "step" "n space" "take one step of the strategy",
        Fire "fire" "enter" "fire the selected redex; in History, go there",
        Continue "continue" "c" "run to the end or to a breakpoint",
        StepInto "into" "i" "step into a spl, and out again",
        NextStrategy "next-strategy" "s" "next strategy",
        PreviousStrategy "previous-strategy" "S" "previous strategy",
        Strategy "strategy" "" "choose a strategy by name",
    }
    "History" {
        Undo "undo" "u" "go back a step",
        Redo "redo" "ctrl-r" "go forwards a step",
        ContinueBack "reverse" "C" "run backwards to a breakpoint or the start",
        Goto "goto" "" "go to a step by number",
        NextBranch "next-branch" "]" "next branch",
        PreviousBranch "previous-branch" "[" "previous branch",
        Play "play" "p" "play or pause",
        Faster "faster" "+ =" "play faster",
        Slower "slower" "-" "play slower",
        Note "note" "m" "write a note on this step",
        Break "break" "b" "add a breakpoint",
        Breakpoints "breakpoints" "B" "list the breakpoints",
        Toggle "toggle" "" "disable or enable a breakpoint by number",
        Delete "delete" "D delete" "remove a breakpoint",
    }
    "Move" {
        NextPane "next-pane" "tab" "next pane",
        PreviousPane "previous-pane" "shift-tab" "previous pane",
        Up "up" "k up" "up",
        Down "down" "j down" "down",
        Left "left" "h left" "fold, or go to the parent",
        Right "right" "l right" "unfold, or go to the first child",
        Top "top" "g home" "first row",
        Bottom "bottom" "G end" "last row",
        PageUp "page-up" "pageup" "up a page",
        PageDown "page-down" "pagedown" "down a page",
        Fold "fold" "z" "fold or unfold this subtree",
        FoldAll "fold-all" "Z" "fold or unfold everything",
        NextRedex "next-redex" "r" "jump to the next redex",
        PreviousRedex "previous-redex" "R" "jump to the previous redex",
        Search "search" "/" "find a variable, definition or rule",
        SearchAgain "search-again" ";" "find the next one",
    }
    "Look" {
        Skeleton "skeleton" "x" "split an abstraction into skeleton and MFEs",
        Theta "theta" "T" "split for a θ of your choice",
        Types "types" "t" "the type derivation and its measure D",
        Compare "compare" "v" "all strategies side by side",
        Names "names" "a" "show definitions and numerals by name",
        Permutations "permutations" "P" "list the permutations too",
        Unfolding "unfolding" "U" "show the term's unfolding",
        Garbage "garbage" "d" "dim, then hide, the cuts that are unused",
        Zoom "zoom" "f" "this pane on the full screen",
        Theme "theme" "ctrl-t" "next theme, or one by name or path",
    }
    "Files" {
        Edit "edit" "e" "edit the term, or paste a new one",
        Open "open" "o" "open a sample, file or session",
        Terms "terms" "" "pick another term of the file",
        Start "start" "" "the start screen, with recent sessions",
        Save "save" "w" "save the session",
        Export "export" "E" "export to .txt, .md, .tex or .dot",
        Copy "copy" "y" "copy the term to the clipboard",
    }
    "General" {
        Command "command" ":" "the command line",
        Help "help" "?" "this help",
        Back "back" "esc" "go back, or interrupt a run",
        Suspend "suspend" "ctrl-z" "suspend to the shell",
        Interrupt "interrupt" "ctrl-c" "interrupt a run, or else quit",
        Quit "quit" "q" "quit; the work is autosaved",
    }
}

impl Action {
    pub fn spec(self) -> &'static Spec {
        &ACTIONS[self as usize]
    }

    pub fn named(name: &str) -> Option<Action> {
        ACTIONS.iter().find(|spec| spec.name == name).map(|spec| spec.action)
    }

    /// What is wrong with giving it `argument`, if anything is.
    pub fn misfit(self, argument: Argument<'_>) -> Option<String> {
        use Action::*;
        let (name, text) = (self.spec().name, argument.text.filter(|text| !text.is_empty())?);
        let takes = match self {
            Strategy | Goto | Note | Break | Search | Theta | Theme | Edit | Open | Save
            | Export | Command => return None,
            Fire | Toggle | Delete if argument.count.is_some() => return None,
            _ if self.takes_count() && argument.count.is_some() => return None,
            Fire => "the number of a redex",
            Toggle | Delete => "the number of a breakpoint",
            _ if self.takes_count() => "a count, such as 5",
            _ => {
                return Some(format!(
                    "`:{name}` takes nothing after it, so {} was not done.",
                    quoted(&format!(":{name} {text}"))
                ));
            }
        };
        Some(format!("`:{name}` takes {takes}, not {}.", quoted(text)))
    }

    /// Whether digits typed before its key are a count, as in vim.
    pub fn takes_count(self) -> bool {
        use Action::*;
        matches!(self, Step | Undo | Redo | Continue | Up | Down | Top | Bottom | PageUp | PageDown)
    }
}

/// What an action was given: a count before its key, or text on the command line.
#[derive(Clone, Copy, Default)]
pub(super) struct Argument<'a> {
    pub count: Option<u64>,
    pub text: Option<&'a str>,
}

impl<'a> Argument<'a> {
    /// Text, which is also a count if it is a number.
    pub fn typed(text: &'a str) -> Argument<'a> {
        Argument {
            count: text.trim().replace([',', '_'], "").parse().ok(),
            text: Some(text.trim()),
        }
    }

    pub fn times(self) -> u64 {
        self.count.unwrap_or(1)
    }
}
