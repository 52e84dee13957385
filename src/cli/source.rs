//! Gets a whole board from a file, a pipe or git.

use std::collections::BTreeSet;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use bytes::Bytes;

use super::archive::{self, Member};
use super::git::{self, Blob};
use super::{Error, Result, contents, paths, tell};
use crate::board::{Board, Dialect};
use crate::finding::catalogue::file::UNKNOWN_FORMAT;
use crate::finding::{Finding, Status, Verdict};
use crate::formats::netlist;
use crate::formats::read::{ReadError, ReadOptions, read_with_verdict};

pub(super) struct Source {
    /// What reports call it.
    pub name: String,
    pub origin: Origin,
}

pub(super) enum Origin {
    Stdin,
    File(PathBuf),
    Git(Blob),
    /// A file in a zip archive, or why none can be had from it.
    Zip(Result<Member, Verdict>),
}

/// Why a source gave no board.
pub(super) struct Refusal {
    pub error: Error,
    /// The file belongs to another tool, and nothing is wrong with it.
    pub is_foreign: bool,
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self { error, is_foreign: false }
    }
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        refusal.error
    }
}

impl Source {
    /// A file of the argument's name wins over its reading as `ARCHIVE:MEMBER` or `REV:PATH`.
    pub fn from_argument(argument: &Path) -> Result<Self> {
        let (file, member) = archive::split(argument).map_or((argument, None), |(file, member)| (file, Some(member)));
        archive::look_into(Self::named(file)?, member)
    }

    fn named(argument: &Path) -> Result<Self> {
        let origin = if paths::is_dash(argument) {
            Origin::Stdin
        } else if argument.symlink_metadata().is_ok() {
            Origin::File(argument.to_owned())
        } else if let Some((revision, path)) = argument.to_str().and_then(Blob::split) {
            Origin::Git(Blob::find(revision, path).map_err(|error| error.within(argument.display()))?)
        } else if let Some(name) = argument.to_str().filter(|name| git::is_revision(name)) {
            return Err(Error::about(name, "this is a git revision, not a file").with_help(
                "`brdcheck git-diff OLD NEW` compares the boards of two revisions. One board is named as REV:PATH.",
            ));
        } else {
            Origin::File(argument.to_owned())
        };
        Ok(Self { name: argument.display().to_string(), origin })
    }

    pub fn file(name: String, path: PathBuf) -> Self {
        Self { name, origin: Origin::File(path) }
    }

    pub fn git(name: String, blob: Blob) -> Self {
        Self { name, origin: Origin::Git(blob) }
    }

    pub fn bytes(&self) -> Result<Bytes, Refusal> {
        self.fetch().map_err(|error| error.within(&self.name))?.map_err(|error| self.refusal(error))
    }

    /// The outer error is git's.
    fn fetch(&self) -> Result<Result<Bytes, ReadError>> {
        Ok(match &self.origin {
            Origin::Stdin => contents::of_stream(io::stdin().lock(), 0),
            Origin::File(path) => contents::of_file(path),
            Origin::Git(blob) => Ok(blob.read()?.into()),
            Origin::Zip(member) => unpack(member).map(Bytes::from).map_err(ReadError::Refused),
        })
    }

    /// The verdict, and the design unless the verdict refuses it.
    pub fn verify_and_read(&self, options: &ReadOptions) -> Result<(Verdict, Option<Board>)> {
        match self.fetch()?.and_then(|bytes| self.read(&bytes, options)) {
            Ok((board, verdict)) => Ok((verdict, Some(board))),
            Err(ReadError::Refused(verdict)) => Ok((verdict, None)),
            Err(error) => Err(Error::about("cannot read the file", error)),
        }
    }

    /// Checks it without holding it in memory, unless it comes from git or an archive.
    pub fn verify(&self) -> Result<Verdict> {
        let verdict = match &self.origin {
            Origin::Stdin => crate::verify(io::stdin().lock()),
            Origin::File(path) => File::open(path).and_then(|file| {
                if file.metadata()?.is_file() { crate::verify_seekable(file) } else { crate::verify(file) }
            }),
            Origin::Git(blob) => crate::verify_seekable(io::Cursor::new(blob.read()?)),
            Origin::Zip(member) => {
                unpack(member).map_or_else(Ok, |bytes| crate::verify_seekable(io::Cursor::new(bytes)))
            }
        };
        verdict.map_err(|error| Error::about("cannot read the file", error))
    }

    /// The design in `bytes`, which came from here.
    pub fn board(&self, bytes: &[u8], options: &ReadOptions) -> Result<Board, Refusal> {
        let (board, note) = self.board_with_note(bytes, options)?;
        note.iter().for_each(|note| tell("warning", note));
        Ok(board)
    }

    /// The same, for a report that itself says what damage was allowed.
    pub fn board_with_note(&self, bytes: &[u8], options: &ReadOptions) -> Result<(Board, Option<String>), Refusal> {
        let (board, verdict) = self.read(bytes, options).map_err(|error| self.refusal(error))?;
        let note = |allowed| format!("{} was read although it is {}.", self.name, damage(allowed));
        Ok((board, verdict.errors().next().map(note)))
    }

    /// A netlist is refused as what it is, and not as a file that should be restored.
    fn read(&self, bytes: &[u8], options: &ReadOptions) -> Result<(Board, Verdict), ReadError> {
        let mut result = read_with_verdict(bytes, options);
        if let Err(ReadError::Refused(verdict)) = &mut result
            && let Some(cause) = verdict.findings.iter_mut().find(|finding| finding.code == UNKNOWN_FORMAT)
            && let Some(dialect) = self.netlist_dialect(bytes)
        {
            cause.message = format!("this {} is not a board", dialect.label());
            cause.help =
                "Only `brdcheck diff` takes a netlist, to compare it with a board or another netlist.".to_owned();
        }
        result
    }

    /// `None` under a board's name, where a netlist is a file that has taken the board's place.
    pub fn netlist_dialect(&self, bytes: &[u8]) -> Option<Dialect> {
        netlist::dialect(bytes).filter(|_| !paths::has_board_extension(Path::new(&self.name)))
    }

    pub fn refusal(&self, error: ReadError) -> Refusal {
        let ReadError::Refused(verdict) = &error else { return Error::about(&self.name, error).into() };
        let Some(cause) = verdict.errors().next() else { return Error::about(&self.name, error).into() };
        let message = match verdict.status() {
            Status::Damaged => damage(cause),
            _ => format!("{} [{}]", cause.message, cause.code),
        };
        let mut help = cause.help.clone();
        if verdict.errors().all(|finding| finding.code.loses_nothing()) {
            let codes: BTreeSet<_> = verdict.errors().map(|finding| finding.code.name()).collect();
            help += &format!(" To read it all the same, add `--allow {}`.", Vec::from_iter(codes).join(","));
        }
        Refusal { error: Error::about(&self.name, message).with_help(help), is_foreign: cause.code.is_foreign() }
    }
}

fn unpack(member: &Result<Member, Verdict>) -> Result<Vec<u8>, Verdict> {
    member.as_ref().map_err(Verdict::clone).and_then(Member::unpack)
}

fn damage(cause: &Finding) -> String {
    format!("damaged at byte {:#x}: {} [{}]", cause.offset, cause.message, cause.code)
}
