//! Gathers findings, and caps the repeats of each code.

use std::cmp::Reverse;

use super::{Code, Finding, Omitted, Verdict};
use crate::support::arrange::Arrange;
use crate::support::limits::MAX_REPEATS;

#[derive(Debug)]
struct Count {
    code: Code,
    listed: u64,
    omitted: u64,
}

#[derive(Debug, Default)]
pub(crate) struct Findings {
    listed: Vec<Finding>,
    counts: Vec<Count>,
}

impl Findings {
    pub fn push(&mut self, finding: Finding) {
        self.push_with(finding.code, || finding);
    }

    /// Counts a finding, and builds it only if it will be listed: a flood of damage costs no formatting.
    pub fn push_with(&mut self, code: Code, build: impl FnOnce() -> Finding) {
        let count = self.count(code);
        if count.listed < MAX_REPEATS {
            count.listed += 1;
            self.listed.push(build());
        } else {
            count.omitted += 1;
        }
    }

    /// Counts findings that were never built.
    pub fn omit(&mut self, code: Code, more: u64) {
        self.count(code).omitted += more;
    }

    fn count(&mut self, code: Code) -> &mut Count {
        let index = self.counts.iter().position(|count| count.code == code).unwrap_or_else(|| {
            self.counts.push(Count { code, listed: 0, omitted: 0 });
            self.counts.len() - 1
        });
        &mut self.counts[index]
    }

    /// Sorts by severity, and otherwise keeps the order in which findings came.
    pub fn into_verdict(mut self, format: Option<String>) -> Verdict {
        self.listed.arrange_by_key(|finding| Reverse(finding.severity));
        let over = self.counts.into_iter().filter(|count| count.omitted > 0);
        let omitted = over.map(|count| Omitted { code: count.code, count: count.omitted }).collect();
        Verdict { format, findings: self.listed, omitted }
    }
}
