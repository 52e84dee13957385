//! Text files that people open in editors: the same lines however they were saved, and errors that name a line.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use winnow::combinator::{cut_err, terminated};
use winnow::error::{ContextError, ErrMode, StrContext, StrContextValue};
use winnow::token::take_till;
use winnow::{ModalResult, Parser};

use super::options::ReadOptions;
use super::text::{Decoder, shortened};
use crate::board::Name;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {problem}")]
pub(crate) struct LineError {
    /// From 1.
    pub line: usize,
    pub problem: String,
}

/// The text of a file. Each line ends in `\n` alone, with no space before it.
pub(crate) fn normalized(bytes: &[u8], options: &ReadOptions) -> String {
    let (stated, mark) = Encoding::for_bom(bytes).map_or((None, 0), |(encoding, mark)| (Some(encoding), mark));
    let bytes = &bytes[mark..];
    let text = match (stated, bytes) {
        // Altium keeps the mark of UTF-8 on files that it writes in a code page.
        (Some(stated), _) if stated != UTF_8 => stated.decode_without_bom_handling(bytes).0,
        (None, [1..0x80, 0, 1..0x80, 0, ..]) => UTF_16LE.decode_without_bom_handling(bytes).0,
        (None, [0, 1..0x80, 0, 1..0x80, ..]) => UTF_16BE.decode_without_bom_handling(bytes).0,
        _ => match str::from_utf8(bytes) {
            Ok(text) => text.into(),
            Err(_) => Decoder::new(options.encoding, bytes.split(|byte| b"\r\n".contains(byte))).decode(bytes),
        },
    };
    // DOS ends a file with Ctrl-Z, and converting line ends twice gives two CRs.
    let text = text.trim_end().trim_end_matches('\x1A').trim_end();
    let lines = text.split('\n').flat_map(|line| line.trim_end_matches('\r').split('\r'));
    lines.flat_map(|line| [line.trim_end(), "\n"]).collect()
}

/// Runs a grammar over the whole of a [`normalized`] text.
pub(crate) fn parse<'a, T>(
    text: &'a str,
    mut grammar: impl Parser<&'a str, T, ErrMode<ContextError>>,
) -> Result<T, LineError> {
    let line_at = |offset: usize| text.as_bytes()[..offset.min(text.len() - 1)].iter().filter(|&&byte| byte == b'\n');
    let error = |offset, problem| LineError { line: line_at(offset).count() + 1, problem };
    if let Some(offset) = text.find(|character: char| character.is_ascii_control() && !character.is_whitespace()) {
        return Err(error(offset, "there are bytes here that are not text".to_owned()));
    }
    grammar.parse(text).map_err(|failure| {
        let expected = failure.inner().context().find_map(|context| match context {
            StrContext::Expected(what) => Some(what.to_string()),
            _ => None,
        });
        let expected = expected.unwrap_or_else(|| "the end of the file".to_owned());
        let problem = match text[failure.offset()..].split_once('\n') {
            None => format!("the file is cut short; expected {expected}"),
            Some((_, "")) => format!("expected {expected}; the file may be cut short"),
            Some(_) => format!("expected {expected}"),
        };
        error(failure.offset(), problem)
    })
}

/// One line, without its indent and its end.
pub(crate) fn line<'a>(input: &mut &'a str) -> ModalResult<&'a str> {
    terminated(take_till(0.., '\n'), '\n').map(str::trim_start).parse_next(input)
}

/// A line that is this word alone.
pub(crate) fn keyword<'a>(word: &'static str) -> impl Parser<&'a str, (), ErrMode<ContextError>> {
    line.verify(move |line: &str| line.eq_ignore_ascii_case(word)).void()
}

/// Makes it an error of the file if `parser` does not match.
pub(crate) fn expect<'a, T>(
    what: &'static str,
    parser: impl Parser<&'a str, T, ErrMode<ContextError>>,
) -> impl Parser<&'a str, T, ErrMode<ContextError>> {
    cut_err(parser).context(StrContext::Expected(StrContextValue::Description(what)))
}

pub(crate) fn name(text: &str) -> Name {
    shortened(text.trim().into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_text_is_the_same_however_it_was_saved() {
        let text = "a=10µF\n\n b\n";
        let marked = format!("\u{feff}{text}");
        let saved: [Vec<u8>; 9] = [
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r\r\n").into(),
            text.replace('\n', " \t\r").into(),
            text.trim_end().into(),
            format!("{text}\n\n\x1A").into(),
            encoding_rs::WINDOWS_1252.encode(text).0.into(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.into(),
        ];
        for bytes in saved {
            assert_eq!(normalized(&bytes, &ReadOptions::default()), text, "{}", bytes.escape_ascii());
        }
    }

    #[test]
    fn utf_16_needs_no_mark_and_the_mark_of_utf_8_may_be_wrong() {
        let options = ReadOptions::default().with_encoding("windows-1251").unwrap();
        assert_eq!(normalized(b"\0a\0b", &options), "ab\n");
        assert_eq!(normalized(b"\xEF\xBB\xBF1\xEA", &options), "1к\n");
    }
}
