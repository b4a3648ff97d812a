//! Writes files whole or not at all.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use lastbit_engine::{Error, ErrorKind};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// Where a chain of symbolic links ends, whether or not there is a file there yet.
fn behind_links(path: &Path) -> std::io::Result<PathBuf> {
    let mut target = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(next) = std::fs::read_link(&target) else { return Ok(target) };
        target.pop();
        target.push(next);
    }
    Err(std::io::Error::other("its symbolic links go round in a circle"))
}

/// Whether a write to one path replaces the file at the other. A second hard link keeps the old contents, so it is not.
pub(crate) fn is_same(first: &Path, second: &Path) -> bool {
    matches!((first.canonicalize(), second.canonicalize()), (Ok(first), Ok(second)) if first == second)
}

/// Refuses an output that would replace one of these inputs.
pub(crate) fn spare(inputs: impl IntoIterator<Item = impl AsRef<Path>>, output: &Path) -> Result<(), Error> {
    let Some(input) = inputs.into_iter().find(|input| is_same(input.as_ref(), output)) else { return Ok(()) };
    Err(Error::new(format!(
        "cannot write {}: that would destroy the input {}; choose another name",
        output.display(),
        input.as_ref().display()
    )))
}

/// Writes beside the file and renames, so a failure leaves the old file, or none. A symbolic link stays a link.
pub(crate) fn write_atomically(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    replace(path, |file| file.write_all(bytes))
}

/// The copy has the same permissions, so a private file stays private.
pub(crate) fn copy_atomically(from: &Path, to: &Path) -> Result<(), Error> {
    replace(to, |copy| {
        let mut original = File::open(from)?;
        copy.set_permissions(original.metadata()?.permissions())?;
        std::io::copy(&mut original, copy).map(drop)
    })
}

fn replace(path: &Path, fill: impl FnOnce(&mut File) -> std::io::Result<()>) -> Result<(), Error> {
    let write = || {
        let target = behind_links(path)?;
        let existing = std::fs::metadata(&target).ok();
        match &existing {
            Some(old) if !old.is_file() => return Err(std::io::Error::other("it is not a regular file")),
            Some(old) if old.permissions().readonly() => return Err(std::io::Error::other("it is read-only")),
            _ => {}
        }
        let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        if !folder.is_dir() {
            return Err(std::io::Error::other(format!("the folder {} does not exist", folder.display())));
        }
        // Created by hand, so that it gets the usual permissions and not those of a private temporary file.
        let mut file = tempfile::Builder::new().prefix(".lastbit").make_in(folder, |name| File::create_new(name))?;
        if let Some(old) = existing {
            file.as_file().set_permissions(old.permissions())?;
        }
        fill(file.as_file_mut())?;
        file.as_file().sync_all()?;
        file.persist(target)?;
        Ok(())
    };
    write().map_err(|cause: std::io::Error| {
        Error::new(format!("cannot write {}: {cause}", path.display())).of_kind(ErrorKind::File)
    })
}

/// A free name beside a file, for a copy of it.
pub(crate) fn backup_path(path: &Path) -> PathBuf {
    let mut numbered = (1..10_000)
        .map(|number| path.with_added_extension(if number == 1 { "bak".to_owned() } else { format!("{number}.bak") }));
    numbered.find(|copy| !copy.exists() && !copy.is_symlink()).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[cfg(unix)]
    #[test]
    fn a_write_goes_through_symbolic_links_and_keeps_them() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name: &str| folder.path().join(name);
        std::fs::create_dir(path("below")).unwrap();
        let links = [("first", "below/second"), ("below/second", "../file"), ("loop", "loop"), ("file.bak", "lost")];
        for (link, target) in links {
            std::os::unix::fs::symlink(target, path(link)).unwrap();
        }
        for contents in [b"new file", b"replaced"] {
            write_atomically(&path("first"), contents).unwrap();
            assert_eq!(std::fs::read(path("file")).unwrap(), contents);
        }
        assert!(write_atomically(&path("loop"), b"x").unwrap_err().to_string().contains("circle"));
        assert!(links.iter().all(|(link, _)| path(link).is_symlink()));
        assert_eq!(backup_path(&path("file")), path("file.2.bak"));
    }

    #[test]
    fn a_failed_write_leaves_nothing_behind() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("kept");
        write_atomically(&path, b"old").unwrap();
        write_atomically(&path, b"new").unwrap();
        assert!(write_atomically(&path.join("below"), b"x").is_err());
        assert!(write_atomically(folder.path(), b"x").is_err());
        assert_eq!(std::fs::read(&path).unwrap(), b"new");
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
