//! Hands a file to its format's checks.

use std::io::{self, Read, Seek, SeekFrom, Write};

use tempfile::SpooledTempFile;

use crate::finding::catalogue::file;
use crate::finding::{Excerpt, Finding, Status, Verdict};
use crate::formats::{Format, HEAD, allegro, altium, foreign, recoded};
use crate::support::limits::{MAX_FILE_BYTES, MAX_SPOOL_IN_MEMORY};

/// Large enough to make system calls rare, small enough to stay in the cache.
const CHUNK: usize = 64 * 1024;

/// Checks a stream, such as a pipe, without holding it in memory.
///
/// An Allegro file is checked in one pass. An Altium file cannot be, so a large one goes to a temporary file first.
/// Only a failure to read is an `Err`: damage is in the [`Verdict`].
pub fn verify(mut input: impl Read) -> io::Result<Verdict> {
    let mut verifier = Verifier::new();
    pump(&mut input, |chunk| verifier.feed(chunk).map(|()| verifier.needs_more()))?;
    verifier.finish()
}

/// Like [`verify`], for a file or a [`Cursor`](io::Cursor), from its start. Needs no temporary file.
pub fn verify_seekable(mut input: impl Read + Seek) -> io::Result<Verdict> {
    input.rewind()?;
    let head = read_head(&mut input)?;
    verify_as(&Format::of(&head), &head, input)
}

/// Checks a whole file where it lies. Of an Allegro file, it also tells where the objects are.
pub(super) fn verify_bytes(format: &Format, bytes: &[u8]) -> io::Result<(Verdict, Option<allegro::Inventory>)> {
    let ((head, rest), mut input) = (bytes.split_at(bytes.len().min(HEAD)), io::Cursor::new(bytes));
    let Some(mut pass) = OnePass::start(format, head).filter(|_| bytes.len() as u64 <= MAX_FILE_BYTES) else {
        return Ok((verify_as(format, head, input)?, None));
    };
    rest.chunks(CHUNK).for_each(|chunk| pass.feed(chunk));
    let (mut verdict, inventory) = pass.finish(head);
    add_excerpts(verdict.findings.iter_mut(), &mut input)?;
    Ok((verdict, inventory))
}

/// `input` is the whole file, which starts with `head`.
fn verify_as(format: &Format, head: &[u8], mut input: impl Read + Seek) -> io::Result<Verdict> {
    let length = input.seek(SeekFrom::End(0))?;
    input.seek(SeekFrom::Start(head.len() as u64))?;
    let mut verdict = if length > MAX_FILE_BYTES && !format.is_foreign() {
        Verdict::of(too_long())
    } else if let Some(mut pass) = OnePass::start(format, head) {
        if pass.needs_more() {
            pump(&mut input, |chunk| {
                pass.feed(chunk);
                Ok(pass.needs_more())
            })?;
        }
        pass.finish(head).0
    } else {
        input.rewind()?;
        altium::verify(&mut input)?
    };
    add_excerpts(verdict.findings.iter_mut(), &mut input)?;
    Ok(verdict)
}

fn read_head(input: &mut impl Read) -> io::Result<Vec<u8>> {
    let mut head = Vec::with_capacity(HEAD);
    input.take(HEAD as u64).read_to_end(&mut head)?;
    Ok(head)
}

/// Hands `input` to `take` chunk by chunk, for as long as that wants more.
fn pump(input: &mut impl Read, mut take: impl FnMut(&[u8]) -> io::Result<bool>) -> io::Result<()> {
    let mut chunk = vec![0; CHUNK];
    loop {
        match input.read(&mut chunk) {
            Ok(count) if count == 0 || !take(&chunk[..count])? => return Ok(()),
            Err(error) if error.kind() != io::ErrorKind::Interrupted => return Err(error),
            _ => {}
        }
    }
}

/// Checks a file that is pushed to it chunk by chunk, for callers that do their own reading, such as async ones.
///
/// It gives the same [`Verdict`] as [`verify`], however the file is cut. It does no I/O for an Allegro file. An Altium
/// file is kept until [`finish`](Self::finish), which does all the work; a large one is kept in a temporary file.
///
/// ```
/// let mut verifier = brdcheck::Verifier::new();
/// for chunk in std::fs::read("corpus/samples/rev-a.brd")?.chunks(1500) {
///     verifier.feed(chunk)?;
/// }
/// assert_eq!(verifier.finish()?.status(), brdcheck::Status::Ok);
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct Verifier {
    head: Vec<u8>,
    /// `None` until the head is all there.
    route: Option<Route>,
}

#[derive(Debug)]
enum Route {
    OnePass(OnePass),
    Spool { format: Box<Format>, file: SpooledTempFile, length: u64 },
}

impl Verifier {
    /// A verifier at the start of a file.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes the file's next bytes. Fails only if a temporary file cannot be written.
    pub fn feed(&mut self, chunk: &[u8]) -> io::Result<()> {
        let (for_head, rest) = chunk.split_at(chunk.len().min(HEAD - self.head.len()));
        self.head.extend_from_slice(for_head);
        if self.route.is_none() && self.head.len() == HEAD {
            self.route = Some(Route::start(&self.head)?);
        }
        match &mut self.route {
            Some(Route::OnePass(pass)) => pass.feed(rest),
            Some(Route::Spool { file, length, .. }) if *length <= MAX_FILE_BYTES => {
                file.write_all(rest)?;
                *length += rest.len() as u64;
            }
            _ => {}
        }
        Ok(())
    }

    /// `false` once the rest of the file cannot change the verdict, as for a file that is not a board.
    pub fn needs_more(&self) -> bool {
        match &self.route {
            None => true,
            Some(Route::OnePass(pass)) => pass.needs_more(),
            Some(Route::Spool { length, .. }) => *length <= MAX_FILE_BYTES,
        }
    }

    /// Takes the file as ended. Fails only if a temporary file cannot be read.
    pub fn finish(self) -> io::Result<Verdict> {
        let head = self.head;
        let mut verdict = match self.route.map_or_else(|| Route::start(&head), Ok)? {
            Route::OnePass(pass) => pass.finish(&head).0,
            Route::Spool { format, file, .. } => return verify_as(&format, &head, file),
        };
        let within_head = |finding: &Finding| finding.offset < head.len() as u64 || head.len() < HEAD;
        add_excerpts(verdict.findings.iter_mut().filter(|finding| within_head(finding)), &mut io::Cursor::new(&head))?;
        Ok(verdict)
    }
}

impl Route {
    fn start(head: &[u8]) -> io::Result<Self> {
        let format = Format::of(head);
        if let Some(pass) = OnePass::start(&format, head) {
            return Ok(Self::OnePass(pass));
        }
        let mut file = tempfile::spooled_tempfile(MAX_SPOOL_IN_MEMORY);
        file.write_all(head)?;
        Ok(Self::Spool { format: format.into(), file, length: head.len() as u64 })
    }
}

/// A check that sees each byte once, in order.
#[derive(Debug)]
enum OnePass {
    Allegro(Box<allegro::Verifier>),
    Refused(Box<Finding>),
}

impl OnePass {
    /// Has taken `head`. `None` for a format whose checks must seek.
    fn start(format: &Format, head: &[u8]) -> Option<Self> {
        let mut pass = match format {
            Format::Allegro => Self::Allegro(Box::default()),
            Format::RefusedAllegro(finding) => Self::Refused(finding.clone()),
            Format::Foreign => Self::Refused(foreign::identify(head).into()),
            Format::Altium => return None,
        };
        pass.feed(head);
        Some(pass)
    }

    fn feed(&mut self, chunk: &[u8]) {
        match self {
            Self::Allegro(verifier) if verifier.has_refused() => {}
            Self::Allegro(verifier) if verifier.length() + chunk.len() as u64 > MAX_FILE_BYTES => {
                *self = Self::Refused(too_long().into());
            }
            Self::Allegro(verifier) => verifier.feed(chunk),
            Self::Refused(_) => {}
        }
    }

    fn needs_more(&self) -> bool {
        matches!(self, Self::Allegro(verifier) if !verifier.has_refused())
    }

    fn finish(self, head: &[u8]) -> (Verdict, Option<allegro::Inventory>) {
        let (verdict, inventory) = match self {
            Self::Allegro(verifier) => verifier.finish(),
            Self::Refused(finding) => (Verdict::of(*finding), None),
        };
        let cause = if verdict.status() == Status::Ok { None } else { recoded::cause(head) };
        (cause.map_or(verdict, Verdict::of), inventory)
    }
}

pub(crate) fn too_long() -> Finding {
    Finding::new(file::LIMIT_EXCEEDED, 0, 0, format!("the file is longer than {MAX_FILE_BYTES} bytes"))
}

/// Gives each finding the line of 16 bytes that it starts in, and a line on either side.
fn add_excerpts<'a>(findings: impl Iterator<Item = &'a mut Finding>, input: &mut (impl Read + Seek)) -> io::Result<()> {
    for finding in findings {
        let offset = (finding.offset / 16).saturating_sub(1) * 16;
        let mut bytes = Vec::new();
        input.seek(SeekFrom::Start(offset))?;
        input.take(48).read_to_end(&mut bytes)?;
        finding.excerpt = (!bytes.is_empty()).then_some(Excerpt { offset, bytes });
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spool_stops_growing_past_the_longest_file() {
        let (format, file) = (Format::Altium.into(), tempfile::spooled_tempfile(16));
        let route = Some(Route::Spool { format, file, length: MAX_FILE_BYTES - 1 });
        let mut verifier = Verifier { head: vec![0; HEAD], route };
        assert_eq!(
            [(); 3].map(|()| verifier.feed(b"a").map(|()| verifier.needs_more()).unwrap()),
            [true, false, false]
        );
        assert!(matches!(verifier.route, Some(Route::Spool { length, .. }) if length == MAX_FILE_BYTES + 1));
    }
}
