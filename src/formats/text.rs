//! Decodes text that a CAD tool stored in its author's code page, without saying which, and caps its length.

use std::borrow::Cow;
use std::hash::{DefaultHasher, Hasher};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use crate::board::Name;
use crate::support::limits::{MAX_ENCODING_SAMPLE, MAX_NAME_BYTES};

/// The code page of one file. Where nothing told which it is, each text is judged alone.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Decoder(Option<&'static Encoding>);

impl Decoder {
    /// The `chosen` code page, or else the one that the file's `texts` most likely are in.
    pub fn new<'a>(chosen: Option<&'static Encoding>, texts: impl IntoIterator<Item = &'a [u8]>) -> Self {
        Self(chosen.or_else(|| Some(sample(texts)).filter(|sample| !sample.is_empty()).map(|sample| guess(&sample))))
    }

    pub fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        // `for_label` also knows UTF-16, in which ASCII names would turn to nonsense.
        let encoding = if bytes.is_ascii() { UTF_8 } else { self.0.unwrap_or_else(|| guess(bytes)) };
        encoding.decode_without_bom_handling(bytes).0
    }
}

/// Cuts a text at [`MAX_NAME_BYTES`], and ends it in a digest of the whole, so that a change in the rest still shows.
pub(crate) fn shortened(text: Name) -> Name {
    if text.len() <= MAX_NAME_BYTES {
        return text;
    }
    let whole: &str = &text;
    let end = (0..=MAX_NAME_BYTES).rfind(|&end| whole.is_char_boundary(end)).unwrap_or(0);
    let mut digest = DefaultHasher::new();
    digest.write(whole.as_bytes());
    format!("{}… {:016x}", &whole[..end], digest.finish()).into()
}

/// The texts that tell code pages apart, a line each, in an order that does not depend on the file's.
fn sample<'a>(texts: impl IntoIterator<Item = &'a [u8]>) -> Vec<u8> {
    let mut telling: Vec<_> = texts.into_iter().filter(|text| !text.is_ascii()).collect();
    telling.sort_unstable();
    telling.dedup();
    let mut sample = Vec::new();
    for text in telling {
        if sample.len() + text.len() < MAX_ENCODING_SAMPLE {
            sample.extend_from_slice(text);
            sample.push(b'\n');
        }
    }
    sample
}

fn guess(sample: &[u8]) -> &'static Encoding {
    if str::from_utf8(sample).is_ok() {
        return UTF_8;
    }
    // Lone high bytes are signs (µ, ±, °) and accents. Statistics on so little would differ between revisions.
    let is_word = |pair: &[u8]| pair.iter().all(|byte| !byte.is_ascii()) && pair.iter().any(|&byte| byte >= 0xB8);
    if !sample.windows(2).any(is_word) {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, true);
    detector.guess(None, Utf8Detection::Deny)
}

#[cfg(test)]
mod tests {
    use encoding_rs::{GBK, WINDOWS_1251};

    use super::*;

    #[test]
    fn common_code_pages_are_recognised() {
        for (encoding, text) in [
            (WINDOWS_1252, "10µF ±5% 85°C"),
            (WINDOWS_1252, "Größe für Löcher"),
            (WINDOWS_1251, "Резистор постоянный"),
            (GBK, "贴片电阻 电容"),
            (UTF_8, "10 kΩ"),
        ] {
            let bytes = encoding.encode(text).0;
            assert_eq!(Decoder::new(None, [b"R1", &*bytes]).decode(&bytes), text);
        }
    }

    #[test]
    fn a_text_that_the_sample_missed_is_judged_alone() {
        let decoder = Decoder::new(None, [&b"R1"[..]]);
        assert_eq!([decoder.decode("35 µm".as_bytes()), decoder.decode(b"35 \xB5m")], ["35 µm"; 2]);
    }

    #[test]
    fn long_texts_are_cut_and_still_differ() {
        let [a, b] = ["a", "b"].map(|end| shortened(Name::from("电".repeat(MAX_NAME_BYTES) + end)));
        assert!(a != b && a.len() < MAX_NAME_BYTES + 32);
    }

    #[test]
    fn a_chosen_code_page_wins() {
        assert_eq!(Decoder::new(Some(WINDOWS_1251), [&b"1\xEA"[..]]).decode(b"1\xEA"), "1к");
    }

    #[test]
    fn a_sample_has_each_telling_text_once_as_far_as_there_is_room() {
        assert_eq!(sample([&b"\xE2"[..], b"R1", b"\xE1", b"\xE2"]), b"\xE1\n\xE2\n");
        let length = |second| sample([&b"\xE1"[..], &vec![0xE2; second]]).len();
        assert_eq!([MAX_ENCODING_SAMPLE - 3, MAX_ENCODING_SAMPLE - 2].map(length), [MAX_ENCODING_SAMPLE, 2]);
    }

    #[test]
    fn letters_that_stand_alone_are_taken_as_western() {
        assert_eq!(guess(&WINDOWS_1251.encode("в 1к и 2к с я ж ю ы\n").0), WINDOWS_1252);
    }
}
