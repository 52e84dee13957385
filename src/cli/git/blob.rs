//! A file as it is in a revision.

use std::ffi::OsString;
use std::io::{Seek, Write};
use std::path::Path;

use super::{git, output, resolve, unknown_revision};
use crate::cli::{Error, Result, tell};

const LFS_POINTER: &[u8] = b"version https://git-lfs.github.com/spec/";

/// Git's `REV:PATH`.
pub(in crate::cli) struct Blob(OsString);

impl Blob {
    /// `path` is from the repository's root.
    pub(super) fn new(revision: &str, path: &Path) -> Self {
        let mut name = OsString::from(format!("{revision}:"));
        name.push(path);
        Self(name)
    }

    /// The revision and the path of an argument that may be `REV:PATH`. The revision of `:PATH`, the index, is empty.
    pub fn split(argument: &str) -> Option<(&str, &str)> {
        if Path::new(argument).is_absolute() {
            return None;
        }
        // Neither the colon that opens a merge stage (`:2:PATH`) counts, nor one in braces (`main@{10:30}:PATH`).
        let start = if matches!(argument.as_bytes(), [b':', b'0'..=b'3', b':', ..]) { 2 } else { 0 };
        let mut in_braces = false;
        let colon = argument[start..].find(|character| {
            in_braces = character == '{' || (in_braces && character != '}');
            character == ':' && !in_braces
        })?;
        Some((&argument[..start + colon], &argument[start + colon + 1..]))
    }

    /// As in git, `path` is from the repository's root. If no such file is there, it is from the current folder.
    pub fn find(revision: &str, path: &str) -> Result<Self> {
        let path = path.replace(std::path::MAIN_SEPARATOR, "/");
        let (from_root, from_here) = (format!("{revision}:{path}"), format!("{revision}:./{path}"));
        let in_git = |name| resolve(name).map_err(|error| error.within("no such file"));
        match (in_git(&from_root)?, in_git(&from_here)?) {
            (Some(at_root), Some(here)) if at_root != here => {
                tell("note", &format!("{from_root} is at the repository's root; the one here is {from_here}"));
                Ok(Self(from_root.into()))
            }
            (Some(_), _) => Ok(Self(from_root.into())),
            (None, Some(_)) => Ok(Self(from_here.into())),
            (None, None) if revision.is_empty() || revision.starts_with(':') => Err(Error::new("not in git's index")),
            (None, None) if resolve(revision)?.is_none() => Err(unknown_revision(revision)),
            (None, None) => Err(Error::new(format!("revision `{revision}` has no file {path}"))),
        }
    }

    /// The bytes that a checkout would give.
    pub fn read(&self) -> Result<Vec<u8>> {
        let bytes = output(git(["cat-file", "--filters"]).arg(&self.0).env_remove("GIT_LFS_SKIP_SMUDGE"))?;
        // The filters are those of today's .gitattributes, and the file may have left LFS since.
        Ok(if bytes.starts_with(LFS_POINTER) { smudge(&bytes).unwrap_or(bytes) } else { bytes })
    }
}

/// The content that an LFS pointer stands for, if git-lfs is there and can get it.
fn smudge(pointer: &[u8]) -> Option<Vec<u8>> {
    let mut input = tempfile::tempfile().ok()?;
    input.write_all(pointer).and_then(|()| input.rewind()).ok()?;
    output(git(["lfs", "smudge"]).stdin(input).env_remove("GIT_LFS_SKIP_SMUDGE")).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arguments_split_where_git_splits_them() {
        assert_eq!(Blob::split("HEAD~1:hw/a:b.brd"), Some(("HEAD~1", "hw/a:b.brd")));
        assert_eq!(Blob::split("main@{today 10:30}:a.brd"), Some(("main@{today 10:30}", "a.brd")));
        assert_eq!(Blob::split(":a.brd"), Some(("", "a.brd")));
        assert_eq!(Blob::split(":2:a.brd"), Some((":2", "a.brd")));
        assert_eq!(Blob::split("a.brd"), None);
    }
}
