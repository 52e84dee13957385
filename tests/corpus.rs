//! The files in `corpus/` are what the writers make today.

mod common;

use std::fs;

#[test]
fn samples_and_seeds_are_in_step_with_the_writers() {
    for (name, bytes) in brdcheck::synth::corpus() {
        let path = common::root().join("corpus").join(&name);
        if std::env::var_os("BRDCHECK_UPDATE").is_some() {
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(&path, &bytes).unwrap();
        }
        let is_current = fs::read(&path).is_ok_and(|committed| committed == bytes);
        assert!(is_current, "corpus/{name} is out of date: run `BRDCHECK_UPDATE=1 cargo test --test corpus`");
    }
}
