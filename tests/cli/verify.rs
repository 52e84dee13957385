use std::process::Stdio;

use crate::common;
use crate::sandbox::{EAGLE, LFS_POINTER, Run, Sandbox, cut, old};

const FORMATS: [&str; 6] = ["human", "short", "json", "sarif", "junit", "github"];

#[test]
fn the_highest_exit_code_wins_in_every_format() {
    let sandbox = Sandbox::with_samples();
    sandbox.write("cut.brd", cut()).write("eagle.brd", EAGLE);
    for format in FORMATS {
        sandbox.run(&["verify", "--format", format, "old.brd", "new.brd"]).exits(0);
        sandbox.run(&["verify", "--format", format, "cut.brd", "new.brd"]).exits(1).prints("truncated");
        sandbox.run(&["verify", "--format", format, "eagle.brd", "cut.brd"]).exits(2).prints("other-format");
    }
}

#[test]
fn json_has_every_status_and_matches_its_schema() {
    let sandbox = Sandbox::with_samples();
    sandbox.write("cut.brd", cut()).write("eagle.brd", EAGLE);
    let run = sandbox.run(&["verify", "--format", "json", "old.brd", "cut.brd", "eagle.brd", "absent.brd"]).exits(2);
    assert_eq!(run.column("files", "status"), ["ok", "damaged", "unsupported", "unreadable"]);
    common::assert_matches_schema("verify", &run.json());
}

#[test]
fn the_first_line_gives_the_cause() {
    let run = Sandbox::new().write("cut.brd", cut()).run(&["verify", "cut.brd"]).exits(1).prints("help: ");
    assert!(run.stdout.starts_with("error[truncated] cut.brd: "), "{}", run.stdout);
}

#[test]
fn standard_input_is_checked() {
    let sandbox = Sandbox::new();
    sandbox.pipe(old(), &["verify", "-"]).exits(0).prints("-: ok");
    sandbox.pipe(cut(), &["verify", "-"]).exits(1).prints("truncated");
}

#[test]
fn a_folder_is_walked_in_stable_order_whatever_the_names() {
    let sandbox = Sandbox::new();
    let boards =
        ["A.BRD", "b b.Brd", "lib/c.dra", "lib/d.mdd", "m.CMPcbDoc", "p.PCBDOC", "q.pcblib", "s.CSPcbDoc", "плата.brd"];
    for name in boards.iter().chain(&["notes.txt", "old.brd.bak", ".hidden/a.brd"]) {
        sandbox.write(name, old());
    }
    for jobs in ["1", "4"] {
        let run = sandbox.run(&["verify", ".", "lib", "--format", "json", "--jobs", jobs]).exits(0);
        assert_eq!(run.column("files", "path"), boards);
    }
    sandbox.run(&["verify", "."]).prints("9 files: 9 ok");
}

#[test]
fn wildcards_work_without_a_shell() {
    let sandbox = Sandbox::with_samples();
    sandbox.write("hw/a.BRD", old()).write("hw/a.txt", "");
    let run = sandbox.run(&["verify", "*.brd", "hw/?.brd", "--format", "json"]).exits(0);
    assert_eq!(run.column("files", "path"), ["new.brd", "old.brd", "hw/a.BRD"]);
    sandbox.run(&["verify", "*.dra"]).exits(2).prints("*.dra: unreadable");
}

#[test]
fn ignored_and_excluded_paths_are_left_out_unless_named() {
    for sandbox in [Sandbox::new(), Sandbox::repository()] {
        sandbox.write(".gitignore", "backup/\n").write("backup/a.brd", cut()).write("a.brd", old());
        sandbox.run(&["verify", "."]).exits(0);
        sandbox.run(&["verify", "backup/a.brd"]).exits(1);
        sandbox.run(&["verify", ".", "--no-ignore"]).exits(1);
        sandbox.run(&["verify", ".", "--no-ignore", "--exclude", "backup"]).exits(0);
    }
}

#[test]
fn a_gitignore_above_the_repository_hides_nothing() {
    let sandbox = Sandbox::repository();
    sandbox.write("../.gitignore", "*.brd\n").write("a.brd", old()).run(&["verify", "."]).exits(0);
}

#[test]
fn in_a_folder_other_tools_files_are_skipped_and_stand_ins_fail() {
    let sandbox = Sandbox::with_samples();
    sandbox.write("eagle.brd", EAGLE).run(&["verify", "."]).exits(0).prints("eagle.brd: skipped").prints("Eagle");
    let conflict = format!("<<<<<<< HEAD\n{LFS_POINTER}=======\n{LFS_POINTER}>>>>>>> other\n");
    for (content, code) in [(LFS_POINTER, "lfs-pointer"), ("", "empty-file"), (&conflict, "merge-conflict")] {
        sandbox.write("x.brd", content).run(&["verify", "."]).exits(2).prints(code);
    }
}

#[test]
fn finding_no_board_is_trouble() {
    let sandbox = Sandbox::new();
    sandbox.run(&["verify", "."]).exits(2).complains("no board found");
    sandbox.write("eagle.brd", EAGLE).run(&["verify", "."]).exits(2).complains("no board found");
    sandbox.run(&["verify", "--skip-others", "eagle.brd"]).exits(0);
}

#[test]
fn an_allowed_code_passes_but_never_makes_an_unchecked_file_ok() {
    let sandbox = Sandbox::with_samples();
    sandbox.write("long.brd", [old(), b"more".to_vec()].concat()).write("pointer.brd", LFS_POINTER);
    sandbox.run(&["verify", "long.brd"]).exits(1);
    sandbox.run(&["verify", "long.brd", "--allow", "trailing-data"]).exits(0).prints("note[trailing-data]");

    sandbox.run(&["verify", "pointer.brd", "--allow", "lfs-pointer"]).exits(2).omits(": ok");
    let run = sandbox.run(&["verify", "pointer.brd", "old.brd", "--allow", "lfs-pointer", "--format", "json"]).exits(0);
    assert_eq!(run.column("files", "status"), ["unsupported", "ok"]);
    assert_eq!(run.json()["files"][0]["skipped"], true);
    sandbox.write("cut.brd", cut());
    sandbox.run(&["verify", "cut.brd", "--allow", "truncated"]).exits(0).omits(": ok").prints("cut.brd: skipped");

    sandbox.run(&["verify", "old.brd", "--allow", "trunkated"]).exits(2).complains("did you mean `truncated`");
}

#[test]
fn quiet_shows_errors_only() {
    let sandbox = Sandbox::with_samples();
    assert_eq!(sandbox.run(&["verify", "--quiet", "."]).exits(0).stdout, "");
    sandbox.write("cut.brd", cut()).run(&["verify", "--quiet", "."]).exits(1).prints("cut.brd").omits("old.brd");
}

#[test]
fn colour_follows_the_flag_and_then_the_environment() {
    let sandbox = Sandbox::with_samples();
    for command in [&["verify", "old.brd"][..], &["diff", "old.brd", "new.brd"]] {
        let has_colour = |flags: &[&str], variables: &[&str]| {
            let variables = variables.iter().map(|name| (name, "1"));
            Run::of(sandbox.brdcheck(command).args(flags).envs(variables)).stdout.contains('\x1b')
        };
        assert!(!has_colour(&[], &[]));
        assert!(has_colour(&[], &["CLICOLOR_FORCE"]));
        assert!(!has_colour(&[], &["CLICOLOR_FORCE", "NO_COLOR"]));
        assert!(has_colour(&["--color", "always"], &["NO_COLOR"]));
        assert!(!has_colour(&["--color", "never"], &["CLICOLOR_FORCE"]));
    }
}

#[test]
fn a_closed_pipe_changes_no_exit_code() {
    let sandbox = Sandbox::with_samples();
    sandbox.write("cut.brd", cut());
    let commands: [(&[&str], i32); 6] = [
        (&["verify", "."], 1),
        (&["verify", "cut.brd", "--format", "json"], 1),
        (&["diff", "old.brd", "new.brd"], 1),
        (&["dump", "old.brd", "--format", "json"], 0),
        (&["dump", "absent.brd"], 2),
        (&["completions", "bash"], 0),
    ];
    for (args, code) in commands {
        let closed = || Stdio::from(std::io::pipe().unwrap().1);
        Run::of(sandbox.brdcheck(args).stdout(closed()).stderr(closed())).exits(code);
    }
}

#[test]
fn code_hosts_get_paths_from_the_repository_root() {
    let mut sandbox = Sandbox::repository();
    sandbox.write("hw/a b.brd", cut());
    sandbox.enter("hw");
    let sarif = sandbox.run(&["verify", ".", "--format", "sarif"]).json();
    let location = &sarif["runs"][0]["results"][0]["locations"][0]["physicalLocation"];
    assert_eq!(location["artifactLocation"]["uri"], "hw/a%20b.brd");
    assert_eq!(location["region"]["startLine"], 1);
    let absolute = sandbox.root.join("hw/a b.brd");
    sandbox.run(&["verify", absolute.to_str().unwrap(), "--format", "github"]).prints("::error file=hw/a b.brd,");
}

#[cfg(unix)]
#[test]
fn pipes_links_and_endless_inputs_end_the_run_in_order() {
    use std::os::unix::fs::symlink;

    let sandbox = Sandbox::with_samples();
    Run::of(&mut sandbox.command("mkfifo", &["pipe.brd"])).exits(0);
    symlink(".", sandbox.root.join("loop")).unwrap();
    symlink("old.brd", sandbox.root.join("link.brd")).unwrap();
    sandbox.run(&["verify", "."]).exits(0).prints("link.brd: ok").prints("pipe.brd: skipped");
    symlink("nothing", sandbox.root.join("broken.brd")).unwrap();
    sandbox.run(&["verify", "."]).exits(2).prints("broken.brd: unreadable");

    sandbox.run(&["verify", "/dev/zero"]).exits(2);
    sandbox.run(&["diff", "/dev/zero", "old.brd"]).exits(2).complains("/dev/zero");
}
