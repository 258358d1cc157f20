//! Finding a theme, and the themes that it inherits from.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use toml::Spanned;

use super::{Folders, Input, SettingsError, TomlFile};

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

/// A theme's own styles, as written.
pub(crate) struct ThemeFile {
    pub toml: TomlFile,
    pub styles: BTreeMap<Spanned<String>, Spanned<String>>,
}

impl ThemeFile {
    /// The theme called `name` (the user's own before a built-in one) or at that path, after all
    /// that it inherits from.
    pub fn with_ancestors(name: &str, folders: &Folders) -> Result<Vec<ThemeFile>, SettingsError> {
        ThemeFile::find(name, folders, None, 0)
    }

    /// `heir` is the file that inherits from `name`.
    fn find(
        name: &str,
        folders: &Folders,
        heir: Option<&Path>,
        depth: usize,
    ) -> Result<Vec<ThemeFile>, SettingsError> {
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
        let mut chain = match &file.inherits {
            Some(parent) if depth == MAX_INHERITANCE => {
                return Err(toml.error(
                    parent.span(),
                    "`inherits`: these themes inherit from each other in a circle",
                ));
            }
            Some(parent) => {
                match ThemeFile::find(parent.get_ref(), folders, path.as_deref(), depth + 1) {
                    Err(missing @ SettingsError::NoTheme(_)) => {
                        return Err(toml.error(parent.span(), &format!("`inherits`: {missing}")));
                    }
                    found => found?,
                }
            }
            None if path.is_some() => ThemeFile::with_ancestors("default", &Folders::default())?,
            None => Vec::new(),
        };
        chain.push(ThemeFile { toml, styles: file.styles });
        Ok(chain)
    }
}

/// The name of every theme, with a line about it.
pub(crate) fn theme_list(folders: &Folders) -> Vec<(String, String)> {
    let first_comment =
        |text: &str| text.lines().next().unwrap_or_default().trim_start_matches("# ").to_owned();
    let folder = folders.config.as_ref().map(|folder| folder.join("themes"));
    let paths = folder
        .into_iter()
        .flat_map(std::fs::read_dir)
        .flatten()
        .flatten()
        .map(|entry| entry.path());
    let named = |path: PathBuf| {
        path.extension().filter(|extension| *extension == "toml")?;
        Some((path.file_stem()?.to_str()?.to_owned(), path.display().to_string()))
    };
    let mut own: Vec<(String, String)> = paths.filter_map(named).collect();
    own.sort();
    let built_in = BUILT_IN.iter().filter(|theme| own.iter().all(|own| own.0 != theme.0));
    built_in
        .map(|(name, text)| (name.to_string(), first_comment(text)))
        .chain(own.iter().cloned())
        .collect()
}
