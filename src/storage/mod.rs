//! Files: reading inputs, samples, settings and themes, writing safely, and autosaves.

mod atomic_write;
mod autosave;
mod backup;
mod differences;
mod documents;
mod file_watch;
#[cfg(test)]
mod fuzz;
mod input;
mod inputs_read;
mod own_file;
mod same_form;
pub(crate) mod samples;
mod settings;
mod theme_files;

pub(crate) use atomic_write::{
    check_writable, is_replaceable, is_stream, stream_atomically, write_atomically,
};
pub(crate) use autosave::{Autosaves, LeftInEditor, Recent};
pub(crate) use backup::{Contents, keep_beside};
pub(crate) use differences::{LineChanges, stretches};
pub(crate) use documents::Claims;
pub(crate) use file_watch::FileWatch;
pub(crate) use input::{Input, InputError, Opened};
pub(crate) use inputs_read::InputsRead;
pub(crate) use own_file::{Digest, OwnFile};
pub(crate) use settings::{Config, Folders, SettingsError, TomlFile};
pub(crate) use theme_files::{ThemeFile, theme_list};

#[cfg(test)]
mod tests;
