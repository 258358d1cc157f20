//! Writing a file so that it is never left half written, and stays the file that it was.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::system::{is_device, take_identity};

/// How the names of files start while they are being written.
pub(super) const TEMPORARY_PREFIX: &str = ".lambdar-";
/// As many links as Linux follows.
const MAX_LINKS: usize = 40;

/// What a path stands for.
enum Destination {
    /// A file, or a name for a new one, with no link left in its last part.
    File(PathBuf),
    /// A file that the process holds open, as `/dev/stdout` does, by its number.
    Descriptor(u32),
    /// A device or a pipe.
    Stream,
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn destination(path: &Path) -> io::Result<Destination> {
    if path.to_string_lossy().ends_with(std::path::is_separator) {
        return Err(io::Error::new(ErrorKind::IsADirectory, "it names a folder"));
    }
    if is_device(path) {
        return Ok(Destination::Stream);
    }
    let descriptors = fs::canonicalize("/dev/fd").ok();
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        let number = path.file_name().and_then(|name| name.to_str()?.parse().ok());
        if let Some(number) = number
            && descriptors.is_some()
            && descriptors == fs::canonicalize(folder_of(&path)).ok()
        {
            return Ok(Destination::Descriptor(number));
        }
        match fs::symlink_metadata(&path) {
            Ok(link) if link.is_symlink() => path = folder_of(&path).join(fs::read_link(&path)?),
            Ok(other) if other.is_dir() => {
                return Err(io::Error::new(ErrorKind::IsADirectory, "it is a folder"));
            }
            Ok(other) if !other.is_file() => return Ok(Destination::Stream),
            _ => return Ok(Destination::File(path)),
        }
    }
    Err(io::Error::other("the symbolic links go round in a circle"))
}

/// Whether writing to `path` replaces a file, so that writing again does no harm.
pub(crate) fn is_replaceable(path: &Path) -> bool {
    matches!(destination(path), Ok(Destination::File(_)))
}

/// Whether `path` is a pipe or a device, for which opening, reading or writing can wait for ever.
pub(crate) fn is_stream(path: &Path) -> bool {
    is_device(path) || fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// Finds out whether `path` can be written, without changing anything.
pub(crate) fn check_writable(path: &Path) -> io::Result<()> {
    match destination(path)? {
        Destination::File(path) if old_metadata(&path)?.is_none() => {
            draft_in(folder_of(&path)).map(drop)
        }
        Destination::File(_) | Destination::Descriptor(_) | Destination::Stream => Ok(()),
    }
}

/// The metadata of the file at `path`, if there is one. It is an error if that may not be written.
fn old_metadata(path: &Path) -> io::Result<Option<Metadata>> {
    // Renaming asks only for the folder's permission, so the file's own is tested by opening it. It is
    // closed again, since on Windows a file that is open cannot be renamed over.
    let metadata = match File::options().write(true).open(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        old => old?.metadata()?,
    };
    if metadata.permissions().readonly() {
        return Err(io::Error::new(ErrorKind::PermissionDenied, "the file is read-only"));
    }
    Ok(Some(metadata))
}

/// Replaces the file at `path` with `text`. On an error the old file is untouched.
pub(crate) fn write_atomically(path: &Path, text: &str) -> io::Result<()> {
    stream_atomically(path, |out| out.write_all(text.as_bytes()))
}

/// [`write_atomically`], for a text that `write` gives piece by piece.
pub(crate) fn stream_atomically<E: From<io::Error>>(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> Result<(), E>,
) -> Result<(), E> {
    let buffered = |out: &mut dyn Write| {
        let mut out = BufWriter::new(out);
        write(&mut out)?;
        Ok::<(), E>(out.flush()?)
    };
    let path = match destination(path)? {
        Destination::File(path) => path,
        Destination::Descriptor(1) => return buffered(&mut io::stdout()),
        Destination::Descriptor(2) => return buffered(&mut io::stderr()),
        Destination::Descriptor(_) | Destination::Stream => {
            return buffered(&mut File::options().append(true).open(path)?);
        }
    };
    let old = old_metadata(&path)?;
    let (mut draft, is_beside) = match draft_in(folder_of(&path)) {
        Err(error) if error.kind() == ErrorKind::PermissionDenied && old.is_some() => {
            (NamedTempFile::new()?, false)
        }
        draft => (draft?, true),
    };
    let can_replace = is_beside
        && old
            .as_ref()
            .is_none_or(|old| take_identity(draft.as_file(), &path, old).unwrap_or(false));
    buffered(draft.as_file_mut())?;
    draft.as_file().sync_all()?;
    if can_replace {
        // On Windows, this can replace a file that is being read, where the draft's own `persist` cannot.
        match fs::rename(draft.path(), &path) {
            Ok(()) => {
                draft.disable_cleanup(true);
                return Ok(sync_folder(folder_of(&path))?);
            }
            Err(error) if old.is_none() => return Err(error.into()),
            // Nothing can be renamed over a file that is mounted on its own, or that a program holds on to.
            Err(_) => {}
        }
    }
    Ok(overwrite(&mut File::options().write(true).open(&path)?, draft)?)
}

fn draft_in(folder: &Path) -> io::Result<NamedTempFile> {
    let create = |path: &Path| File::options().read(true).write(true).create_new(true).open(path);
    // The draft's name would only confuse a message.
    tempfile::Builder::new().prefix(TEMPORARY_PREFIX).make_in(folder, create).map_err(|error| {
        let cause = match error.kind() {
            ErrorKind::NotFound => format!("there is no folder {}", folder.display()),
            kind => kind.to_string(),
        };
        io::Error::new(error.kind(), cause)
    })
}

/// Copies `draft` into `file`. What lies past the old end goes first, so that a full disk is found
/// out while the old text is still whole.
fn overwrite(file: &mut File, mut draft: NamedTempFile) -> io::Result<()> {
    let (old, new) = (file.metadata()?.len(), draft.as_file().metadata()?.len());
    let mut copy = |from: u64, length: u64, file: &mut File| {
        draft.seek(SeekFrom::Start(from))?;
        file.seek(SeekFrom::Start(from))?;
        io::copy(&mut Read::by_ref(&mut draft).take(length), file)
    };
    if let Err(error) = copy(old, new.saturating_sub(old), file) {
        return file.set_len(old).and(Err(error));
    }
    let rest =
        copy(0, old.min(new), file).and_then(|_| file.set_len(new)).and_then(|()| file.sync_all());
    rest.map_err(|error| match draft.keep() {
        Ok((_, path)) => {
            io::Error::other(format!("{error}; the whole text is in {}", path.display()))
        }
        Err(_) => error,
    })
}

/// Makes a rename last. Some systems cannot open or sync a folder, and there the rename is all.
fn sync_folder(folder: &Path) -> io::Result<()> {
    match File::open(folder).map(|folder| folder.sync_all()) {
        Ok(Err(error))
            if !matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported) =>
        {
            Err(error)
        }
        _ => Ok(()),
    }
}
