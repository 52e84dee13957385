//! Keeps text from a board text, wherever it is shown.

use std::borrow::Cow;

/// What opens a command in the log of GitHub Actions, Azure Pipelines and TeamCity.
const COMMANDS: [&str; 3] = ["##[", "##vso[", "##teamcity["];

/// For a terminal or any line-based format: control and direction-changing characters become visible escapes, and
/// so does what a CI runner would take for a command in its log: a leading `::`, or one of `COMMANDS` anywhere.
pub(crate) fn terminal(text: &str) -> Cow<'_, str> {
    let mut text = without_active(text);
    if text.trim_start().starts_with("::") {
        text = text.replacen(':', "\\u{3a}", 1).into();
    }
    for command in COMMANDS {
        if text.contains(command) {
            text = text.replace(command, &command.replace('[', "\\u{5b}")).into();
        }
    }
    text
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
    escaped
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
    fn active_characters_become_visible() {
        assert_eq!(terminal("µ\x1b[2J\n\u{202e}"), "µ\\u{1b}[2J\\n\\u{202e}");
        assert_eq!(markup("<a b='\0'>&"), "&lt;a b=&#39;\\u{0}&#39;&gt;&amp;");
    }
}
