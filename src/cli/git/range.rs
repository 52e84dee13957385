//! The files that differ between two revisions, also within submodules.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::slice;

use super::pathspec::Pathspecs;
use super::{Blob, Repository, answer, is_file, is_submodule, output, path_from, unknown_revision};
use crate::cli::diff::many::ChangedFile;
use crate::cli::source::Source;
use crate::cli::{Error, Result, tell};
use crate::support::arrange::Arrange;

pub(super) struct Range {
    pub repository: Repository,
    old: Revision,
    /// `None` for the working tree.
    new: Option<Revision>,
}

pub(super) struct Revision {
    /// For people.
    pub label: String,
    pub object: String,
}

/// By path. Paths are from the root of the outermost repository.
#[derive(Default)]
pub(super) struct Changes {
    pub files: Vec<ChangedFile>,
    /// The submodules that changed, but cannot be looked into.
    pub unseen: Vec<(PathBuf, Error)>,
}

/// A line of `git diff --raw`, with the old side first in each pair.
pub(super) struct Entry {
    pub modes: [String; 2],
    pub objects: [String; 2],
    pub paths: [PathBuf; 2],
}

impl Revision {
    /// As in git's ranges, no name means `HEAD`.
    pub fn new(repository: &Repository, name: &str) -> Result<Self> {
        let name = if name.is_empty() { "HEAD" } else { name };
        let object =
            repository.resolve(format!("{name}^{{tree}}"))?.and(repository.resolve(name)?).ok_or_else(|| {
                let error = unknown_revision(name);
                if Path::new(name).exists() { error.with_help("Paths go last, after `--`.") } else { error }
            })?;
        Ok(Self { label: if name == object { &name[..10] } else { name }.to_owned(), object })
    }

    pub fn source(&self, repository: &Repository, path: &Path) -> Source {
        let blob = Blob::new(repository, &self.object, path);
        Source::git(format!("{}:{}", self.label, blob.outer_path().display()), blob)
    }
}

impl Range {
    pub fn new(first: &str, second: Option<&str>) -> Result<Self> {
        if first.is_empty() || second == Some("") {
            return Err(Error::new("a revision is empty, so there is nothing to compare with")
                .with_help("If it comes from a variable, that variable is not set."));
        }
        let repository = Repository::current()?;
        let revision = |name: &str| Revision::new(&repository, name);
        let (old, new) = match (first.split_once("..."), first.split_once(".."), second) {
            (_, None, second) => (revision(first)?, second.map(revision).transpose()?),
            (_, Some(_), Some(_)) => return Err(Error::new("give a range or two revisions, not both")),
            (None, Some((old, new)), None) => (revision(old)?, Some(revision(new)?)),
            (Some((base, new)), _, None) => {
                let (base, new) = (revision(base)?, revision(new)?);
                let fork = answer(&mut repository.git(["merge-base", &base.object, &new.object]))?;
                let fork = fork.ok_or_else(|| Error {
                    message: format!("`{}` and `{}` have no common ancestor", base.label, new.label),
                    ..unknown_revision(first)
                })?;
                (revision(&fork)?, Some(new))
            }
        };
        if new.is_none() && repository.work_tree.is_none() {
            return Err(Error::new("there is no working tree to compare with")
                .with_help("In a bare repository, give two revisions: `brdcheck git-diff OLD NEW`."));
        }
        if new.as_ref().is_some_and(|new| new.object == old.object) {
            tell("warning", &format!("both sides are the commit {:.10}, so nothing was compared", old.object));
        }
        Ok(Self { repository, old, new })
    }

    /// The folder that the paths of changes are from.
    pub fn root(&self) -> &Path {
        self.repository.work_tree.as_deref().unwrap_or(Path::new("."))
    }

    /// A path of this repository on the old side and on the new.
    pub fn ends(&self, path: &Path) -> [Source; 2] {
        let new = match &self.new {
            Some(revision) => revision.source(&self.repository, path),
            None => Source::file(self.repository.outer_path(path).display().to_string(), self.root().join(path)),
        };
        [self.old.source(&self.repository, path), new]
    }

    /// Refuses a path that is on neither side, since a typo there would pass for "no changes".
    pub fn check_path(&self, path: &PathBuf) -> Result<()> {
        let (empty_tree, sides) = (self.repository.empty_tree()?, [Some(&self.old), self.new.as_ref()]);
        for side in sides {
            let mut list = match side {
                // Unlike `ls-tree`, a diff against the empty tree understands wildcards.
                Some(revision) => {
                    self.repository.git(["diff-tree", "-r", "--name-only", &empty_tree, &revision.object])
                }
                None => self.repository.git(["ls-files"]),
            };
            if !output(list.arg("--").arg(path))?.is_empty() {
                return Ok(());
            }
        }
        let wanted = Pathspecs::new(&self.repository, slice::from_ref(path));
        for side in sides {
            let all = Blob::new(&self.repository, side.map_or("", |side| &side.object), Path::new("")).list()?;
            if all.files.iter().any(|file| wanted.match_file(&file.outer_path()))
                || all.unseen.iter().any(|(folder, _)| wanted.reach_into(folder))
            {
                return Ok(());
            }
        }
        let (old, new) = (&self.old.label, self.new.as_ref().map_or("the working tree", |new| &new.label));
        Err(Error::new(format!("`{}` matches no file that git tracks in {old} or {new}", path.display()))
            .with_help("Paths are from the current folder."))
    }

    pub fn changed_files(&self, under: &[PathBuf]) -> Result<Changes> {
        let mut changes = Changes::default();
        self.collect(under, &Pathspecs::new(&self.repository, under), &mut changes)?;
        changes.files.arrange_by(|a, b| a.path.as_os_str().cmp(b.path.as_os_str()));
        Ok(changes)
    }

    /// Git applies `under` to this repository's own files, and `wanted` says the same of those in submodules.
    fn collect(&self, under: &[PathBuf], wanted: &Pathspecs, changes: &mut Changes) -> Result<()> {
        let list = |under: &[PathBuf]| {
            let mut command = raw_diff(&self.repository);
            entries(command.arg(&self.old.object).args(self.new.iter().map(|new| &new.object)).arg("--").args(under))
        };
        let (own, is_outermost) = (list(under)?, self.repository.mount.as_os_str().is_empty());
        for Entry { modes, paths, .. } in &own {
            let path = self.repository.outer_path(&paths[1]);
            let ([old, _], [_, new]) = (self.ends(&paths[0]), self.ends(&paths[1]));
            let (old, new) = (is_file(&modes[0]).then_some(old), is_file(&modes[1]).then_some(new));
            if (old.is_some() || new.is_some()) && (is_outermost || wanted.match_file(&path)) {
                changes.files.push(ChangedFile { path, old, new });
            }
        }
        for entry in if under.is_empty() { own } else { list(&[])? } {
            let path = self.repository.outer_path(&entry.paths[1]);
            // A submodule that only moved has the same boards.
            let has_changed = entry.objects[0] != entry.objects[1] || entry.paths[0] == entry.paths[1];
            if has_changed && entry.modes.iter().any(|mode| is_submodule(mode)) && wanted.reach_into(&path) {
                let collected = self.within(&entry).and_then(|inner| inner.collect(&[], wanted, changes));
                changes.unseen.extend(collected.err().map(|why| (path, why)));
            }
        }
        Ok(())
    }

    /// The range that a submodule went through. On a side where it is absent, it is empty.
    fn within(&self, entry: &Entry) -> Result<Self> {
        let [old, new] = [0, 1].map(|side| is_submodule(&entry.modes[side]).then_some(&*entry.objects[side]));
        // In the working tree, git gives zeros for a submodule that is not at its staged commit.
        let commits: Vec<_> =
            [old, new].into_iter().flatten().filter(|commit| commit.contains(|digit| digit != '0')).collect();
        let repository = self.repository.submodule(&entry.paths[1], &commits)?;
        let empty_tree = repository.empty_tree()?;
        let side = |label: &str, commit: Option<&str>| Revision {
            label: label.to_owned(),
            object: commit.unwrap_or(&empty_tree).to_owned(),
        };
        let new = match &self.new {
            None if new.is_some() && repository.work_tree.is_some() => None,
            outer => Some(side(outer.as_ref().map_or("", |outer| &outer.label), new)),
        };
        Ok(Self { old: side(&self.old.label, old), new, repository })
    }
}

/// The files that the next commit adds or changes, as they are in the index.
pub(in crate::cli) fn staged_files(repository: &Repository) -> Result<Vec<Blob>> {
    let staged = entries(raw_diff(repository).arg("--cached"))?.into_iter().filter(|entry| is_file(&entry.modes[1]));
    Ok(staged.map(|entry| Blob::new(repository, "", &entry.paths[1])).collect())
}

/// Whatever the user's settings. Git finds only the renames that keep every byte, since it misjudges the others.
pub(super) fn raw_diff(repository: &Repository) -> Command {
    let mut command = repository.git(["-c", "diff.relative=false", "diff", "--raw", "-z", "--no-abbrev"]);
    command.args(["--find-renames=100%", "--ignore-submodules=untracked"]);
    command
}

pub(super) fn entries(raw_diff: &mut Command) -> Result<Vec<Entry>> {
    let listing = output(raw_diff)?;
    // Each entry is `:OLD_MODE NEW_MODE OLD_ID NEW_ID STATUS`, a path, and for a rename another.
    let mut fields = listing.split(|&byte| byte == 0);
    let mut entries = Vec::new();
    while let (Some(entry), Some(old_path)) = (fields.next(), fields.next().map(path_from)) {
        let entry = String::from_utf8_lossy(entry);
        let words: Vec<_> = entry.trim_start_matches(':').split(' ').collect();
        let &[old_mode, new_mode, old_object, new_object, status] = &words[..] else {
            return Err(Error::about("cannot understand git's list of changes", entry));
        };
        let renamed = if status.starts_with(['R', 'C']) { fields.next().map(path_from) } else { None };
        entries.push(Entry {
            modes: [old_mode, new_mode].map(str::to_owned),
            objects: [old_object, new_object].map(str::to_owned),
            paths: [old_path.clone(), renamed.unwrap_or(old_path)],
        });
    }
    Ok(entries)
}
