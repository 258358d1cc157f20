//! Themes: a style for each role that text can have on the screen.

use ratatui::style::{Color, Modifier, Style};
use ratatui::text::Span;

use super::Colours;
use crate::storage::{Folders, SettingsError, ThemeFile};
use crate::text::{greek_spelled_out, harmless, quoted};

macro_rules! roles {
    ($($role:ident)*) => {
        /// What a piece of text means. In a theme file, each is a key in lower case.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Role {
            $($role,)*
        }

        pub(crate) const ROLES: &[&str] = &[$(stringify!($role),)*];
    };
}

roles! {
    Text Dim Border Focus Title Selection Marker Status Key Good Warning Error Note
    Lambda Free Cut Name Rule Redex Context Needed Variable Changed Garbage
    Skeleton Shared1 Shared2 Shared3 Bar
}

impl Role {
    /// Neighbouring MFEs get different styles; their numbers tell them apart without colour.
    pub fn of_mfe(index: usize) -> Role {
        [Role::Shared1, Role::Shared2, Role::Shared3][index % 3]
    }
}

/// A style for each role.
#[derive(Clone)]
pub(crate) struct Theme {
    pub name: String,
    styles: [Style; ROLES.len()],
    is_ascii: bool,
}

impl Theme {
    /// The theme called `name`, the user's own before a built-in one, or the file at that path.
    pub fn load(name: &str, folders: &Folders) -> Result<Theme, SettingsError> {
        let mut styles = [Style::new(); ROLES.len()];
        let keys: Vec<String> = ROLES.iter().map(|role| role.to_lowercase()).collect();
        for ThemeFile { toml, styles: written } in ThemeFile::with_ancestors(name, folders)? {
            for (key, value) in &written {
                let role = keys.iter().position(|known| known == key.get_ref());
                let role = role
                    .ok_or_else(|| toml.unknown(key, "style", keys.iter().map(String::as_str)))?;
                styles[role] = style(value.get_ref()).map_err(|word| {
                    let (key, word) = (quoted(key.get_ref()), quoted(word));
                    toml.error(value.span(), &format!("{key}: {word} is no colour or attribute"))
                })?;
            }
        }
        Ok(Theme { name: name.into(), styles, is_ascii: false })
    }

    /// The theme for a terminal that has only `colours`, and perhaps only `ascii`.
    pub fn fitted(self, colours: Colours, ascii: bool) -> Theme {
        let nearest = |colour: Option<Color>| colour.map(|colour| colours.nearest(colour));
        let fit = |style: Style| {
            let (fg, bg) = (nearest(style.fg), nearest(style.bg));
            // Two shades may have become one colour, and the text must stay readable.
            let merged = fg.is_some() && fg == bg && style.fg != style.bg;
            if merged { Style { fg: None, bg: None, ..style } } else { Style { fg, bg, ..style } }
        };
        Theme { styles: self.styles.map(fit), is_ascii: ascii, ..self }
    }

    /// Whether the terminal has only ASCII.
    pub fn is_ascii(&self) -> bool {
        self.is_ascii
    }

    pub(crate) fn style(&self, role: Role) -> Style {
        self.styles[role as usize]
    }

    /// The styles of `roles`, each over those before it.
    pub(crate) fn layered(&self, roles: impl Iterator<Item = Role>) -> Style {
        roles.fold(Style::new(), |style, role| style.patch(self.style(role)))
    }

    /// `text` in the style of `role`, with no control character left in it.
    pub(crate) fn span(&self, role: Role, text: impl AsRef<str>) -> Span<'static> {
        // The screen is filled with the text style; repeating it would paint over a selection.
        let style = if role == Role::Text { Style::new() } else { self.style(role) };
        self.styled(harmless(text.as_ref()).into_owned(), style)
    }

    /// `text` as ordinary text.
    pub(crate) fn plain(&self, text: impl AsRef<str>) -> Span<'static> {
        self.span(Role::Text, text)
    }

    /// `text` as a remark, which stays in the background.
    pub(crate) fn dim(&self, text: impl AsRef<str>) -> Span<'static> {
        self.span(Role::Dim, text)
    }

    /// `text`, which has no control character, in `style`.
    pub(crate) fn styled(&self, text: String, style: Style) -> Span<'static> {
        Span::styled(if self.is_ascii { greek_spelled_out(&text) } else { text }, style)
    }
}

/// The style written `text`, such as `bold #ff8800 on black`. The error is the word at fault.
fn style(text: &str) -> Result<Style, &str> {
    let (mut style, mut words) = (Style::new(), text.split_whitespace());
    while let Some(word) = words.next() {
        style = match word {
            "bold" => style.add_modifier(Modifier::BOLD),
            "dim" => style.add_modifier(Modifier::DIM),
            "italic" => style.add_modifier(Modifier::ITALIC),
            "underlined" => style.add_modifier(Modifier::UNDERLINED),
            "reversed" => style.add_modifier(Modifier::REVERSED),
            "crossed" => style.add_modifier(Modifier::CROSSED_OUT),
            "on" => style
                .bg(words.next().ok_or(word).and_then(|colour| colour.parse().or(Err(colour)))?),
            colour => style.fg(colour.parse().or(Err(colour))?),
        };
    }
    Ok(style)
}
