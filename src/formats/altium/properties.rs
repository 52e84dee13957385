//! Records of the form `|KEY=VALUE|KEY=VALUE`.

use std::borrow::Cow;

use foldhash::{HashMap, HashMapExt};
use winnow::Parser;
use winnow::combinator::{alt, separated_pair, terminated};
use winnow::error::EmptyError;
use winnow::token::{any, rest, take_till, take_until};

/// Nanometres in one coordinate step, which is a ten-thousandth of a mil.
pub(crate) const NM_PER_STEP: f64 = 2.54;

/// Prefixes of the keys that repeat another key's value without a code page.
pub(crate) const UTF8_TWIN: &str = "%UTF8%";
pub(crate) const CODES_TWIN: &str = "UNICODE__";

/// How a value spells `=`.
pub(crate) const EQUALS_SIGN: &str = "{}";

type Pair<'a> = (&'a [u8], &'a [u8]);

/// The keys and values of a record, in its order. An entry that is not a pair is passed over.
pub(crate) fn pairs(mut text: &[u8]) -> impl Iterator<Item = Pair<'_>> {
    let entries = std::iter::from_fn(move || if text.is_empty() { None } else { entry(&mut text).ok() });
    entries.filter_map(|mut entry| pair(&mut entry).ok())
}

/// All up to the next bar, or to the end.
fn entry<'a>(text: &mut &'a [u8]) -> Result<&'a [u8], EmptyError> {
    alt((terminated(take_until(0.., b'|'), any), rest)).parse_next(text)
}

fn pair<'a>(entry: &mut &'a [u8]) -> Result<Pair<'a>, EmptyError> {
    let key = take_till(0.., b'=').map(<[u8]>::trim_ascii);
    separated_pair(key, b'=', rest.map(without_line_end)).parse_next(entry)
}

fn without_line_end(mut value: &[u8]) -> &[u8] {
    while let [before @ .., b'\0' | b'\r' | b'\n'] = value {
        value = before;
    }
    value
}

/// A record with its keys in upper case. Of a repeated key the last value counts.
#[derive(Clone, Debug, Default)]
pub(crate) struct Keys<'a>(HashMap<Cow<'a, [u8]>, &'a [u8]>);

impl<'a> Keys<'a> {
    pub fn parse(text: &'a [u8]) -> Self {
        let mut keys = Self(HashMap::with_capacity(memchr::memchr_iter(b'|', text).count().min(1 << 12)));
        keys.extend(text);
        keys
    }

    pub fn extend(&mut self, text: &'a [u8]) {
        let upper = |key: &'a [u8]| match key.iter().any(u8::is_ascii_lowercase) {
            true => Cow::Owned(key.to_ascii_uppercase()),
            false => Cow::Borrowed(key),
        };
        self.0.extend(pairs(text).map(|(key, value)| (upper(key), value)));
    }

    pub fn get(&self, key: &str) -> Option<&'a [u8]> {
        self.0.get(key.as_bytes()).copied()
    }

    /// In no particular order.
    pub fn pairs(&self) -> impl Iterator<Item = Pair<'_>> {
        self.0.iter().map(|(key, value)| (&**key, *value))
    }

    /// The keys that are text, in no particular order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().filter_map(|key| str::from_utf8(key).ok())
    }

    /// The value of `key` from one of its twins.
    pub fn twin(&self, key: &str) -> Option<String> {
        let utf8 =
            self.get(&format!("{UTF8_TWIN}{key}")).map(|text| unescaped(String::from_utf8_lossy(text)).into_owned());
        utf8.or_else(|| from_codes(self.get(&format!("{CODES_TWIN}{key}"))?))
    }

    /// Every value in the file's code page, in no particular order.
    pub fn values(&self) -> impl Iterator<Item = &'a [u8]> {
        self.0.iter().filter(|(key, _)| !key.starts_with(UTF8_TWIN.as_bytes())).map(|(_, value)| *value)
    }

    pub fn is(&self, key: &str, value: &str) -> bool {
        self.get(key).is_some_and(|found| found.eq_ignore_ascii_case(value.as_bytes()))
    }

    pub fn flag(&self, key: &str) -> Option<bool> {
        self.get(key).map(|value| matches!(value.first(), Some(b'T' | b't' | b'1')))
    }

    pub fn number(&self, key: &str) -> Option<f64> {
        number(self.get(key)?)
    }

    pub fn index(&self, key: &str) -> Option<usize> {
        index(self.get(key)?)
    }

    /// A length, in coordinate steps.
    pub fn steps(&self, key: &str) -> Option<f64> {
        steps(self.get(key)?)
    }
}

pub(crate) fn unescaped(value: Cow<str>) -> Cow<str> {
    if value.contains(EQUALS_SIGN) { value.replace(EQUALS_SIGN, "=").into() } else { value }
}

/// Keys, in which `#` stands for a number and `*` for anything.
pub(crate) type Patterns = &'static [&'static str];

pub(crate) fn matches(patterns: Patterns, key: &str) -> bool {
    patterns.iter().any(|pattern| fits(pattern.as_bytes(), key.as_bytes()))
}

/// What follows a `*` is plain text.
fn fits(pattern: &[u8], key: &[u8]) -> bool {
    match (pattern, key) {
        ([b'*', end @ ..], _) => key.ends_with(end),
        ([b'#', pattern @ ..], _) => {
            let digits = key.iter().take_while(|byte| byte.is_ascii_digit()).count();
            digits > 0 && fits(pattern, &key[digits..])
        }
        ([wanted, pattern @ ..], [found, key @ ..]) => wanted == found && fits(pattern, key),
        _ => pattern.is_empty() && key.is_empty(),
    }
}

/// A finite number. Some locales write a decimal comma.
pub(crate) fn number(text: &[u8]) -> Option<f64> {
    let text = str::from_utf8(text).ok()?.trim();
    text.parse().or_else(|_| text.replacen(',', ".", 1).parse()).ok().filter(|number: &f64| number.is_finite())
}

/// A place in a list; `None` for the -1 that stands for none.
pub(crate) fn index(text: &[u8]) -> Option<usize> {
    str::from_utf8(text).ok()?.trim().parse().ok()
}

/// A length with its unit, like `10mil`, in coordinate steps.
pub(crate) fn steps(text: &[u8]) -> Option<f64> {
    let text = text.trim_ascii();
    match text.strip_suffix(b"mil") {
        Some(mils) => Some((number(mils)? * 1e4).round()),
        None => Some(number(text.strip_suffix(b"mm")?)? * 1e6 / NM_PER_STEP),
    }
}

/// Like [`steps`], for what must be a length: a bare number is taken as mils.
pub(crate) fn steps_or_mils(text: &[u8]) -> Option<f64> {
    steps(text).or_else(|| Some((number(text)? * 1e4).round()))
}

/// Text written as its UTF-16 units in decimal: `84,111,112`.
pub(crate) fn from_codes(text: &[u8]) -> Option<String> {
    let units = str::from_utf8(text).ok()?.split(',').filter(|unit| !unit.is_empty());
    Some(String::from_utf16_lossy(&units.map(|unit| unit.trim().parse::<u16>().ok()).collect::<Option<Vec<_>>>()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn records_parse_as_every_release_writes_them() {
        let keys = Keys::parse(b"X=1,5mil|Name=a=b\r|Y=2.54mm|ROTATION= 9.00000000000000E+0001|EMPTY=|JUMPERSV");
        assert_eq!((keys.steps("X"), keys.steps("Y")), (Some(15_000.0), Some(1_000_000.0)));
        assert_eq!((keys.get("NAME"), keys.get("EMPTY")), (Some(&b"a=b"[..]), Some(&b""[..])));
        assert_eq!((keys.number("ROTATION"), keys.get("JUMPERSV")), (Some(90.0), None));
    }

    #[test]
    fn a_key_gives_its_value_in_each_type() {
        let keys = Keys::parse(b"|A=true|B=F|C=1|D=-1|E=inf|F= 7 |G=2mm");
        assert_eq!(["A", "B", "C", "Z"].map(|key| keys.flag(key)), [Some(true), Some(false), Some(true), None]);
        assert_eq!(["F", "D"].map(|key| keys.index(key)), [Some(7), None]);
        assert_eq!(["D", "E"].map(|key| keys.number(key)), [Some(-1.0), None]);
        assert_eq!([keys.is("A", "TRUE"), keys.is("B", "TRUE")], [true, false]);
        assert_eq!([&b"7"[..], b"7mil", b"7in"].map(steps_or_mils), [Some(70_000.0), Some(70_000.0), None]);
        assert_eq!((keys.steps("F"), keys.names().max(), keys.pairs().count()), (None, Some("G"), 7));
    }

    #[test]
    fn a_twin_has_the_value_without_a_code_page() {
        let keys = Keys::parse("|%UTF8%A=µ{}1|UNICODE__A=65".as_bytes());
        assert_eq!((keys.twin("A").as_deref(), Vec::from_iter(keys.values())), (Some("µ=1"), vec![&b"65"[..]]));
        let keys = Keys::parse(b"|UNICODE__A=84, 1071,|UNICODE__B=84,x");
        assert_eq!(["A", "B", "C"].map(|key| keys.twin(key)), [Some("TЯ".to_owned()), None, None]);
    }

    #[test]
    fn a_pattern_fits_a_whole_key() {
        let keys = ["A", "AB", "", "L1X", "L12X", "LX", "L1Y", "M1X", "V.ID", "V9.ID", "V.IDS"];
        let fitting = Vec::from_iter(keys.into_iter().filter(|key| matches(&["A", "L#X", "V*.ID"], key)));
        assert_eq!(fitting, ["A", "L1X", "L12X", "V.ID", "V9.ID"]);
    }
}
