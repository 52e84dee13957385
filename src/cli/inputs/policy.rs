//! `--allow` and `--deny`: which findings fail a run.

use std::cmp::Reverse;

use crate::cli::config::Config;
use crate::cli::config::values::Deny;
use crate::finding::{Code, Finding, Severity, Status};
use crate::report::verify::FileReport;
use crate::support::arrange::Arrange;

#[derive(Debug, Default)]
pub(in crate::cli) struct Policy {
    allow: Vec<Code>,
    deny: Vec<Deny>,
}

impl Policy {
    /// The flags add to the file's settings, and win where both name a code.
    pub fn new(allow: &[Code], deny: &[Deny], config: &Config) -> Self {
        let allowed = config.allow.iter().filter(|&&code| !deny.contains(&Deny::Code(code)));
        let denied = config.deny.iter().filter(|denied| !allow.iter().any(|&code| **denied == Deny::Code(code)));
        Self { allow: allowed.chain(allow).copied().collect(), deny: denied.chain(deny).copied().collect() }
    }

    /// Sets the severities and the outcome of a file. With `pass_over`, its errors do not fail the run.
    pub fn judge(&self, mut file: FileReport, pass_over: bool) -> FileReport {
        let verdict = &mut file.verdict;
        let hides_content = |finding: &Finding| finding.severity == Severity::Error && finding.code.hides_content();
        let was_checked =
            matches!(file.status, Status::Ok | Status::Damaged) && !verdict.findings.iter().any(hides_content);
        // An allowed error stays in sight, as a note; what is less than an error goes.
        verdict.findings.retain(|finding| finding.severity == Severity::Error || !self.allows(finding.code));
        verdict.omitted.retain(|omitted| verdict.findings.iter().any(|finding| finding.code == omitted.code));
        for finding in &mut verdict.findings {
            finding.severity = self.severity(finding.code, finding.severity, pass_over);
        }
        verdict.findings.arrange_by_key(|finding| Reverse(finding.severity));

        match verdict.status() {
            Status::Ok if !was_checked => file.skipped = true,
            status => file.status = status,
        }
        file
    }

    pub fn allows(&self, code: Code) -> bool {
        self.allow.contains(&code) && !self.deny.contains(&Deny::Code(code))
    }

    /// How much something of this code matters, if it would have the severity `usual`.
    pub fn weigh(&self, code: Code, usual: Severity) -> Severity {
        self.severity(code, usual, false)
    }

    fn severity(&self, code: Code, usual: Severity, pass_over: bool) -> Severity {
        match usual {
            _ if self.deny.contains(&Deny::Code(code)) => Severity::Error,
            _ if pass_over || self.allows(code) => Severity::Note,
            Severity::Warning if self.deny.contains(&Deny::Warnings) => Severity::Error,
            usual => usual,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::finding::Verdict;

    fn judge(severity: Severity, policy: impl Fn(Code) -> Policy) -> (Status, usize) {
        let code = Code::all().find(|code| code.severity() == severity).unwrap();
        let file = policy(code).judge(FileReport::new("a.brd", Verdict::of(Finding::new(code, 0, 0, ""))), false);
        (file.status, file.verdict.findings.len())
    }

    #[test]
    fn warnings_pass_unless_denied() {
        let strict = |allow| Policy { allow, deny: vec![Deny::Warnings] };
        assert_eq!(judge(Severity::Warning, |_| Policy::default()), (Status::Ok, 1));
        assert_eq!(judge(Severity::Warning, |_| strict(vec![])), (Status::Damaged, 1));
        assert_eq!(judge(Severity::Warning, |code| strict(vec![code])), (Status::Ok, 0));
        assert_eq!(judge(Severity::Note, |_| strict(vec![])), (Status::Ok, 1));
        assert_eq!(
            judge(Severity::Note, |code| Policy { allow: vec![], deny: vec![Deny::Code(code)] }),
            (Status::Damaged, 1)
        );
    }
}
