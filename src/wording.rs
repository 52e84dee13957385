//! Small helps for writing messages.

/// `1 byte`, `2 bytes`
pub(crate) fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
