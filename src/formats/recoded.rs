//! Recognises a board that a program took for text, and saved in another encoding.

use encoding_rs::{Encoding, UTF_8};

use crate::finding::Finding;
use crate::finding::catalogue::file::TEXT_ENCODING;
use crate::formats::Format;

/// This many characters beyond ASCII, and no invalid byte, do not happen by chance.
const LEAST_RECODED: usize = 8;

/// The cause, if `head` is the start of such a board. Only asked of a file that has failed.
pub(crate) fn cause(head: &[u8]) -> Option<Finding> {
    let (encoding, mark) = Encoding::for_bom(head).unwrap_or((UTF_8, 0));
    // The head may end inside a character.
    if mark == 0 && str::from_utf8(head).is_err_and(|error| error.error_len().is_some()) {
        return None;
    }
    let decoded = encoding.decode_without_bom_handling(&head[mark..]).0;
    if mark == 0 && (decoded.is_ascii() || decoded.chars().filter(|char| !char.is_ascii()).count() < LEAST_RECODED) {
        return None;
    }
    // ASCII stays as it was in any code page, and each other byte is now some other character.
    let narrowed: Vec<u8> = decoded.chars().map(|char| if char.is_ascii() { char as u8 } else { 0xFF }).collect();
    let was_board = match Format::of(&narrowed) {
        Format::Allegro | Format::RefusedAllegro(_) => true,
        // Altium's ASCII boards are UTF-8 by right.
        Format::Altium => encoding != UTF_8,
        Format::Foreign => was_compound_file(&narrowed),
    };
    was_board.then(|| {
        let name = if encoding == UTF_8 { "UTF-8" } else { "UTF-16" };
        let message = format!("the board was saved as {name} text; copy it again as binary");
        Finding::new(TEXT_ENCODING, 0, head.len().min(16) as u64, message).with_label("how the file starts")
    })
}

/// Of the signature, two control characters are left. The sixteen zeros after it stay too.
fn was_compound_file(narrowed: &[u8]) -> bool {
    let signature = narrowed.split(|&byte| byte == 0).next().unwrap_or_default();
    signature.iter().filter(|&&byte| byte != 0xFF).eq(b"\x11\x1A") && narrowed[signature.len()..].starts_with(&[0; 16])
}

#[cfg(all(test, feature = "synth"))]
mod tests {
    use crate::Status;
    use crate::formats::allegro::version::Version;
    use crate::synth::{Revision, allegro, altium, sample};
    use crate::verify;

    fn recodings(file: &[u8]) -> [(Vec<u8>, &'static str); 4] {
        let text = encoding_rs::IBM866.decode_without_bom_handling(file).0.replace("\r\n", "\n").replace('\n', "\r\n");
        let marked = format!("\u{feff}{text}");
        [
            (String::from_utf8_lossy(file).into_owned().into_bytes(), "UTF-8"),
            (text.into_bytes(), "UTF-8"),
            (marked.encode_utf16().flat_map(u16::to_le_bytes).collect(), "UTF-16"),
            (marked.into_bytes(), "UTF-8"),
        ]
    }

    #[test]
    fn a_board_saved_as_text_is_one_finding_that_names_the_encoding() {
        let board = sample(Revision::A);
        let allegro = |version| allegro::write(&board, &allegro::Options { version, ..Default::default() });
        for file in [allegro(Version::V16_6), allegro(Version::V19_0), altium::write(&board)] {
            for (recoded, encoding) in recodings(&file) {
                let verdict = verify(&recoded[..]).unwrap();
                let [finding] = &verdict.findings[..] else { panic!("{verdict:?}") };
                assert_eq!((verdict.status(), finding.code.name()), (Status::Damaged, "text-encoding"), "{finding:?}");
                assert!(finding.message.contains(encoding), "{}", finding.message);
            }
        }
    }

    #[test]
    fn text_that_was_no_board_is_not_called_one() {
        for (recoded, _) in recodings("Привет, это не плата\0\0\0\0".repeat(9).as_bytes()) {
            assert_eq!(verify(&recoded[..]).unwrap().findings[0].code.name(), "unknown-format");
        }
    }
}
