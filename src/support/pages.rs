//! Memory that is cheap to fill.
//!
//! The first touch of each 4 KiB of fresh memory is a page fault, and those can take a third of the time that a board
//! takes to verify. Linux hands out 2 MiB for the price of about a hundred of them, if it is asked to.

use std::hint::black_box;
use std::ops::{Deref, DerefMut};

use bytemuck::Pod;

/// A buffer of less than half a huge page costs less in plain pages.
pub(crate) const HUGE_PAGE: usize = 2 << 20;

pub(crate) type Words = Pages<u32>;

/// What is never written costs only address space, so the length can be a generous bound.
#[derive(Debug)]
pub(crate) enum Pages<T> {
    Heap(Vec<T>),
    #[cfg(target_os = "linux")]
    Huge {
        map: memmap2::MmapMut,
        bytes: std::ops::Range<usize>,
    },
}

impl<T: Pod> Pages<T> {
    pub fn zeroed(len: usize) -> Self {
        Self::huge(len).unwrap_or_else(|| Self::Heap(vec![T::zeroed(); len]))
    }

    /// `None` if the system has no such pages to give, or `len` is too small for them to pay.
    #[cfg(target_os = "linux")]
    pub fn huge(len: usize) -> Option<Self> {
        let size = len.checked_mul(size_of::<T>()).filter(|&size| size >= HUGE_PAGE / 2)?;
        // A huge page starts at a multiple of its size.
        let map = memmap2::MmapMut::map_anon(size.checked_next_multiple_of(HUGE_PAGE)?.checked_add(HUGE_PAGE)?).ok()?;
        let start = map.as_ptr().addr().wrapping_neg() % HUGE_PAGE;
        let worthwhile = (size + HUGE_PAGE / 2) / HUGE_PAGE * HUGE_PAGE;
        map.advise_range(memmap2::Advice::HugePage, start, worthwhile).ok()?;
        Some(Self::Huge { map, bytes: start..start + size })
    }

    #[cfg(not(target_os = "linux"))]
    pub fn huge(_: usize) -> Option<Self> {
        None
    }
}

impl<T: Pod> Deref for Pages<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        match self {
            Self::Heap(items) => items,
            #[cfg(target_os = "linux")]
            Self::Huge { map, bytes } => bytemuck::cast_slice(&map[bytes.clone()]),
        }
    }
}

impl<T: Pod> DerefMut for Pages<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        match self {
            Self::Heap(items) => items,
            #[cfg(target_os = "linux")]
            Self::Huge { map, bytes } => bytemuck::cast_slice_mut(&mut map[bytes.clone()]),
        }
    }
}

impl<T: Pod> AsRef<[T]> for Pages<T> {
    fn as_ref(&self) -> &[T] {
        self
    }
}

/// Makes room on this thread's heap for many small allocations of about so many `bytes` in all.
///
/// glibc grows a thread's heap a page at a time, with a system call that holds up the other threads. But once it has
/// freed a large block, it takes the next such from the heap, and keeps the room. Nothing is written to either block.
pub(crate) fn widen_heap(bytes: usize) {
    for _ in 0..2 {
        drop(black_box(Vec::<u8>::with_capacity(bytes.min(4 * HUGE_PAGE))));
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
