//! The config file, and the folders that lambdar keeps things in.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::{Spanned, Value};

use super::{Input, InputError};
use crate::rewrite::Strategy;
use crate::syntax::{Names, SyntaxError};
use crate::text::{harmless, quoted, suggestion};

/// The format version of config files and themes.
const VERSION: u32 = 1;

/// Where settings and autosaves live. Without a home folder there are none.
#[derive(Clone, Default)]
pub(crate) struct Folders {
    pub config: Option<PathBuf>,
    pub data: Option<PathBuf>,
}

impl Folders {
    /// The platform's folders, unless the environment names others.
    pub fn of_user() -> Folders {
        let project = directories::ProjectDirs::from("", "", "lambdar");
        let named = |variable| {
            std::env::var_os(variable).filter(|path| !path.is_empty()).map(PathBuf::from)
        };
        Folders {
            config: named("LAMBDAR_CONFIG_DIR")
                .or_else(|| Some(project.as_ref()?.config_dir().into())),
            data: named("LAMBDAR_DATA_DIR")
                .or_else(|| Some(project.as_ref()?.data_local_dir().into())),
        }
    }
}

/// Why a config file or a theme cannot be used.
#[derive(Debug, thiserror::Error)]
pub(crate) enum SettingsError {
    #[error(transparent)]
    Input(#[from] InputError),
    #[error("there is no theme {}; `lambdar themes` lists them", quoted(.0))]
    NoTheme(String),
}

/// A TOML file, for errors that name the file, the line and the key.
pub(crate) struct TomlFile(pub Input);

impl TomlFile {
    /// The error for these bytes of the file.
    pub fn error(&self, span: Range<usize>, message: &str) -> SettingsError {
        let (Input { name, text, .. }, message) = (&self.0, harmless(message).into_owned());
        InputError::from(SyntaxError::at(name, text, span, message)).into()
    }

    /// The contents of the file, unless they are malformed or of a later version.
    pub fn parse<T: DeserializeOwned>(&self) -> Result<T, SettingsError> {
        #[derive(Deserialize)]
        struct Header {
            version: Option<Spanned<u32>>,
        }
        if let Ok(Header { version: Some(version) }) = toml::from_str(&self.0.text)
            && *version.get_ref() > VERSION
        {
            return Err(self.error(version.span(), "`version`: this file needs a newer lambdar"));
        }
        toml::from_str(&self.0.text).map_err(|error| {
            let text = &self.0.text;
            let span =
                error.span().filter(|span| text.get(span.clone()).is_some()).unwrap_or_default();
            let line = text[..span.start].rsplit('\n').next().unwrap_or_default();
            let key = line
                .split_once('=')
                .map(|(key, _)| format!("{}: ", quoted(key.trim())))
                .unwrap_or_default();
            self.error(span, &format!("{key}{}", error.message()))
        })
    }

    /// The error for a key that is none of `known`.
    pub fn unknown<'k>(
        &self,
        key: &Spanned<String>,
        what: &str,
        known: impl IntoIterator<Item = &'k str>,
    ) -> SettingsError {
        let hint = suggestion(key.get_ref(), known);
        self.error(key.span(), &format!("there is no {what} {}{hint}", quoted(key.get_ref())))
    }
}

type Bindings = BTreeMap<Spanned<String>, Spanned<Value>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "version")]
    _version: Option<u32>,
    theme: Option<String>,
    strategy: Option<Spanned<String>>,
    names: Option<Names>,
    ascii: Option<bool>,
    mouse: Option<bool>,
    #[serde(default)]
    keys: Bindings,
}

/// The user's defaults. Flags take precedence.
#[derive(Default)]
pub(crate) struct Config {
    pub theme: Option<String>,
    pub strategy: Option<Strategy>,
    pub names: Option<Names>,
    pub ascii: bool,
    pub no_mouse: bool,
    /// The file, with the keys that it gives to each action. The debugger knows what they mean.
    pub bindings: Option<(TomlFile, Bindings)>,
}

impl Config {
    /// Reads `path`, or else `config.toml` in the config folder if there is one.
    pub fn load(path: Option<&Path>, folders: &Folders) -> Result<Config, SettingsError> {
        let usual = folders.config.as_ref().map(|folder| folder.join("config.toml"));
        let usual = usual.filter(|path| path.exists());
        path.or(usual.as_deref())
            .map_or_else(|| Ok(Config::default()), |path| Config::read(Input::file(path)?))
    }

    /// Reads the text of a config file.
    pub fn read(input: Input) -> Result<Config, SettingsError> {
        let toml = TomlFile(input);
        let file: File = toml.parse()?;
        let strategy = file.strategy.map(|name| {
            name.get_ref()
                .parse()
                .map_err(|error| toml.error(name.span(), &format!("`strategy`: {error}")))
        });
        let (ascii, no_mouse) = (file.ascii == Some(true), file.mouse == Some(false));
        Ok(Config {
            theme: file.theme,
            strategy: strategy.transpose()?,
            names: file.names,
            ascii,
            no_mouse,
            bindings: Some((toml, file.keys)),
        })
    }
}
