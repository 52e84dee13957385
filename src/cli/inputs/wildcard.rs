//! `*`, `?` and `**` in a path. The shells of Windows leave them to the program, and so does the action.

use std::path::{Path, PathBuf};

use globset::{GlobBuilder, GlobMatcher};

use crate::cli::git::Blob;
use crate::support::arrange::Arrange;

/// The files that a name like `*.brd` stands for, if any. As in a shell, they count as named.
pub(super) fn in_name(path: &Path) -> Option<Vec<PathBuf>> {
    let pattern = path.file_name()?.to_str().filter(|name| is_wild(name) && !name.contains("**") && !path.exists())?;
    let glob = matcher(pattern)?;
    let names = path.with_file_name(".").read_dir().ok()?.filter_map(|entry| Some(entry.ok()?.file_name()));
    let mut matches: Vec<_> = names.filter(|name| glob.is_match(name)).map(|name| path.with_file_name(name)).collect();
    matches.arrange();
    (!matches.is_empty()).then_some(matches)
}

/// Any other path with wildcards, like `hw/**/*.brd` or `HEAD:hw/*.brd`: some of the boards of a folder.
pub(super) struct Search {
    pub folder: PathBuf,
    glob: GlobMatcher,
}

impl Search {
    pub fn new(argument: &Path) -> Option<Self> {
        let text = argument.to_str().filter(|_| !argument.exists())?.replace(std::path::MAIN_SEPARATOR, "/");
        let path_start = Blob::split(&text).map_or(0, |(revision, _)| revision.len() + 1);
        let wild = path_start + text[path_start..].find(['*', '?'])?;
        let (folder, pattern) = text.split_at(text[..wild].rfind('/').map_or(0, |slash| slash + 1).max(path_start));
        let folder = if folder.is_empty() { "." } else { folder };
        Some(Self { folder: folder.into(), glob: matcher(pattern.trim_end_matches('/'))? })
    }

    /// `path` is from the folder.
    pub fn wants(&self, path: &Path) -> bool {
        path.ancestors().any(|path| !path.as_os_str().is_empty() && self.glob.is_match(path))
    }
}

fn is_wild(text: &str) -> bool {
    text.contains(['*', '?'])
}

fn matcher(pattern: &str) -> Option<GlobMatcher> {
    Some(GlobBuilder::new(pattern).case_insensitive(true).literal_separator(true).build().ok()?.compile_matcher())
}
