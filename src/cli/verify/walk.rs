//! Turns the paths on the command line into the files to check.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use globset::GlobBuilder;
use ignore::{DirEntry, WalkBuilder};

use crate::cli::Result;
use crate::cli::args::VerifyArgs;
use crate::cli::config::Config;
use crate::cli::paths::{self, Excludes};

pub(super) struct Target {
    pub path: PathBuf,
    pub found: Found,
}

pub(super) enum Found {
    /// On the command line.
    Named,
    InFolder,
    /// In a folder and named like a board, but a pipe or a device: reading it might never end.
    Special,
    /// A folder that cannot be listed, so that boards may have been missed.
    Unreachable(String),
}

pub(super) struct Walk {
    excludes: Arc<[Excludes; 2]>,
    no_ignore: bool,
    exclude_named: bool,
}

impl Walk {
    pub fn new(args: &VerifyArgs, config: &Config) -> Result<Self> {
        let excludes = [Excludes::new(&config.folder, &config.exclude)?, Excludes::new(Path::new("."), &args.exclude)?];
        Ok(Self { excludes: Arc::new(excludes), no_ignore: args.no_ignore, exclude_named: args.skip_others })
    }

    /// In the order of `paths`, and by name within a folder. A folder adds no file that is listed anyway.
    pub fn targets(&self, paths: &[PathBuf]) -> Vec<Target> {
        let paths: Vec<_> = paths.iter().flat_map(|path| expand(path).unwrap_or_else(|| vec![path.clone()])).collect();
        let mut listed: BTreeSet<_> = paths.iter().map(|path| without_dot(path).to_owned()).collect();
        let mut targets = Vec::new();
        for path in paths {
            if !paths::is_dash(&path) && path.is_dir() {
                let is_new = |target: &Target| {
                    matches!(target.found, Found::Unreachable(_)) || listed.insert(target.path.clone())
                };
                targets.extend(self.folder(&path).filter(is_new));
            } else if !(self.exclude_named && self.excludes.iter().any(|excludes| excludes.contain(&path, false))) {
                targets.push(Target { path, found: Found::Named });
            }
        }
        targets
    }

    fn folder(&self, root: &Path) -> impl Iterator<Item = Target> {
        let in_repository = paths::repository_root(&paths::resolved(root)).is_some();
        let excludes = Arc::clone(&self.excludes);
        let is_wanted = move |entry: &DirEntry| {
            let is_folder = entry.file_type().is_some_and(|kind| kind.is_dir());
            (if is_folder { entry.file_name() != ".git" } else { paths::has_board_extension(entry.path()) })
                && !excludes.iter().any(|excludes| excludes.contain(entry.path(), is_folder))
        };
        let mut walk = WalkBuilder::new(root);
        // Only what is in the repository decides, so that every machine checks the same files.
        walk.standard_filters(!self.no_ignore).ignore(false).git_global(false);
        walk.require_git(in_repository).parents(in_repository && !self.no_ignore);
        walk.filter_entry(is_wanted).sort_by_file_name(Ord::cmp).build().filter_map(move |entry| match entry {
            Ok(entry) => file(&entry),
            Err(error) => unreachable(root, &error),
        })
    }
}

/// The files that a name like `*.brd` stands for, if any. The shells of Windows leave that to the program.
fn expand(path: &Path) -> Option<Vec<PathBuf>> {
    let pattern = path.file_name()?.to_str().filter(|name| name.contains(['*', '?']) && !path.exists())?;
    let glob = GlobBuilder::new(pattern).case_insensitive(true).build().ok()?.compile_matcher();
    let names = path.with_file_name(".").read_dir().ok()?.filter_map(|entry| Some(entry.ok()?.file_name()));
    let mut matches: Vec<_> = names.filter(|name| glob.is_match(name)).map(|name| path.with_file_name(name)).collect();
    matches.sort();
    (!matches.is_empty()).then_some(matches)
}

fn file(entry: &DirEntry) -> Option<Target> {
    let kind = entry.file_type()?;
    // A link to nothing is kept, so that it fails as unreadable.
    let kind =
        if kind.is_symlink() { entry.path().metadata().ok().map(|target| target.file_type()) } else { Some(kind) };
    let found = match kind {
        Some(kind) if kind.is_dir() => return None,
        Some(kind) if !kind.is_file() => Found::Special,
        _ => Found::InFolder,
    };
    Some(Target { path: without_dot(entry.path()).to_owned(), found })
}

/// `None` for a bad line in a `.gitignore`, which git passes over too.
fn unreachable(root: &Path, error: &ignore::Error) -> Option<Target> {
    let cause = error.io_error()?;
    let path = if let ignore::Error::WithPath { path, .. } = error { path } else { root };
    Some(Target {
        path: path.to_owned(),
        found: Found::Unreachable(format!("cannot list the folder: {}", cause.kind())),
    })
}

fn without_dot(path: &Path) -> &Path {
    path.strip_prefix(".").ok().filter(|rest| !paths::is_dash(rest)).unwrap_or(path)
}
