//! What brdcheck says about itself, and that it is up to date.

use std::fs;

use brdcheck::Code;

use crate::common;
use crate::sandbox::Sandbox;

#[test]
fn the_page_of_codes_is_current() {
    let page = fs::read_to_string(common::root().join("docs/codes.md")).unwrap();
    let current = Sandbox::new().run(&["explain", "--markdown"]).exits(0).stdout;
    assert!(page == current, "stale; run `cargo run -- explain --markdown > docs/codes.md`");
}

#[test]
fn every_code_is_listed_and_explained() {
    let sandbox = Sandbox::new();
    let list = sandbox.run(&["explain"]).exits(0).stdout;
    assert!(list.lines().map(|line| line.split(' ').next().unwrap()).eq(Code::all().map(Code::name)));
    for code in Code::all() {
        sandbox.run(&["explain", &code.name().to_uppercase()]).exits(0).prints(code.explanation()).prints("What to do");
    }
    sandbox.run(&["explain", "xyz"]).exits(2).complains("`brdcheck explain` lists them");
}

#[test]
fn completions_and_man_pages_know_the_commands() {
    let sandbox = Sandbox::new();
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        sandbox.run(&["completions", shell]).exits(0).prints("git-setup").prints("fail-on");
    }
    sandbox.run(&["man"]).exits(0).prints(".TH brdcheck 1").prints("verify");
    sandbox.run(&["man", "--output", "man1"]).exits(0);
    assert!(sandbox.text("man1/brdcheck-diff.1").contains("tolerance"));
}

#[test]
fn help_names_every_category() {
    let help = Sandbox::new().run(&["diff", "--help"]).exits(0).stdout;
    let (_, categories) = help.split_once("Categories:").unwrap();
    for category in brdcheck::Category::ALL {
        assert!(categories.contains(category.name()), "{category}");
    }
}
