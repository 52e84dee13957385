//! Gathers findings, and caps the repeats of each code.

use std::cmp::Reverse;

use super::{Code, Finding, Omitted, Verdict};
use crate::limits::MAX_REPEATS;

#[derive(Debug, Default)]
pub(crate) struct Findings {
    listed: Vec<Finding>,
    counts: Vec<(Code, u64)>,
}

impl Findings {
    pub fn push(&mut self, finding: Finding) {
        self.push_with(finding.code, || finding);
    }

    /// Counts a finding, and builds it only if it will be listed: a flood of damage costs no formatting.
    pub fn push_with(&mut self, code: Code, build: impl FnOnce() -> Finding) {
        let index = self.counts.iter().position(|&(counted, _)| counted == code).unwrap_or_else(|| {
            self.counts.push((code, 0));
            self.counts.len() - 1
        });
        self.counts[index].1 += 1;
        if self.counts[index].1 <= MAX_REPEATS {
            self.listed.push(build());
        }
    }

    /// Sorts by severity, and otherwise keeps the order in which findings came.
    pub fn into_verdict(mut self, format: Option<String>) -> Verdict {
        self.listed.sort_by_key(|finding| Reverse(finding.severity));
        let over = self.counts.into_iter().filter(|&(_, count)| count > MAX_REPEATS);
        let omitted = over.map(|(code, count)| Omitted { code, count: count - MAX_REPEATS }).collect();
        Verdict { format, findings: self.listed, omitted }
    }
}
