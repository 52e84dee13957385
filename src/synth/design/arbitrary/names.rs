//! Names for generated boards, plain or hostile.

use super::Generator;
use crate::board::Name;

/// What generated objects are called.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Names {
    /// As designers write them.
    Plain,
    /// With markup, control characters and commands of terminals and CI systems.
    Hostile,
}

/// Each is short enough for the format's fixed-size names. Those that could act spell `evil`, for checks to look for.
const HOSTILE: &[&str] = &[
    "<evil>",
    "</script><evil",
    "\" evil=\"1",
    "' evil='1",
    "]]><evil/>",
    "--><evil>",
    "<!--<script>",
    "&evil;&lt;",
    "[a](//evil)",
    "![](//evil)",
    "`<evil>`",
    "``|*_~#\\",
    "\n# evil\n",
    "\n::evil::",
    "\r::evil::",
    "::evil::",
    "##[evil]",
    "%0A::evil,:",
    "\x1b]0;evil\x07",
    "\x1b[2J\x08\x7f",
    "\u{9b}2J\u{85}",
    "\u{202e}\u{2028}",
    "\u{fffe}\u{ffff}",
    "\u{fffd}\u{fffd}",
    "µΩ电容😀",
    "e\u{301}\u{200d}\t ",
    "{}${0}%s\\u",
    "0000000000009",
    "=evil(1)",
    " +evil;@evil",
    "-1,\"=evil\"",
];

impl Generator<'_, '_> {
    /// A name that nothing else on the board has.
    pub(super) fn name(&mut self, stem: &str) -> Name {
        self.named += 1;
        let (number, tail) = (self.named, self.hostility());
        if self.choices.one_in(4) { format!("{tail}{stem}{number}") } else { format!("{stem}{number}_{tail}") }
            .trim_end_matches('_')
            .into()
    }

    /// One of a few texts, so that some repeat.
    pub(super) fn word(&mut self, options: &[&str]) -> Name {
        format!("{}{}", self.choices.pick(options), self.hostility()).into()
    }

    fn hostility(&mut self) -> &'static str {
        if self.names == Names::Hostile { self.choices.pick(HOSTILE) } else { "" }
    }
}
