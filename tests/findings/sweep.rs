//! Verifies many files, and compares the verdicts with a snapshot.
//!
//! A snapshot has the whole verdict of a single case. Of a group of cases it has a digest and a tally, and at its end an
//! example of each kind of finding. Every verdict is also written to `target/tmp/findings/NAME.new`, which becomes
//! `NAME.txt` when the test passes. So to see why a digest changed, run the test before and after the change, and
//! compare those two files. If the change is right, `INSTA_UPDATE=always cargo test --test findings` accepts it.

use std::collections::BTreeMap;
use std::fmt::{Display, Write};
use std::fs;
use std::io::Cursor;
use std::path::Path;

use brdcheck::{Finding, Verdict};
use miette::Diagnostic;
use sha2::{Digest, Sha256};

use crate::{noise, spliced, with_bytes};

#[derive(Default)]
pub struct Sweep {
    singles: String,
    groups: BTreeMap<String, Group>,
    /// By code and label.
    examples: BTreeMap<(&'static str, String), String>,
}

#[derive(Default)]
struct Group {
    verdicts: String,
    /// How often each code came first.
    tally: BTreeMap<&'static str, usize>,
}

impl Sweep {
    pub fn single(&mut self, name: impl Display, file: &[u8]) {
        self.verdict(name, &verify(file));
    }

    pub fn verdict(&mut self, name: impl Display, verdict: &Verdict) {
        let format = verdict.format.as_deref().unwrap_or("no format");
        writeln!(self.singles, "{name}: {:?}, {format}", verdict.status()).unwrap();
        verdict.findings.iter().for_each(|finding| writeln!(self.singles, "    {}", line(finding)).unwrap());
    }

    pub fn case(&mut self, group: &str, name: impl Display, file: &[u8]) {
        self.add(group, name, &verify(file));
    }

    pub fn add(&mut self, group: &str, name: impl Display, verdict: &Verdict) {
        let Group { verdicts, tally } = self.groups.entry(group.to_owned()).or_default();
        write!(verdicts, "{group}, {name}: {}", serde_json::to_string(verdict).unwrap()).unwrap();
        *tally.entry(verdict.findings.first().map_or("clean", |finding| finding.code.name())).or_default() += 1;
        if let Some(first) = verdict.findings.first() {
            let (label, marked) = mark(first);
            write!(verdicts, " {label} {marked}").unwrap();
            let kind = label.chars().take_while(|letter| !letter.is_ascii_digit()).take(20).collect();
            self.examples.entry((first.code.name(), kind)).or_insert_with(|| line(first));
        }
        verdicts.push('\n');
    }

    /// Each thing that a disk or a transfer does to a stretch of bytes, at one place.
    pub fn stretches(&mut self, group: &str, file: &[u8], at: usize, length: usize) {
        let name = format!("{length} bytes at {at:#x}");
        for (what, damaged) in [
            ("lost", spliced(file, at..at + length, &[])),
            ("inserted", spliced(file, at..at, &noise(length))),
            ("zeroed", with_bytes(file, at, &vec![0; length])),
            ("garbled", with_bytes(file, at, &noise(length))),
        ] {
            self.case(&format!("{group}, {what}"), &name, &damaged);
        }
    }

    pub fn finish(self, name: &str) {
        let mut snapshot = self.singles;
        for (group, Group { verdicts, tally }) in &self.groups {
            let digest = format!("{:x}", Sha256::digest(verdicts));
            let tally = Vec::from_iter(tally.iter().map(|(code, count)| format!("{count} {code}")));
            writeln!(snapshot, "{} {group}: {}", &digest[..8], tally.join(", ")).unwrap();
        }
        self.examples.values().for_each(|example| writeln!(snapshot, "e.g. {example}").unwrap());

        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("findings");
        let [new, passed] = ["new", "txt"].map(|extension| folder.join(format!("{name}.{extension}")));
        fs::create_dir_all(folder).unwrap();
        fs::write(&new, String::from_iter(self.groups.into_values().map(|group| group.verdicts))).unwrap();
        let description = format!("target/tmp/findings/{name}.new has each verdict; see sweep.rs");
        insta::with_settings!({ description => description, omit_expression => true, prepend_module_to_snapshot => false }, {
            insta::assert_snapshot!(name, snapshot);
        });
        fs::rename(new, passed).unwrap();
    }
}

pub fn verify(file: &[u8]) -> Verdict {
    brdcheck::verify_seekable(Cursor::new(file)).unwrap()
}

fn line(finding: &Finding) -> String {
    let Finding { severity, code, offset, length, message, object, .. } = finding;
    let json = serde_json::to_value(finding).unwrap();
    let within = ["stream", "record"].into_iter().filter_map(|key| Some(json.get(key)?.to_string()));
    let notes = Vec::from_iter(object.clone().into_iter().chain(within).chain([mark(finding).0]));
    let line = format!("{severity} {code} {offset:#x}+{length}: {message} [{}]", notes.join("; "));
    line.replace(char::is_control, "?")
}

/// The label, and the part of the hex dump that it stands under.
fn mark(finding: &Finding) -> (String, String) {
    let Some(label) = finding.labels().and_then(|mut labels| labels.next()) else { return Default::default() };
    let marked = finding.source_code().unwrap().read_span(label.inner(), 0, 0).unwrap();
    (label.label().unwrap().to_owned(), format!("{}:{}", label.offset(), marked.data().escape_ascii()))
}
