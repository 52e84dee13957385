//! The action's script, in a checkout like the one that GitHub makes.

use std::path::Path;

use crate::common;
use crate::sandbox::{Run, Sandbox, cut, new, old};

/// A pull request that revises one board, while `main` has gone on to revise another.
fn pull_request() -> Sandbox {
    let origin = Sandbox::repository();
    origin.write("my hw/a.brd", old()).write("other.brd", old()).commit().git(&["branch", "topic"]);
    origin.write("other.brd", new()).commit().git(&["switch", "topic"]);
    origin.write("my hw/a.brd", new()).commit();
    origin
}

struct Job {
    checkout: Sandbox,
}

impl Job {
    fn check_out(origin: &Sandbox) -> Self {
        let checkout = Sandbox::new();
        checkout.git(&["clone", "--depth=1", &format!("file://{}", origin.root.display()), "."]);
        Self { checkout }
    }

    fn run(&self, inputs: &[(&str, &str)]) -> Run {
        self.checkout.write("../summary", "").write("../outputs", "");
        let script = common::root().join("action/check.sh");
        let mut command = self.checkout.command("bash", &[script.to_str().unwrap()]);
        command.env("RUNNER_TEMP", self.checkout.root.parent().unwrap());
        command.envs([("GITHUB_STEP_SUMMARY", "../summary"), ("GITHUB_OUTPUT", "../outputs")]);
        command.envs([("INPUT_PATHS", "."), ("INPUT_BASE", "main"), ("INPUT_FAIL_ON", "")]);
        Run::of(command.envs(inputs.iter().copied()))
    }

    fn summary(&self) -> String {
        self.checkout.text("../summary")
    }

    fn output(&self, name: &str) -> Option<String> {
        let outputs = self.checkout.text("../outputs");
        outputs.lines().find_map(|line| Some(line.strip_prefix(name)?.strip_prefix('=')?.to_owned()))
    }
}

#[test]
fn a_pull_request_gets_a_summary_and_a_page_of_its_own_changes() {
    let origin = pull_request();
    let job = Job::check_out(&origin);
    job.run(&[]).exits(0).prints("2 files: 2 ok");
    let summary = job.summary();
    assert!(summary.contains("UART") && !summary.contains("other.brd"), "{summary}");
    assert_eq!(job.checkout.text(job.output("markdown").unwrap()), summary);
    assert!(job.checkout.text(Path::new(&job.output("pages").unwrap()).join("my hw/a.brd.html")).contains("UART_TX"));
    assert_eq!(job.checkout.git(&["status", "--porcelain"]).stdout, "");

    job.run(&[("INPUT_PATHS", "other.brd\r\n\n")]).exits(0).prints("1 file: 1 ok");
    assert_eq!(job.output("pages"), None);
}

#[test]
fn changes_fail_the_job_only_through_a_gate() {
    let origin = pull_request();
    let job = Job::check_out(&origin);
    job.run(&[("INPUT_FAIL_ON", "stackup")]).exits(0);
    job.run(&[("INPUT_FAIL_ON", "connection,stackup")]).exits(1).prints("::error title=brdcheck::");
    assert!(job.output("pages").is_some());
    job.checkout.write("brdcheck.toml", "# fail-on = 'any'\n");
    job.run(&[]).exits(0);
    job.checkout.write("brdcheck.toml", "\u{feff}fail-on = ['connection']\r\n");
    job.run(&[]).exits(1);
    job.run(&[("INPUT_FAIL_ON", "none")]).exits(0);
}

#[test]
fn damage_is_annotated_and_its_repair_passes() {
    let origin = pull_request();
    origin.write("other.brd", cut()).commit();
    let job = Job::check_out(&origin);
    job.run(&[]).exits(1).prints("::error file=other.brd,line=1,title=brdcheck truncated::");
    assert!(job.summary().contains("Not compared") && job.summary().contains("UART"));

    let before = origin.git(&["rev-parse", "HEAD"]).stdout;
    origin.write("other.brd", old()).commit();
    Job::check_out(&origin).run(&[("INPUT_BASE", before.trim())]).exits(0).prints("::warning");
}

#[test]
fn without_a_base_the_boards_are_verified_and_a_gate_stays_shut() {
    let origin = pull_request();
    let job = Job::check_out(&origin);
    for base in ["", &"0".repeat(40)] {
        job.run(&[("INPUT_BASE", base)]).exits(0).prints("only verified");
    }
    job.run(&[("INPUT_BASE", "absent")]).exits(0).prints("::warning");
    job.run(&[("INPUT_BASE", "absent"), ("INPUT_FAIL_ON", "connection")]).exits(2);
}
