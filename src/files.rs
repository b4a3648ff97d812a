//! Reads text as editors save it, and writes files whole or not at all.

use std::fs::File;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::{Error, ErrorKind, code_page};

const LARGEST_FILE: u64 = 1 << 32;
/// As many as Linux follows.
const MOST_LINKS: usize = 40;

pub(crate) fn read_text(path: &Path) -> Result<String, Error> {
    decode(&read_bytes(path)?).map_err(|error| error.within(path.display()))
}

fn too_large() -> std::io::Error {
    std::io::Error::new(std::io::ErrorKind::FileTooLarge, "it is larger than the limit of 4 GiB")
}

pub(crate) fn read_within_limit(source: impl Read) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(LARGEST_FILE + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > LARGEST_FILE { Err(too_large()) } else { Ok(bytes) }
}

pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>, Error> {
    let read = || match std::fs::metadata(path)? {
        metadata if metadata.is_dir() => Err(std::io::Error::other("it is a folder")),
        metadata if metadata.len() > LARGEST_FILE => Err(too_large()),
        _ => read_within_limit(File::open(path)?),
    };
    read().map_err(|cause| {
        let kind = match cause.kind() {
            std::io::ErrorKind::FileTooLarge => ErrorKind::TooLarge,
            _ => ErrorKind::File,
        };
        Error::new(format!("cannot read {}: {cause}", path.display())).of_kind(kind)
    })
}

/// UTF-8 or UTF-16, with or without a byte-order mark.
fn unicode_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    Encoding::for_bom(bytes).map(|(encoding, _)| encoding).or_else(|| match bytes {
        [1..=127, 0, ..] => Some(UTF_16LE),
        [0, 1..=127, ..] => Some(UTF_16BE),
        _ => std::str::from_utf8(bytes).is_ok().then_some(UTF_8),
    })
}

/// `None` for Unicode. Nothing in a file names a legacy code page, so that is a guess.
pub(crate) fn guessed_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    unicode_encoding(bytes).is_none().then(|| code_page::likely(bytes))
}

/// Line ends become `\n`.
pub(crate) fn decode_as(bytes: &[u8], encoding: &'static Encoding) -> Result<String, Error> {
    match encoding.decode_with_bom_removal(bytes) {
        (text, is_damaged) if is_damaged || text.contains('\0') => {
            Err(Error::new("this is not a text file, or its encoding is damaged").of_kind(ErrorKind::Malformed))
        }
        (text, _) if text.contains('\r') => Ok(text.replace("\r\n", "\n").replace('\r', "\n")),
        (text, _) => Ok(text.into_owned()),
    }
}

pub(crate) fn decode(bytes: &[u8]) -> Result<String, Error> {
    decode_as(bytes, unicode_encoding(bytes).unwrap_or_else(|| code_page::likely(bytes)))
}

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

    #[test]
    fn windows_encodings_read_alike() {
        let utf16: Vec<u8> = "\u{feff}1 µs\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [&utf16[..], &utf16[2..], b"\xef\xbb\xbf1 \xc2\xb5s\r\n", b"1 \xb5s\r"] {
            assert_eq!(decode(bytes).unwrap(), "1 µs\n");
        }
        assert!(decode(b"\xd4\xc3\xb2\xa1\x02\0\x04\0").is_err());
    }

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
