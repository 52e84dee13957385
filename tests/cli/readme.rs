//! Runs the commands that the README and the CI page show.
//!
//! In a `console` block, what follows a `$ ` line must be that command's whole output. In an `sh` block, a command
//! must not end in trouble. They run in a repository with the samples, `old.brd`, `new.brd`, and two commits of
//! `board.brd`.

use std::fs;

use crate::common;
use crate::sandbox::{Run, Sandbox, new, old};

#[derive(Debug)]
struct Example {
    command: String,
    output: Option<String>,
}

fn examples(page: &str) -> Vec<Example> {
    let mut examples = Vec::new();
    for block in page.split("```").skip(1).step_by(2) {
        match block.split_once('\n').unwrap_or_default() {
            ("console", session) => {
                for step in format!("\n{session}").split("\n$ ").skip(1) {
                    let (command, output) = step.split_once('\n').unwrap_or((step, ""));
                    examples.extend(ours(command).map(|command| Example { command, output: Some(output.to_owned()) }));
                }
            }
            ("sh", script) => {
                examples.extend(script.lines().filter_map(ours).map(|command| Example { command, output: None }))
            }
            _ => {}
        }
    }
    examples
}

/// The command, if it runs brdcheck, directly or through `cargo run`.
fn ours(command: &str) -> Option<String> {
    let through_cargo =
        || command.strip_prefix("cargo run").filter(|rest| !rest.contains("--example"))?.split_once(" -- ");
    let arguments = command.strip_prefix("brdcheck ").or_else(|| Some(through_cargo()?.1))?;
    Some(format!("brdcheck {arguments}"))
}

fn check(page: &str) {
    let examples = examples(&fs::read_to_string(common::root().join(page)).unwrap());
    assert!(examples.iter().any(|example| example.output.is_some()), "{page} shows no command with its output");

    let sandbox = Sandbox::repository();
    sandbox.revise("board.brd").write("old.brd", old()).write("new.brd", new()).write("hardware/main.brd", new());
    for sample in common::files_in(&common::root().join("corpus/samples")) {
        sandbox.write(&format!("corpus/samples/{}", sample.file_name().unwrap().display()), fs::read(&sample).unwrap());
    }
    for Example { command, output } in examples {
        let run = Run::of(&mut sandbox.command("sh", &["-c", &format!("exec 2>&1; {command}")]));
        match output {
            Some(shown) => assert!(run.stdout.trim_end() == shown.trim_end(), "`{command}` prints:\n{}", run.stdout),
            None => assert!(matches!(run.code, Some(0 | 1)), "`{command}` fails:\n{}", run.stdout),
        }
    }
}

#[test]
fn the_readme_tells_the_truth() {
    check("README.md");
}

#[test]
fn the_ci_page_tells_the_truth() {
    check("docs/ci.md");
}
