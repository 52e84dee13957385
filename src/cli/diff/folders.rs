//! Pairs the boards of two folders.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use ignore::WalkBuilder;

use super::many::ChangedFile;
use crate::cli::config::Config;
use crate::cli::paths::{self, Excludes};
use crate::cli::project::is_same_path;
use crate::cli::source::Source;
use crate::cli::{Error, Result};
use crate::support::arrange::Arrange;

/// The boards by their paths in the folders. Those that have another path on each side are not yet paired.
pub(super) fn boards(old: &Path, new: &Path, config: &Config) -> Result<Vec<ChangedFile>> {
    let excludes = Excludes::new(&config.folder, &config.exclude)?;
    let (mut before, after) = (in_folder(old, new, &excludes)?, in_folder(new, old, &excludes)?);
    if before.is_empty() && after.is_empty() {
        return Err(Error::new(format!("there is no board in {} or in {}", old.display(), new.display())));
    }
    let mut files: Vec<_> =
        after.into_iter().map(|(path, new)| ChangedFile { old: before.remove(&path), new: Some(new), path }).collect();
    for (path, old) in before {
        match files.iter_mut().find(|file| file.old.is_none() && is_same_path(&file.path, &path)) {
            Some(file) => file.old = Some(old),
            None => files.push(ChangedFile { path, old: Some(old), new: None }),
        }
    }
    files.arrange_by(|a, b| a.path.cmp(&b.path));
    Ok(files)
}

/// Folders that are compared are often exports that git ignores, so only hidden and excluded paths are left out, and
/// the `other` folder if it lies in this one.
fn in_folder(folder: &Path, other: &Path, excludes: &Excludes) -> Result<BTreeMap<PathBuf, Source>> {
    let (own, other) = (paths::resolved(folder), paths::resolved(other));
    let is_in_other = |path: &Path| own != other && other.starts_with(&own) && own.join(path).starts_with(&other);
    let is_excluded = |path: &Path| !excludes.contain(folder, true) && excludes.contain(path, false);
    let mut boards = BTreeMap::new();
    for entry in WalkBuilder::new(folder).standard_filters(false).hidden(true).build() {
        let path = entry.map_err(|error| Error::about(folder.display(), error))?.into_path();
        let inner = path.strip_prefix(folder).unwrap_or(&path).to_owned();
        if paths::has_board_extension(&path) && path.is_file() && !is_excluded(&path) && !is_in_other(&inner) {
            boards.insert(inner, Source::file(path.display().to_string(), path));
        }
    }
    Ok(boards)
}
