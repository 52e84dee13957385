//! Checks an Allegro file as it streams by, keeping its links but none of its bytes.
//!
//! While the file is read, each block's own contents are checked, and its key and links go into the `store`. At the end
//! the keys go into the `index`, `links` are resolved, `causes` explains what could not be read, and `rings` and
//! `design` check what the links say together.

mod causes;
mod contents;
mod defect;
mod describe;
mod design;
mod graph;
mod index;
mod inventory;
mod keys;
mod links;
mod losses;
mod packed;
mod regions;
mod rings;
mod scan;
mod store;
mod table;
#[cfg(all(test, feature = "synth"))]
mod tests;
mod xref;

pub(crate) use self::inventory::Inventory;
use self::scan::Scan;
use self::store::Stretch;
use super::header::{self, Header};
use super::parser::{Event, Run, Sink, Stream};
use super::release::Release;
use super::signature::unsupported;
use super::version::Version;
use crate::finding::catalogue::{allegro as codes, file};
use crate::finding::{Finding, Status, Verdict};
use crate::support::wording::count;

/// Takes the bytes of a file that [`recognize`](super::recognize) accepted, in chunks of any size.
#[derive(Debug, Default)]
pub(crate) struct Verifier {
    stream: Stream,
    /// `None` until the header is there.
    scan: Option<Scan>,
    length: u64,
}

impl Verifier {
    pub fn feed(&mut self, chunk: &[u8]) {
        self.length += chunk.len() as u64;
        self.stream.feed_to(chunk, false, &mut self.scan);
    }

    /// Bytes fed so far.
    pub fn length(&self) -> u64 {
        self.length
    }

    /// Whether the file is past a limit, so that the rest of it need not be read.
    pub fn has_refused(&self) -> bool {
        self.scan.as_ref().is_some_and(|scan| scan.refusal().is_some())
    }

    /// There is no inventory of a file that has no whole header, or is past a limit.
    pub fn finish(mut self) -> (Verdict, Option<Inventory>) {
        self.stream.feed_to(&[], true, &mut self.scan);
        let Some(scan) = self.scan else {
            let missing = count((header::SIZE as u64).saturating_sub(self.length), "byte");
            let message = format!(
                "the file is truncated: it ends inside the header, with {missing} of that and all else missing"
            );
            let cut = Finding::new(file::TRUNCATED, self.length, 0, message).with_label("the file ends here");
            return (Verdict::of(cut), None);
        };
        let header = scan.header.clone();
        let format = Some(format!("Allegro {} {}", header.version, header.kind().label()));
        if let Some(refusal) = scan.refusal() {
            return (Verdict { format, ..Verdict::of(refusal) }, None);
        }
        let (findings, inventory) = scan.conclude();
        let mut verdict = findings.into_verdict(format);
        verdict.findings.iter_mut().for_each(|finding| finding.keep_within(self.length));
        let verdict = if Version::is_listed(header.magic()) { verdict } else { of_unlisted_version(verdict, &header) };
        (verdict, Some(inventory))
    }
}

impl Sink for Option<Scan> {
    fn event(&mut self, event: Event<'_>) {
        if let Event::Header(header) = event {
            *self = Some(Scan::new(*header));
        } else if let Some(scan) = self {
            scan.event(event);
        }
    }

    #[inline]
    fn run(&mut self, run: &mut Run<'_, '_>) {
        if let Some(scan) = self {
            scan.blocks(Stretch { offset: run.offset(), bytes: run.bytes() }, run);
        }
    }
}

/// A file of a version that is not listed was read with a guessed layout, so its errors may be ours.
fn of_unlisted_version(mut verdict: Verdict, header: &Header) -> Verdict {
    let (magic, nearest) = (header.magic(), header.version);
    if verdict.status() == Status::Ok {
        let message =
            format!("format version {magic:#x} is not listed, but the file fits the layout of {nearest} throughout");
        verdict.findings.push(Finding::new(codes::UNLISTED_VERSION, 0, 4, message).with_label("the magic number"));
        return verdict;
    }
    let format = Release::with_format(header.bytes());
    Verdict::of(unsupported(format!("{format} is not supported: the file does not fit the nearest layout, {nearest}")))
}
