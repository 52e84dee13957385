//! Values that people type, on the command line or in `brdcheck.toml`.

use std::str::FromStr;

use crate::diff::{Category, words};
use crate::finding::Code;
use crate::formats::read::ReadOptions;
use crate::geometry::Length;

/// What `--deny` makes an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::cli) enum Deny {
    Warnings,
    Code(Code),
}

impl FromStr for Deny {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.trim().to_lowercase().as_str() {
            "warnings" | "warning" => Ok(Self::Warnings),
            _ => code(text).map(Self::Code),
        }
    }
}

/// Which changes `--fail-on` fails on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::cli) enum Gate {
    Any,
    None,
    Category(Category),
    /// A new violation that is an error.
    Violation,
    Unexplained,
}

impl FromStr for Gate {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.trim().to_lowercase().as_str() {
            "any" | "all" => Ok(Self::Any),
            "none" => Ok(Self::None),
            "violation" | "violations" => Ok(Self::Violation),
            "unexplained" => Ok(Self::Unexplained),
            _ => text
                .parse()
                .map(Self::Category)
                .map_err(|error| format!("{error}, or violation, unexplained, any or none")),
        }
    }
}

pub(in crate::cli) fn code(text: &str) -> Result<Code, String> {
    let name = text.trim().to_lowercase().replace('_', "-");
    Code::all().find(|code| code.name() == name).ok_or_else(|| match closest(&name, Code::all().map(Code::name)) {
        Some(closest) => format!("no such code; did you mean `{closest}`?"),
        None => "no such code; `brdcheck explain` lists them".to_owned(),
    })
}

/// The name that `text` is most likely a slip for.
pub(super) fn closest<'a>(text: &str, names: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let typed: Vec<_> = text.split_inclusive(|_| true).collect();
    let likeness = |name: &'a str| {
        let letters: Vec<_> = name.split_inclusive(|_| true).collect();
        (similar::diff_ratio(&words::runs(&typed, &letters), typed.len(), letters.len()), name)
    };
    let alike = names.filter(|name| typed.len() <= 2 * name.len()).map(likeness).filter(|&(ratio, _)| ratio >= 0.7);
    alike.min_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(b.1))).map(|(_, name)| name)
}

pub(in crate::cli) fn tolerance(text: &str) -> Result<Length, String> {
    match text.parse::<Length>() {
        Ok(length) if length < Length::ZERO => Err("a tolerance cannot be negative".to_owned()),
        Ok(length) => Ok(length),
        // Zero is the one length that needs no unit.
        Err(_) if text.trim().parse() == Ok(0.0) => Ok(Length::ZERO),
        Err(error) => Err(error.to_string()),
    }
}

pub(in crate::cli) fn encoding(label: &str) -> Result<ReadOptions, String> {
    // Windows names its code pages by number.
    let label = match label.trim().to_lowercase().trim_start_matches("cp") {
        "932" => "shift_jis".to_owned(),
        "936" => "gbk".to_owned(),
        "950" => "big5".to_owned(),
        "65001" => "utf-8".to_owned(),
        number if matches!(number.parse(), Ok(874 | 949 | 1250..=1258_u16)) => format!("windows-{number}"),
        _ => label.to_owned(),
    };
    let known = ReadOptions::default().with_encoding(&label);
    known.ok_or_else(|| "expected a code page like windows-1251, windows-1252, gbk, big5 or shift_jis".to_owned())
}

/// The key of an Allegro block.
pub(in crate::cli) fn key(text: &str) -> Result<u32, String> {
    let text = text.trim().to_lowercase();
    u32::from_str_radix(text.strip_prefix("0x").unwrap_or(&text), 16)
        .map_err(|_| "expected up to eight hexadecimal digits, like 0x1a2b3c".to_owned())
}
