//! Finds the Altium project that a board belongs to: on disk, in the board's own git revision, or in its archive.

use std::cmp::Reverse;
use std::path::{Component, Path, PathBuf};

use bytes::Bytes;

use super::args::ProjectFlags;
use super::git::Blob;
use super::source::{Origin, Source};
use super::{Error, Result, paths, tell};
use crate::board::Board;
use crate::formats::altium::project::{self, Project};
use crate::formats::read::ReadOptions;
use crate::support::arrange::Arrange;
use crate::support::limits::MAX_PROJECTS_IN_ARCHIVE;

pub(super) fn is_project(path: &Path) -> bool {
    paths::has_extension(path, "PrjPcb")
}

/// A project, and what reports call it.
struct Found {
    name: String,
    project: Project,
}

/// For a command that shows one board. A project that cannot be read is a warning.
pub(super) fn complete(board: &mut Board, source: &Source, flags: &ProjectFlags, options: &ReadOptions) {
    if let Err(error) = try_to_complete(board, source, flags, options) {
        tell("warning", &format!("variants and special strings are left out: {error}"));
    }
}

/// Gives a board its project's variants and special strings. Tells whether there is a project.
pub(super) fn try_to_complete(
    board: &mut Board,
    source: &Source,
    flags: &ProjectFlags,
    options: &ReadOptions,
) -> Result<bool> {
    let found = find(board, source, flags, flags.project.last(), options)?;
    Ok(found.map(|found| found.project.apply(board)).is_some())
}

/// Completes both sides or neither, since one alone would invent changes. Returns the reason for neither, if it matters.
pub(super) fn complete_both(
    boards: &mut [Board; 2],
    sources: [&Source; 2],
    flags: &ProjectFlags,
    options: &ReadOptions,
) -> Option<String> {
    let named = [flags.project.first(), flags.project.last()];
    let why = match [0, 1].map(|side| find(&boards[side], sources[side], flags, named[side], options)) {
        [Ok(Some(old)), Ok(Some(new))] => {
            old.project.apply(&mut boards[0]);
            new.project.apply(&mut boards[1]);
            return None;
        }
        [Err(error), _] | [_, Err(error)] => error.message,
        [Ok(Some(one)), _] if one.project.matters_to(&boards[0]) => {
            format!("only the old board has a project, {}", one.name)
        }
        [_, Ok(Some(one))] if one.project.matters_to(&boards[1]) => {
            format!("only the new board has a project, {}", one.name)
        }
        _ => return None,
    };
    Some(format!("Variants and special strings were not compared: {why}."))
}

fn find(
    board: &Board,
    source: &Source,
    flags: &ProjectFlags,
    named: Option<&PathBuf>,
    options: &ReadOptions,
) -> Result<Option<Found>> {
    if flags.no_project || !project::can_have_one(board) {
        return Ok(None);
    }
    let (file, bytes) = match named {
        Some(named) => {
            let file = at_revision_of(source, named)?;
            let bytes = file.bytes()?;
            (file, bytes)
        }
        None => match search(source, options)? {
            Some(found) => found,
            None => return Ok(None),
        },
    };
    let project = Project::read(&bytes, options).map_err(|error| Error::about(&file.name, error))?;
    Ok(Some(Found { name: file.name, project }))
}

/// A project that git tracks is taken from the revision that the board is from.
fn at_revision_of(board: &Source, named: &Path) -> Result<Source> {
    if let Origin::Git(blob) = &board.origin
        && let Some(path) = blob.repository.locate(named)
        && let Some(project) = path.strip_prefix(&blob.repository.mount).ok().map(|path| blob.at(path))
        && project.object().is_ok_and(|object| object.is_some())
    {
        return Ok(in_git(board, project));
    }
    Source::from_argument(named)
}

/// The nearest project that names the board, in its folder or above.
fn search(board: &Source, options: &ReadOptions) -> Result<Option<(Source, Bytes)>> {
    let Some((path, mut projects)) = projects_around(board)? else { return Ok(None) };
    projects.retain(|(project, _)| is_above(project, &path));
    projects.arrange_by_cached_key(|(project, _)| (Reverse(project.iter().count()), project.clone()));
    let mut trouble = None;
    for (project, file) in projects {
        let bytes = file.bytes().map_err(Error::from);
        let boards = bytes.as_ref().map(|bytes| boards_of(&project, bytes, options)).unwrap_or_default();
        match bytes {
            Ok(bytes) if boards.iter().any(|named| is_same_path(named, &path)) => return Ok(Some((file, bytes))),
            // One that is too damaged to name its boards may well have been this board's.
            Ok(bytes) if boards.is_empty() && project.parent() == path.parent() => {
                trouble = trouble.or(Project::read(&bytes, options).err().map(|error| Error::about(&file.name, error)));
            }
            Ok(_) => {}
            Err(error) => trouble = trouble.or(Some(error)),
        }
    }
    trouble.map_or(Ok(None), Err)
}

fn is_above(project: &Path, board: &Path) -> bool {
    project.parent().is_some_and(|folder| board.starts_with(folder))
}

/// A board's path, and projects with paths from the same root, among which are all in its folder and above.
type Surroundings = (PathBuf, Vec<(PathBuf, Source)>);

fn projects_around(board: &Source) -> Result<Option<Surroundings>> {
    Ok(match &board.origin {
        Origin::File(typed) => {
            let (path, current) = (paths::resolved(typed), paths::resolved(Path::new(".")));
            let top = paths::repository_root(&path);
            let folders = path.ancestors().skip(1).take_while(|folder| top.is_none_or(|top| folder.starts_with(top)));
            let files =
                folders.filter_map(|folder| folder.read_dir().ok()).flatten().flatten().map(|entry| entry.path());
            let projects = files.filter(|file| is_project(file) && file.is_file()).map(|file| {
                let name = file.strip_prefix(&current).unwrap_or(&file).display().to_string();
                (file.clone(), Source::file(name, file))
            });
            let projects = projects.collect();
            Some((path, projects))
        }
        Origin::Git(blob) => {
            let projects = blob.at(Path::new("")).own_files()?.into_iter().filter(|file| is_project(&file.path));
            Some((blob.path.clone(), projects.map(|file| (file.path.clone(), in_git(board, file))).collect()))
        }
        Origin::Zip(Ok(member)) => {
            let projects = member.fellows().filter(|file| {
                is_project(Path::new(&file.path)) && is_above(Path::new(&file.path), Path::new(&member.path))
            });
            let projects = projects.take(MAX_PROJECTS_IN_ARCHIVE).map(|file| {
                (PathBuf::from(&file.path), Source { name: file.path.clone(), origin: Origin::Zip(Ok(file)) })
            });
            Some((PathBuf::from(&member.path), projects.collect()))
        }
        Origin::Stdin | Origin::Zip(Err(_)) => None,
    })
}

fn in_git(board: &Source, project: Blob) -> Source {
    let revision = Blob::split(&board.name).map_or("", |(revision, _)| revision);
    Source::git(format!("{revision}:{}", project.outer_path().display()), project)
}

/// The boards that a project names, with paths from the same root as the project's own.
pub(super) fn boards_of(project: &Path, bytes: &[u8], options: &ReadOptions) -> Vec<PathBuf> {
    let documents = project::documents(bytes, options).into_iter().map(PathBuf::from);
    let boards = documents.filter(|document| paths::has_layout_extension(document)).filter_map(|document| {
        let mut path = project.parent()?.to_owned();
        for part in document.components() {
            match part {
                Component::ParentDir => path.pop().then_some(())?,
                Component::Normal(name) => path.push(name),
                _ => {}
            }
        }
        Some(path)
    });
    boards.collect()
}

/// As Windows sees it, where the project was written.
pub(super) fn is_same_path(one: &Path, other: &Path) -> bool {
    let folded = |part: &std::ffi::OsStr| part.to_string_lossy().to_lowercase();
    one.iter().map(folded).eq(other.iter().map(folded))
}
