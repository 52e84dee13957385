//! Keeps text from a board text, wherever it is shown.

use std::borrow::Cow;
use std::io::{self, Write};

/// What opens a command in the log of GitHub Actions, Azure Pipelines and TeamCity.
const COMMANDS: [&str; 3] = ["##[", "##vso[", "##teamcity["];

/// For a terminal or any line-based format: control and direction-changing characters become visible escapes, and
/// so does what a CI runner would take for a command in its log: a leading `::`, or one of `COMMANDS` anywhere.
pub(crate) fn terminal(text: &str) -> Cow<'_, str> {
    let mut text = without_active(text);
    if text.trim_start().starts_with("::") {
        text = text.replacen(':', "\\u{3a}", 1).into();
    }
    without_commands(text, "\\u{5b}")
}

/// Writes the bracket that opens a command as `bracket`.
fn without_commands<'a>(mut text: Cow<'a, str>, bracket: &str) -> Cow<'a, str> {
    for command in COMMANDS {
        if text.contains(command) {
            text = text.replace(command, &command.replace('[', bracket)).into();
        }
    }
    text
}

/// For `serde_json` to write to. JSON allows in a string much that acts in a terminal or a log; this escapes that too,
/// and a parser reads the same text as before.
pub(crate) struct Json<W>(pub W);

impl<W: Write> Write for Json<W> {
    /// Relies on getting each unescaped stretch of a string in one piece, which the `reports` fuzz target checks.
    fn write(&mut self, piece: &[u8]) -> io::Result<usize> {
        let is_plain = piece.iter().all(|&byte| byte < 0x7F && byte != b'#');
        let Some(text) = (!is_plain).then(|| str::from_utf8(piece).ok()).flatten() else {
            return self.0.write_all(piece).map(|()| piece.len());
        };
        for character in without_commands(text.into(), "\\u005b").chars() {
            if is_active(character) {
                write!(self.0, "\\u{:04x}", u32::from(character))?;
            } else {
                write!(self.0, "{character}")?;
            }
        }
        Ok(piece.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

fn without_active(text: &str) -> Cow<'_, str> {
    if !text.chars().any(is_active) {
        return text.into();
    }
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        if is_active(character) {
            escaped.extend(character.escape_default());
        } else {
            escaped.push(character);
        }
    }
    escaped.into()
}

/// For XML, SVG and HTML, in content or in a quoted attribute.
pub(crate) fn markup(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in without_active(text).chars() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\'' => escaped.push_str("&#39;"),
            _ => escaped.push(character),
        }
    }
    without_commands(escaped.into(), "&#91;").into_owned()
}

/// Whether a character does something rather than shows something, or is one that XML forbids.
fn is_active(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
        || matches!(character, '\u{fffe}' | '\u{ffff}')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn commands_of_ci_runners_become_text() {
        assert_eq!(terminal(" ::add-mask::R1 ##[error]"), " \\u{3a}:add-mask::R1 ##\\u{5b}error]");
        assert_eq!(terminal("##vso[a] ##teamcity[b]"), "##vso\\u{5b}a] ##teamcity\\u{5b}b]");
    }

    #[test]
    fn json_is_safe_to_print_and_reads_back_the_same() {
        let (text, mut json) = ("µ#\n\u{9b}\u{202e}##[error]", Vec::new());
        serde_json::to_writer(Json(&mut json), text).unwrap();
        assert_eq!(str::from_utf8(&json).unwrap(), r###""µ#\n\u009b\u202e##\u005berror]""###);
        assert_eq!(serde_json::from_slice::<String>(&json).unwrap(), text);
    }

    #[test]
    fn active_characters_become_visible() {
        assert_eq!(terminal("µ\x1b[2J\n\u{202e}"), "µ\\u{1b}[2J\\n\\u{202e}");
        assert_eq!(markup("<a b='\0'>&"), "&lt;a b=&#39;\\u{0}&#39;&gt;&amp;");
    }
}
