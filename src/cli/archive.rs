//! Finds the file that is meant in a zip archive.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read, Seek};
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::source::{Origin, Source};
use super::{Error, Result, paths};
use crate::diff::words::{SHORT_LIST, list};
use crate::finding::catalogue::file::{ARCHIVE, LIMIT_EXCEEDED};
use crate::finding::{Finding, Verdict};
use crate::formats::archive::{Archive, ArchiveError, is_zip};
use crate::formats::{HEAD, netlist};
use crate::support::limits::{MAX_SNIFFED_MEMBERS, MAX_UNPACKED_BYTES};

trait Input: Read + Seek + Send {}
impl<T: Read + Seek + Send> Input for T {}

/// A file in an archive.
#[derive(Clone)]
pub(super) struct Member {
    archive: Arc<Mutex<Archive<Box<dyn Input>>>>,
    index: usize,
    /// With forward slashes.
    pub path: String,
}

/// The archive and the member of an argument like `design.zip:pcb/main.brd`.
pub(super) fn split(argument: &Path) -> Option<(&Path, &str)> {
    let text = argument.to_str().filter(|_| argument.symlink_metadata().is_err())?;
    let end = text.to_ascii_lowercase().find(".zip:")? + ".zip".len();
    let (archive, member) = (&text[..end], &text[end + 1..]);
    // Without either it may be a revision, as a tag `v1.zip` would be.
    (Path::new(archive).exists() || archive.contains([':', '/', '\\'])).then_some((Path::new(archive), member))
}

/// What `source` holds, if it is an archive: the `wanted` member, or else its only board.
///
/// An archive under a board's name is left as it is, since no CAD tool would open it.
pub(super) fn look_into(source: Source, wanted: Option<&str>) -> Result<Source> {
    let input = if paths::has_board_extension(Path::new(&source.name)) { None } else { open(&source)? };
    let name = wanted.map_or_else(|| source.name.clone(), |member| format!("{}:{member}", source.name));
    match (input, wanted) {
        (Some(input), _) => {
            let member = Archive::open(input).map_err(refusal).and_then(|zip| choose(zip, &source.name, wanted));
            Ok(Source { name, origin: Origin::Zip(member) })
        }
        (None, None) => Ok(source),
        (None, Some(_)) => Err(Error::about(source.name, "this is not a zip archive that can be opened")),
    }
}

/// `None` if it is no archive. Nothing is taken from a pipe then.
fn open(source: &Source) -> Result<Option<Box<dyn Input>>> {
    let in_memory = |bytes: Vec<u8>| is_zip(&bytes).then(|| Box::new(Cursor::new(bytes)) as _);
    Ok(match &source.origin {
        Origin::File(path) if path.is_file() => {
            let mut file = File::open(path).ok().map(|file| BufReader::with_capacity(HEAD, file));
            file.take_if(|file| file.fill_buf().is_ok_and(is_zip)).map(|file| Box::new(file) as _)
        }
        Origin::Git(blob) if paths::has_extension(&blob.path, "zip") => in_memory(source.bytes()?.into()),
        Origin::Stdin if io::stdin().lock().fill_buf().is_ok_and(is_zip) => {
            let mut bytes = Vec::new();
            let read = io::stdin().take(MAX_UNPACKED_BYTES).read_to_end(&mut bytes);
            read.map_err(|error| Error::about(&source.name, error))?;
            in_memory(bytes)
        }
        _ => None,
    })
}

fn choose(mut archive: Archive<Box<dyn Input>>, name: &str, wanted: Option<&str>) -> Result<Member, Verdict> {
    let members = archive.members();
    let such = |fits: &mut dyn FnMut(usize, &str) -> bool| -> Vec<_> {
        members.iter().filter(|(index, path)| fits(*index, path)).collect()
    };
    let or_else =
        |found: Vec<_>, fits: &mut dyn FnMut(usize, &str) -> bool| if found.is_empty() { such(fits) } else { found };
    let boards = such(&mut |_, path| paths::has_board_extension(Path::new(path)));
    let found = match wanted.map(|wanted| wanted.replace('\\', "/")) {
        Some(wanted) => {
            let ending = format!("/{}", wanted.to_lowercase().trim_start_matches("./").trim_start_matches('/'));
            let exact = such(&mut |_, path| path == wanted);
            or_else(exact, &mut |_, path| format!("/{}", path.to_lowercase()).ends_with(&ending))
        }
        // A board comes with its libraries and symbols, and a set of fabrication files has a netlist but no board.
        None => {
            let layouts = such(&mut |_, path| paths::has_layout_extension(Path::new(path)));
            let found = if layouts.is_empty() { boards.clone() } else { layouts };
            or_else(found, &mut |index, _| {
                index < MAX_SNIFFED_MEMBERS
                    && archive.start(index, HEAD).is_some_and(|head| netlist::dialect(&head).is_some())
            })
        }
    };
    let names = |members: &[&(usize, String)]| list(members.iter().map(|(_, path)| path), SHORT_LIST);
    let (message, choices) = match (&found[..], wanted) {
        ([(index, path)], _) => {
            return Ok(Member { archive: Arc::new(Mutex::new(archive)), index: *index, path: path.clone() });
        }
        ([], None) => ("this is a zip archive with no board in it".to_owned(), &found),
        ([], Some(wanted)) if boards.is_empty() => (format!("the zip archive has no file {wanted}"), &found),
        ([], Some(wanted)) => (format!("the zip archive has no file {wanted}; it has {}", names(&boards)), &boards),
        _ => (format!("the zip archive has {} files that could be meant: {}", found.len(), names(&found)), &found),
    };
    let example = choices.first().map_or("PATH", |(_, path)| path);
    let help = format!("Name a file in the archive after a colon, as in `{name}:{example}`.");
    Err(Verdict::of(Finding { help, ..Finding::new(ARCHIVE, 0, 0, message) }))
}

fn refusal(error: ArchiveError) -> Verdict {
    let (code, help) = match error {
        ArchiveError::Bomb { .. } => (LIMIT_EXCEEDED, "If you trust the archive, unpack it yourself."),
        ArchiveError::Damaged(_) => (ARCHIVE, "Copy or download the archive again."),
        ArchiveError::Unsupported(_) => (ARCHIVE, "Unpack it with another program."),
    };
    Verdict::of(Finding { help: help.to_owned(), ..Finding::new(code, 0, 0, error.to_string()) })
}

impl Member {
    pub fn unpack(&self) -> Result<Vec<u8>, Verdict> {
        self.archive().unpack(self.index).map_err(refusal)
    }

    /// Every file of the same archive.
    pub fn fellows(&self) -> impl Iterator<Item = Self> {
        let members = self.archive().members().into_iter();
        members.map(|(index, path)| Self { archive: self.archive.clone(), index, path })
    }

    fn archive(&self) -> MutexGuard<'_, Archive<Box<dyn Input>>> {
        self.archive.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
