//! Cadence Allegro boards, symbols and modules.

pub mod api;
pub(crate) mod block;
pub(crate) mod codes;
pub(crate) mod header;
#[cfg(feature = "cli")]
pub(crate) mod inspect;
mod key_map;
pub(crate) mod layout;
pub(crate) mod ledger;
pub(crate) mod parser;
pub(crate) mod read;
mod release;
mod signature;
pub(crate) mod value;
mod verify;
pub(crate) mod version;

pub(crate) use self::read::read;
pub(crate) use self::signature::recognize;
pub(crate) use self::verify::{Inventory, Verifier};

/// The word at a byte offset; zero past the end.
#[inline]
pub(crate) fn word_at(bytes: &[u8], offset: usize) -> u32 {
    bytes.get(offset..offset.wrapping_add(4)).and_then(|word| word.try_into().ok()).map_or(0, u32::from_le_bytes)
}

/// The double at a byte offset, stored with its high word first.
#[inline]
pub(crate) fn double_at(bytes: &[u8], offset: usize) -> f64 {
    f64::from_bits(u64::from(word_at(bytes, offset)) << 32 | u64::from(word_at(bytes, offset + 4)))
}

/// A text without its NUL and the leftover memory after it.
pub(crate) fn until_nul(bytes: &[u8]) -> &[u8] {
    &bytes[..memchr::memchr(0, bytes).unwrap_or(bytes.len())]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_double_has_its_high_word_first() {
        assert_eq!(double_at(&[9, 9, 1, 2, 3, 4, 5, 6, 7, 8], 2).to_bits(), 0x0403_0201_0807_0605);
    }
}
