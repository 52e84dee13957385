//! The files in `corpus/` are what the writers make today, and every fuzz target passes its share of them.

mod common;

use std::fs;
use std::panic::catch_unwind;

use brdcheck::synth::{self, fuzz};

#[test]
fn samples_and_seeds_are_in_step_with_the_writers() {
    let corpus = synth::corpus();
    for (name, bytes) in &corpus {
        let path = common::root().join("corpus").join(name);
        if std::env::var_os("BRDCHECK_UPDATE").is_some() {
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(&path, bytes).unwrap();
        }
        let is_current = fs::read(&path).is_ok_and(|committed| committed == *bytes);
        assert!(is_current, "corpus/{name} is out of date: run `BRDCHECK_UPDATE=1 cargo test --test corpus`");
    }
    for path in common::files_in(&common::root().join("corpus/seeds")).iter().flat_map(|it| common::files_in(it)) {
        assert!(corpus.iter().any(|(name, _)| path.ends_with(name)), "no writer makes {}", path.display());
    }
}

#[test]
fn every_target_passes_every_seed() {
    for folder in common::files_in(&common::root().join("corpus/seeds")) {
        // Any bytes are a recipe, but a file is no better one than the recipes are.
        let takes = |name| match name {
            "drc" => folder.ends_with("layouts"),
            "roundtrip" | "damage" | "reports" => folder.ends_with("recipes"),
            _ => true,
        };
        for path in common::files_in(&folder) {
            let input = fs::read(&path).unwrap();
            for (name, target) in fuzz::TARGETS.into_iter().filter(|&(name, _)| takes(name)) {
                assert!(catch_unwind(|| target(&input)).is_ok(), "{name} fails on {}", path.display());
            }
        }
    }
}

#[test]
fn every_target_passes_its_regressions() {
    for folder in common::files_in(&common::root().join("corpus/regressions")) {
        let target = folder.file_name().unwrap().to_str().unwrap();
        for path in common::files_in(&folder) {
            assert!(catch_unwind(|| fuzz::replay(target, &path)).is_ok(), "{target} fails on {}", path.display());
        }
    }
}

#[test]
fn a_regression_whose_files_break_the_property_fails() {
    let sample = |name: &str| fs::read(common::root().join("corpus/samples").join(name)).unwrap();
    let (old, new) = (sample("rev-a.brd"), sample("rev-b.brd"));
    type Files<'a> = &'a [(&'a str, &'a [u8])];
    let broken: [(&str, Files); 4] = [
        ("damage", &[("damaged", &old)]),
        ("diff", &[("old", &old), ("new", &new), ("changes", b"")]),
        ("roundtrip", &[("file", &old), ("board.json", br#"{"components": []}"#)]),
        ("roundtrip", &[("file", &sample("rev-a.PcbDoc")), ("board.brd", &new)]),
    ];
    for (target, files) in broken {
        let folder = tempfile::tempdir().unwrap();
        files.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
        assert!(catch_unwind(|| fuzz::replay(target, folder.path())).is_err(), "{target}");
    }
}

#[test]
fn the_samples_are_intact_but_for_the_damaged_one() {
    for (name, bytes) in synth::corpus().into_iter().filter(|(name, _)| name.starts_with("samples/")) {
        let codes: Vec<_> =
            brdcheck::verify(&bytes[..]).unwrap().findings.iter().map(|found| found.code.name()).collect();
        let expected: &[&str] = if name == "samples/damaged.brd" { &["dangling-key"] } else { &[] };
        assert_eq!(codes, expected, "{name}");
    }
}
