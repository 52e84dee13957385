//! `brdcheck git-diff`: every board that changed between two revisions, in one report.

use std::fs;
use std::path::{Component, Path, PathBuf};

use super::{Blob, answer, git, is_file, output, path_from, resolve, root, unknown_revision};
use crate::cli::args::{DiffFormat, GitDiffArgs, Global};
use crate::cli::config::Config;
use crate::cli::diff::{Pair, Settings};
use crate::cli::output::Output;
use crate::cli::paths::{self, Excludes};
use crate::cli::source::Source;
use crate::cli::{Error, Exit, Result, tell};

pub(in crate::cli) fn run(args: &GitDiffArgs, global: &Global) -> Result<Exit> {
    let config = Config::load(global)?;
    let settings = Settings::new(&args.flags, &config, args.output.as_deref());
    settings.check_gate()?;
    let pictures = picture_folder(args, settings.format)?;
    let output = Output::new(args.output.as_deref(), global.color, [])?;
    let range = Range::new(&args.old, args.new.as_deref())?;
    args.paths.iter().try_for_each(|path| range.check_path(path))?;
    let excludes = Excludes::new(&config.folder, &config.exclude)?;

    let mut pairs = Vec::new();
    for file in range.changed_boards(&args.paths)? {
        if excludes.contain(&range.root.join(&file.path), false) {
            continue;
        }
        let Some(pair) = compare(&range, &file, &settings) else { continue };
        let pair = [pair];
        if let Some((folder, extension)) = pictures.filter(|_| pair[0].was_compared()) {
            let path = picture_path(folder, &file.path, extension)?;
            settings.write(Output::new(Some(&path), global.color, [])?, &pair)?;
            Output::STDOUT
                .write(|out| writeln!(out, "{}", crate::report::escape::terminal(&path.to_string_lossy())))?;
        }
        pairs.extend(pair);
    }
    if pictures.is_none() {
        settings.write(output, &pairs)?;
    }
    let exit = settings.conclude(&pairs);
    std::mem::forget(pairs);
    Ok(exit)
}

/// `None` for another tool's file.
fn compare(range: &Range, file: &ChangedFile, settings: &Settings) -> Option<Pair> {
    let old = file.old_path.as_ref().map(|path| range.old.source(path));
    let new = file.exists.then(|| match &range.new {
        Some(revision) => revision.source(&file.path),
        None => Source::file(file.path.display().to_string(), range.root.join(&file.path)),
    });
    let (path, sides) = (file.path.to_string_lossy(), [old.as_ref(), new.as_ref()]);
    match Pair::in_git(&path, sides, settings) {
        Ok(pair) => Some(pair),
        Err(refusal) if refusal.is_foreign => {
            tell("skipped", &refusal.error.to_string());
            None
        }
        Err(refusal) => {
            refusal.error.print();
            Some(Pair::not_compared(&path, sides, &refusal.error))
        }
    }
}

/// The folder and the extension of the files to write, for the formats that show one board each.
fn picture_folder(args: &GitDiffArgs, format: DiffFormat) -> Result<Option<(&Path, &'static str)>> {
    let extension = match format {
        DiffFormat::Html => "html",
        DiffFormat::Svg => "svg",
        DiffFormat::Text | DiffFormat::Markdown | DiffFormat::Json => return Ok(None),
    };
    match args.output.as_deref() {
        Some(folder) if !paths::is_dash(folder) && args.flags.format.is_some() => Ok(Some((folder, extension))),
        _ => Err(Error::new(format!("git-diff writes an {extension} file for each board, so it needs a folder"))
            .with_help(format!("Use `--format {extension} --output FOLDER`."))),
    }
}

/// `hw/main.brd` gives `FOLDER/hw/main.brd.html`. Makes the folders on the way.
fn picture_path(folder: &Path, board: &Path, extension: &str) -> Result<PathBuf> {
    let mut path = folder.to_owned();
    path.extend(board.components().filter(|part| matches!(part, Component::Normal(_))));
    path.as_mut_os_string().push(format!(".{extension}"));
    let parent = path.parent().unwrap_or(folder);
    fs::create_dir_all(parent).map_err(|error| Error::about(parent.display(), error))?;
    Ok(path)
}

struct Range {
    root: PathBuf,
    old: Revision,
    /// `None` for the working tree.
    new: Option<Revision>,
}

struct Revision {
    /// For people.
    label: String,
    object: String,
}

struct ChangedFile {
    /// From the repository's root; where it was, if it is deleted.
    path: PathBuf,
    /// `None` if it is new.
    old_path: Option<PathBuf>,
    exists: bool,
}

impl Revision {
    /// As in git's ranges, no name means `HEAD`.
    fn new(name: &str) -> Result<Self> {
        let name = if name.is_empty() { "HEAD" } else { name };
        let object = resolve(&format!("{name}^{{tree}}"))?.and(resolve(name)?).ok_or_else(|| {
            let error = unknown_revision(name);
            if Path::new(name).exists() { error.with_help("Paths go last, after `--`.") } else { error }
        })?;
        Ok(Self { label: if name == object { &name[..10] } else { name }.to_owned(), object })
    }

    fn source(&self, path: &Path) -> Source {
        Source::git(format!("{}:{}", self.label, path.display()), Blob::new(&self.object, path))
    }
}

impl Range {
    fn new(first: &str, second: Option<&str>) -> Result<Self> {
        let root = root()?;
        let (old, new) = match (first.split_once("..."), first.split_once(".."), second) {
            (_, None, second) => (Revision::new(first)?, second.map(Revision::new).transpose()?),
            (_, Some(_), Some(_)) => return Err(Error::new("give a range or two revisions, not both")),
            (None, Some((old, new)), None) => (Revision::new(old)?, Some(Revision::new(new)?)),
            (Some((base, new)), _, None) => {
                let (base, new) = (Revision::new(base)?, Revision::new(new)?);
                let fork = answer(&mut git(["merge-base", &base.object, &new.object]))?.ok_or_else(|| Error {
                    message: format!("`{}` and `{}` have no common ancestor", base.label, new.label),
                    ..unknown_revision(first)
                })?;
                (Revision::new(&fork)?, Some(new))
            }
        };
        Ok(Self { root, old, new })
    }

    /// Refuses a path that is on neither side, since a typo there would pass for "no changes".
    fn check_path(&self, path: &Path) -> Result<()> {
        // Unlike `ls-tree`, a diff against the empty tree understands wildcards.
        let empty_tree = answer(&mut git(["hash-object", "-t", "tree", "--stdin"]))?.unwrap_or_default();
        for side in [Some(&self.old), self.new.as_ref()] {
            let mut list = match side {
                Some(revision) => git(["diff-tree", "-r", "--name-only", &empty_tree, &revision.object]),
                None => git(["ls-files"]),
            };
            if !output(list.arg("--").arg(path))?.is_empty() {
                return Ok(());
            }
        }
        let (old, new) = (&self.old.label, self.new.as_ref().map_or("the working tree", |new| &new.label));
        Err(Error::new(format!("`{}` matches no file that git tracks in {old} or {new}", path.display()))
            .with_help("Paths are from the current folder."))
    }

    /// In git's order, which is by path.
    fn changed_boards(&self, under: &[PathBuf]) -> Result<Vec<ChangedFile>> {
        let mut command = git(["-c", "diff.relative=false", "diff", "--raw", "-z", "--find-renames", &self.old.object]);
        let listing = output(command.args(self.new.iter().map(|new| &new.object)).arg("--").args(under))?;
        // Each entry is `:OLD_MODE NEW_MODE OLD_ID NEW_ID STATUS`, a path, and for a rename another.
        let mut fields = listing.split(|&byte| byte == 0);
        let mut files = Vec::new();
        while let (Some(entry), Some(old_path)) = (fields.next(), fields.next().map(path_from)) {
            let entry = String::from_utf8_lossy(entry);
            let words: Vec<_> = entry.trim_start_matches(':').split(' ').collect();
            let &[old_mode, new_mode, _, _, status] = &words[..] else {
                return Err(Error::about("cannot understand git's list of changes", entry));
            };
            let renamed = if status.starts_with(['R', 'C']) { fields.next().map(path_from) } else { None };
            let path = renamed.unwrap_or_else(|| old_path.clone());

            let is_board = paths::has_board_extension(&path) || paths::has_board_extension(&old_path);
            if is_board && (is_file(old_mode) || is_file(new_mode)) {
                files.push(ChangedFile {
                    path,
                    old_path: is_file(old_mode).then_some(old_path),
                    exists: is_file(new_mode),
                });
            }
        }
        Ok(files)
    }
}
