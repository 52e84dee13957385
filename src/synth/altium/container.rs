//! Packs streams into a compound file with the `cfb` crate, which makes it a second opinion on our own reader.

use std::io::{self, Cursor, Write};
use std::time::UNIX_EPOCH;

use cfb::{CompoundFile, Version};

use crate::formats::altium::container::Container;

/// Each stream's path and content.
#[derive(Default)]
pub(super) struct Streams(pub Vec<(Vec<String>, Vec<u8>)>);

impl Streams {
    pub fn of(file: &[u8]) -> Option<Self> {
        Self::in_container(&Container::open(&mut Cursor::new(file)).ok()?, file)
    }

    pub fn in_container(container: &Container, file: &[u8]) -> Option<Self> {
        let stream = |entry| {
            let path = container.path(entry).split('/').map(str::to_owned).collect();
            Some((path, entry.stream.to_vec(&mut Cursor::new(file)).ok()?))
        };
        container.entries.iter().filter(|entry| entry.is_stream).map(stream).collect::<Option<_>>().map(Self)
    }

    pub fn add(&mut self, path: &[&str], bytes: Vec<u8>) {
        self.0.push((path.iter().map(|&name| name.to_owned()).collect(), bytes));
    }

    /// Panics on a name that the container does not allow.
    pub fn build(&self) -> Vec<u8> {
        self.try_build().expect("the writer's own names are valid")
    }

    fn try_build(&self) -> io::Result<Vec<u8>> {
        let mut file = CompoundFile::create_with_version(Version::V3, Cursor::new(Vec::new()))?;
        for (path, bytes) in &self.0 {
            for depth in 1..path.len() {
                let storage = path[..depth].join("/");
                if !file.exists(&storage) {
                    file.create_storage(&storage)?;
                    file.set_created_time(&storage, UNIX_EPOCH)?;
                    file.set_modified_time(&storage, UNIX_EPOCH)?;
                }
            }
            let mut stream = file.create_new_stream(path.join("/"))?;
            stream.write_all(bytes)?;
            stream.flush()?;
        }
        file.flush()?;
        Ok(file.into_inner().into_inner())
    }
}
