//! Themes: a style for each role that text can have on the screen.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use ratatui::style::{Color, Modifier, Style};
use ratatui::text::Span;
use serde::Deserialize;
use toml::Spanned;

use super::config::TomlFile;
use super::{Colours, Folders, SettingsError};
use crate::session::Input;
use crate::syntax::text::{greek_spelled_out, harmless, quoted};

macro_rules! roles {
    ($($role:ident)*) => {
        /// What a piece of text means. In a theme file, each is a key in lower case.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Role {
            $($role,)*
        }

        pub(super) const ROLES: &[&str] = &[$(stringify!($role),)*];
    };
}

roles! {
    Text Dim Border Focus Title Selection Marker Status Key Good Warning Error Note
    Lambda Free Cut Name Rule Redex Context Needed Variable Changed Garbage
    Skeleton Shared1 Shared2 Shared3 Bar
}

macro_rules! built_in {
    ($($name:literal)*) => { [$(($name, include_str!(concat!("../../themes/", $name, ".toml"))),)*] };
}

const BUILT_IN: [(&str, &str); 7] =
    built_in!("default" "dark" "light" "high-contrast" "colorblind" "ansi16" "monochrome");
/// A longer chain of themes that inherit from each other is taken for a circle.
const MAX_INHERITANCE: usize = 16;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "version")]
    _version: Option<u32>,
    inherits: Option<Spanned<String>>,
    #[serde(default)]
    styles: BTreeMap<Spanned<String>, Spanned<String>>,
}

/// A style for each role.
#[derive(Clone)]
pub(crate) struct Theme {
    pub name: String,
    styles: [Style; ROLES.len()],
    spells_greek: bool,
}

impl Theme {
    /// The theme called `name`, the user's own before a built-in one, or the file at that path.
    pub fn load(name: &str, folders: &Folders) -> Result<Theme, SettingsError> {
        Theme::find(name, folders, None, 0)
    }

    /// `heir` is the file that inherits from `name`.
    fn find(
        name: &str,
        folders: &Folders,
        heir: Option<&Path>,
        depth: usize,
    ) -> Result<Theme, SettingsError> {
        let own =
            folders.config.iter().map(|folder| folder.join("themes").join(format!("{name}.toml")));
        let beside = heir
            .and_then(Path::parent)
            .map_or_else(|| PathBuf::from(name), |folder| folder.join(name));
        let is_path = name.ends_with(".toml") || name.contains(std::path::is_separator);
        let path = if is_path {
            Some(beside)
        } else {
            own.into_iter().find(|path| path.is_file() && Some(&**path) != heir)
        };
        let input = match (&path, BUILT_IN.iter().find(|theme| theme.0 == name)) {
            (Some(path), _) => Input::file(path)?,
            (None, Some((name, text))) => Input::typed(name, text),
            (None, None) => return Err(SettingsError::NoTheme(name.into())),
        };
        let toml = TomlFile(input);
        let file: File = toml.parse()?;
        let mut styles = match &file.inherits {
            Some(parent) if depth == MAX_INHERITANCE => {
                return Err(toml.error(
                    parent.span(),
                    "`inherits`: these themes inherit from each other in a circle",
                ));
            }
            Some(parent) => {
                match Theme::find(parent.get_ref(), folders, path.as_deref(), depth + 1) {
                    Err(missing @ SettingsError::NoTheme(_)) => {
                        return Err(toml.error(parent.span(), &format!("`inherits`: {missing}")));
                    }
                    found => found?.styles,
                }
            }
            None if path.is_some() => Theme::load("default", &Folders::default())?.styles,
            None => [Style::new(); ROLES.len()],
        };
        let keys: Vec<String> = ROLES.iter().map(|role| role.to_lowercase()).collect();
        for (key, value) in &file.styles {
            let role = keys.iter().position(|known| known == key.get_ref());
            let role =
                role.ok_or_else(|| toml.unknown(key, "style", keys.iter().map(String::as_str)))?;
            styles[role] = style(value.get_ref()).map_err(|word| {
                toml.error(
                    value.span(),
                    &format!(
                        "{}: {} is no colour or attribute",
                        quoted(key.get_ref()),
                        quoted(word)
                    ),
                )
            })?;
        }
        Ok(Theme { name: name.into(), styles, spells_greek: false })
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
        Theme { styles: self.styles.map(fit), spells_greek: ascii, ..self }
    }

    pub(super) fn style(&self, role: Role) -> Style {
        self.styles[role as usize]
    }

    /// `text` in the style of `role`, with no control character left in it.
    pub(super) fn span(&self, role: Role, text: impl AsRef<str>) -> Span<'static> {
        // The screen is filled with the text style; repeating it would paint over a selection.
        let style = if role == Role::Text { Style::new() } else { self.style(role) };
        self.styled(harmless(text.as_ref()).into_owned(), style)
    }

    /// `text`, which has no control character, in `style`.
    pub(super) fn styled(&self, text: String, style: Style) -> Span<'static> {
        Span::styled(if self.spells_greek { greek_spelled_out(&text) } else { text }, style)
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

/// The name of every theme, with a line about it.
pub(crate) fn theme_list(folders: &Folders) -> Vec<(String, String)> {
    let first_comment =
        |text: &str| text.lines().next().unwrap_or_default().trim_start_matches("# ").to_owned();
    let files = folders
        .config
        .iter()
        .flat_map(|folder| std::fs::read_dir(folder.join("themes")))
        .flatten()
        .flatten();
    let own = files
        .map(|entry| entry.path())
        .filter(|path| path.extension().is_some_and(|extension| extension == "toml"));
    let mut own: Vec<(String, String)> = own
        .filter_map(|path| {
            Some((path.file_stem()?.to_str()?.to_owned(), path.display().to_string()))
        })
        .collect();
    own.sort();
    let built_in = BUILT_IN.iter().filter(|theme| own.iter().all(|own| own.0 != theme.0));
    built_in
        .map(|(name, text)| (name.to_string(), first_comment(text)))
        .chain(own.iter().cloned())
        .collect()
}
