//! Keeping a file of the user's that a session is about to replace.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use super::is_replaceable;
use crate::session::{Record, is_json};

/// What writing to a path would replace.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Contents {
    /// There is no file, or an empty one, or the path is a stream.
    Nothing,
    Session,
    Other,
}

impl Contents {
    /// Looks at the file at `path`. One that cannot be read counts as [`Other`](Contents::Other).
    pub fn at(path: &Path) -> Contents {
        const START_BYTES: u64 = 64;
        if !is_replaceable(path) || fs::metadata(path).map_or(true, |file| file.len() == 0) {
            return Contents::Nothing;
        }
        let mut start = Vec::new();
        let may_be_session = File::open(path)
            .and_then(|file| file.take(START_BYTES).read_to_end(&mut start))
            .is_ok()
            && is_json(&String::from_utf8_lossy(&start));
        let is_session =
            may_be_session && fs::read_to_string(path).is_ok_and(|text| Record::is_file(&text));
        if is_session { Contents::Session } else { Contents::Other }
    }
}

/// Copies the file at `path` to `NAME.bak`, or `NAME.2.bak` and so on if that is taken, and gives that path.
pub(crate) fn keep_beside(path: &Path) -> io::Result<PathBuf> {
    let mut old = File::open(path)?;
    for number in 1..u32::MAX {
        let mut name = path.as_os_str().to_owned();
        name.push(if number == 1 { ".bak".into() } else { format!(".{number}.bak") });
        let mut copy = match File::create_new(&name) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => continue,
            copy => copy?,
        };
        let copied = copy
            .set_permissions(old.metadata()?.permissions())
            .and_then(|()| io::copy(&mut old, &mut copy))
            .and_then(|_| copy.sync_all());
        return copied.map(|()| name.clone().into()).inspect_err(|_| _ = fs::remove_file(&name));
    }
    Err(ErrorKind::AlreadyExists.into())
}
