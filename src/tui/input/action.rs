//! What a user can ask for. This table and the views' own commands give the keymap, the command
//! line and the help.

use crate::session::Condition;
use crate::text::quoted;

/// What may follow an action's name on the command line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Takes {
    Nothing,
    /// How many times; it can also be typed before the key, as in vim.
    Count,
    /// The action takes the number of a thing of this kind.
    NumberOf(&'static str),
    /// A text, which is asked for with this hint if it is left out.
    Text(&'static str),
    OptionalText,
}

/// A row of the table.
pub(crate) struct Spec {
    pub action: Action,
    /// The name on the command line and in the config file.
    pub name: &'static str,
    /// The default keys, separated by spaces.
    pub keys: &'static str,
    pub takes: Takes,
    pub group: &'static str,
    pub help: &'static str,
}

macro_rules! actions {
    ($($group:literal {
        $($action:ident $name:literal $keys:literal $help:literal $(=> $takes:expr)?,)*
    })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Action {
            $($($action,)*)*
            /// Opens the view of this name.
            View(&'static str),
        }

        pub(super) const ACTIONS: &[Spec] = {
            use Takes::*;
            &[$($(Spec {
                action: Action::$action,
                name: $name,
                keys: $keys,
                takes: [$($takes,)? Nothing][0],
                group: $group,
                help: $help,
            },)*)*]
        };
    };
}

actions! {
    "Reduce" {
        Step "step" "n space" "take one step of the strategy" => Count,
        Fire "fire" "enter" "fire the selected redex; in History, go there"
            => NumberOf("a redex"),
        Continue "continue" "c" "run to the end or to a breakpoint" => Count,
        Answer "answer" "A" "run on to the answer",
        Eval "eval" "" "a term's value in this frame, or the answer" => OptionalText,
        StepInto "into" "i" "step into a spl, and out again",
        CarryOut "carry-out" "X" "carry out the selected cut completely",
        Beta "beta" "F" "take the selected redex as a whole β step",
        NextStrategy "next-strategy" "s" "pick a strategy; again, the next one",
        PreviousStrategy "previous-strategy" "S" "previous strategy",
        Strategy "strategy" "" "choose a strategy" => OptionalText,
    }
    "Debug" {
        NextCall "next-call" ">" "run to the next call",
        PreviousCall "previous-call" "<" "back to the call before",
        Finish "finish" "$" "run until the selected frame has its result",
        NextDb "next-db" "." "run to the next dB or beta step",
        Over "over" "N" "run until the needed variable has its value",
        Out "out" "O" "run until the innermost waiting cut has one",
        PreviousDb "previous-db" "," "back to the last dB or beta step",
        BackOver "back-over" "ctrl-n" "back over the last variable's evaluation",
        BackOut "back-out" "ctrl-o" "back to before the innermost cut waited",
        Layout "layout" "L" "show or hide the Source, the Stack and the Locals",
        Source "source" "" "go to the Source",
        Stack "stack" "" "go to the Stack",
        Waiting "waiting" "W" "the waiting variables in the Stack, or the frames",
    }
    "History" {
        Undo "undo" "u" "go back a step" => Count,
        Redo "redo" "ctrl-r" "go forwards a step" => Count,
        ContinueBack "reverse" "C" "run backwards to a breakpoint or the start",
        Goto "goto" "" "go or run to a step by number" => Text("a step number"),
        NextBranch "next-branch" "]" "next branch",
        PreviousBranch "previous-branch" "[" "previous branch",
        Mark "mark" "M" "mark this step, to join with it later",
        Join "join" "J" "close the diamond with the mark or a branch" => NumberOf("a branch"),
        Play "play" "p" "play or pause",
        Faster "faster" "+ =" "play faster",
        Slower "slower" "-" "play slower",
        Note "note" "m" "write a note on this step" => Text("Ctrl-p starts a new paragraph"),
        Break "break" "b" "add a breakpoint; in Source, on this line" => Text(Condition::FORMS),
        Breakpoints "breakpoints" "B" "list the breakpoints",
        Toggle "toggle" "" "disable or enable a breakpoint by number" => NumberOf("a breakpoint"),
        Delete "delete" "D delete" "remove a breakpoint" => NumberOf("a breakpoint"),
    }
    "Move" {
        NextPane "next-pane" "tab" "next pane",
        PreviousPane "previous-pane" "shift-tab" "previous pane",
        Up "up" "k up" "up" => Count,
        Down "down" "j down" "down" => Count,
        Left "left" "h left" "fold, or go to the parent",
        Right "right" "l right" "unfold, or go to the first child",
        Top "top" "g home" "first row" => Count,
        Bottom "bottom" "G end" "last row" => Count,
        PageUp "page-up" "pageup" "up a page" => Count,
        PageDown "page-down" "pagedown" "down a page" => Count,
        Fold "fold" "z" "fold or unfold this subtree, or larger move",
        FoldAll "fold-all" "Z" "fold or unfold everything",
        NextRedex "next-redex" "r" "jump to the next redex",
        PreviousRedex "previous-redex" "R" "jump to the previous redex",
        Search "search" "/" "find a variable, definition or rule"
            => Text("a variable, a definition or a rule; in Calls, a function"),
        SearchAgain "search-again" ";" "find the next one",
    }
    "Look" {
        Theta "theta" "T" "split for a θ of your choice"
            => Text("variables, with spaces between them"),
        Picture "picture" "@" "the picture in the place of the tree, and back",
        Names "names" "a" "show definitions and numerals by name",
        Permutations "permutations" "P" "list the permutations too",
        Unfolding "unfolding" "U" "show the term's unfolding",
        Garbage "garbage" "d" "dim, hide, show or fold the unused cuts",
        Zoom "zoom" "f" "this pane on the full screen",
        Theme "theme" "ctrl-t" "next theme, or one by name or path" => OptionalText,
    }
    "Files" {
        Edit "edit" "e" "edit the source, or paste a new term" => OptionalText,
        ExternalEditor "external-editor" "ctrl-e" "edit the file in $VISUAL or $EDITOR",
        Reload "reload" "ctrl-l" "read the file again",
        Write "write" "ctrl-s" "write the edited source to its file",
        Open "open" "o" "open a sample, file or session"
            => Text("a file or a sample; Enter alone lists recent sessions"),
        Terms "terms" "" "pick another term or claim of the file",
        Start "start" "" "the start screen, with recent sessions",
        Save "save" "w" "save the session" => Text(""),
        Export "export" "E" "export to .html, .svg, .tex, .md and more" => Text(""),
        Copy "copy" "y" "copy the term to the clipboard",
    }
    "General" {
        Command "command" ":" "the command line" => Text(""),
        Help "help" "?" "this help",
        Legend "legend" "K" "what the marks and tags mean",
        Back "back" "esc" "go back, or interrupt a run",
        Suspend "suspend" "ctrl-z" "suspend to the shell",
        Interrupt "interrupt" "ctrl-c" "interrupt a run, or else quit",
        Quit "quit" "q" "quit; the work is autosaved",
    }
}

impl Spec {
    /// The command that opens a view.
    pub const fn of_view(name: &'static str, keys: &'static str, help: &'static str) -> Spec {
        Spec { action: Action::View(name), name, keys, takes: Takes::Nothing, group: "Views", help }
    }

    /// What is wrong with what the action was given, if anything is.
    pub fn misfit(&self, invoked: Invocation<'_>) -> Option<String> {
        let (name, text) = (self.name, invoked.text.filter(|text| !text.is_empty())?);
        let takes = match self.takes {
            Takes::Text(_) | Takes::OptionalText => return None,
            Takes::Count | Takes::NumberOf(_) if invoked.count.is_some() => return None,
            Takes::Count => "a count, such as 5".into(),
            Takes::NumberOf(what) => format!("the number of {what}"),
            Takes::Nothing => {
                let line = quoted(&format!(":{name} {text}"));
                return Some(format!("`:{name}` takes nothing after it, so {line} was not done."));
            }
        };
        Some(format!("`:{name}` takes {takes}, not {}.", quoted(text)))
    }
}

/// What a view or an overlay has made of an action.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reply {
    Done,
    /// The action is for whatever lies behind.
    Pass,
    Close,
    CloseAndPass,
}

/// An action with what it was given: a count before its key, or text on the command line.
#[derive(Clone, Copy)]
pub(crate) struct Invocation<'a> {
    pub action: Action,
    pub count: Option<u64>,
    pub text: Option<&'a str>,
}

impl Action {
    /// The action with a `count` or with none.
    pub fn counted(self, count: Option<u64>) -> Invocation<'static> {
        Invocation { action: self, count, text: None }
    }

    /// The action with the `text` after its name, which is also a count if it is a number.
    pub fn typed(self, text: Option<&str>) -> Invocation<'_> {
        let text = text.map(str::trim);
        let count = text.and_then(|text| text.replace([',', '_'], "").parse().ok());
        Invocation { action: self, count, text }
    }
}

impl Invocation<'_> {
    pub fn times(self) -> u64 {
        self.count.unwrap_or(1)
    }
}
