//! A zeroed buffer that is cheap to fill.
//!
//! The first touch of each 4 KiB of fresh memory is a page fault, and those can take a third of the time that a board
//! takes to verify. Linux hands out 2 MiB for the price of about a hundred of them, if it is asked to.

use std::ops::{Deref, DerefMut};

/// What is never written costs only address space, so the length can be a generous bound.
#[derive(Debug)]
pub(crate) enum Words {
    Heap(Vec<u32>),
    #[cfg(target_os = "linux")]
    HugePages {
        map: memmap2::MmapMut,
        bytes: std::ops::Range<usize>,
    },
}

impl Words {
    pub fn zeroed(len: usize) -> Self {
        #[cfg(target_os = "linux")]
        if let Some(words) = Self::in_huge_pages(len) {
            return words;
        }
        Self::Heap(vec![0; len])
    }

    #[cfg(target_os = "linux")]
    fn in_huge_pages(len: usize) -> Option<Self> {
        const PAGE: usize = 2 << 20;
        let size = len.checked_mul(size_of::<u32>()).filter(|&size| size >= PAGE / 2)?;
        // A huge page starts at a multiple of its size.
        let map = memmap2::MmapMut::map_anon(size.checked_next_multiple_of(PAGE)?.checked_add(PAGE)?).ok()?;
        let start = map.as_ptr().addr().wrapping_neg() % PAGE;
        map.advise(memmap2::Advice::HugePage).ok()?;
        Some(Self::HugePages { map, bytes: start..start + size })
    }
}

impl Deref for Words {
    type Target = [u32];

    #[inline]
    fn deref(&self) -> &[u32] {
        match self {
            Self::Heap(words) => words,
            #[cfg(target_os = "linux")]
            Self::HugePages { map, bytes } => bytemuck::cast_slice(&map[bytes.clone()]),
        }
    }
}

impl DerefMut for Words {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u32] {
        match self {
            Self::Heap(words) => words,
            #[cfg(target_os = "linux")]
            Self::HugePages { map, bytes } => bytemuck::cast_slice_mut(&mut map[bytes.clone()]),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_length_is_zeroed_and_keeps_what_is_written() {
        for len in [1, 1000, 1 << 18, (1 << 19) + 1] {
            let mut words = Words::zeroed(len);
            assert!(words.len() == len && words.iter().all(|&word| word == 0));
            words[len - 1] = 7;
            assert_eq!(words.last(), Some(&7));
        }
    }
}
