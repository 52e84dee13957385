//! The files that a recipe gave. A recipe means another board once the generator changes, so a regression keeps these.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

/// Saves a generated file, if `BRDCHECK_KEEP` names a folder for that. `fuzz/run.py` sets it to rerun a failure.
pub(super) fn keep<B: AsRef<[u8]>>(name: &str, bytes: impl FnOnce() -> B) {
    static FOLDER: LazyLock<Option<PathBuf>> = LazyLock::new(|| std::env::var_os("BRDCHECK_KEEP").map(Into::into));
    if let Some(folder) = &*FOLDER {
        fs::write(folder.join(name), bytes()).expect("BRDCHECK_KEEP names a folder");
    }
}

/// A folder of files that [`keep`] saved.
#[derive(Clone, Copy)]
pub(super) struct Kept<'a>(pub &'a Path);

impl Kept<'_> {
    pub fn get(self, name: &str) -> Option<Vec<u8>> {
        fs::read(self.0.join(name)).ok()
    }

    pub fn file(self, name: &str) -> Vec<u8> {
        self.get(name).unwrap_or_else(|| panic!("{} has no file {name}", self.0.display()))
    }
}
