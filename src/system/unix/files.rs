//! What a file is, beyond its bytes.

use std::fs::{File, Metadata};
use std::io;
use std::os::unix::fs::{MetadataExt, fchown};
use std::path::Path;

use xattr::FileExt;

/// Whether `path` is a device by its name alone. Here the metadata tells.
pub(crate) fn is_device(_: &Path) -> bool {
    false
}

/// Gives `draft` the owner, group, mode and attributes of the file at `path`, and tells whether it
/// can then take its place. It cannot if that file has other names.
pub(crate) fn take_identity(draft: &File, path: &Path, old: &Metadata) -> io::Result<bool> {
    draft.set_permissions(old.permissions())?;
    fchown(draft, Some(old.uid()), Some(old.gid()))?;
    // Changing the owner clears some of the mode.
    draft.set_permissions(old.permissions())?;
    for name in xattr::list(path).into_iter().flatten() {
        draft.set_xattr(&name, &xattr::get(path, &name)?.unwrap_or_default())?;
    }
    Ok(old.nlink() == 1)
}
