//! Lengths, angles and the units that people write them in.

use std::fmt;
use std::ops::{Add, Neg, Sub};
use std::str::FromStr;

use serde::{Serialize, Serializer};

/// A length or coordinate in whole nanometres. Parses from text with a unit, like `0.1mm` or `5 mil`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
pub struct Length(pub(crate) i64);

impl Length {
    pub(crate) const ZERO: Self = Self(0);

    /// About a kilometre. Readers clamp to it, so that sums of lengths from a hostile file cannot overflow.
    const LIMIT: f64 = (1u64 << 40) as f64;

    /// A length of `nm` nanometres.
    pub const fn from_nm(nm: i64) -> Self {
        Self(nm)
    }

    /// The length in nanometres.
    pub const fn nm(self) -> i64 {
        self.0
    }

    /// The nearest whole nanometre; zero for NaN.
    pub(crate) fn round(nm: f64) -> Self {
        let nm = nm.clamp(-Self::LIMIT, Self::LIMIT);
        Self((nm + 0.5f64.copysign(nm)) as i64)
    }

    pub(crate) fn abs(self) -> Self {
        Self(self.0.saturating_abs())
    }

    /// The bare number in `unit`, to about 10 nm and without trailing zeros.
    pub(crate) fn number_in(self, unit: Unit) -> String {
        let text = format!("{:.*}", unit.decimals(), self.0 as f64 / unit.nm());
        match text.trim_end_matches('0').trim_end_matches('.') {
            "-0" => "0".to_owned(),
            trimmed => trimmed.to_owned(),
        }
    }

    /// The number with its unit: `0.127 mm`.
    pub(crate) fn show(self, unit: Unit) -> String {
        format!("{} {unit}", self.number_in(unit))
    }
}

impl Add for Length {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl Sub for Length {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }
}

impl Neg for Length {
    type Output = Self;

    fn neg(self) -> Self {
        Self(self.0.saturating_neg())
    }
}

impl FromStr for Length {
    type Err = ParseUnitError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.trim();
        let number = text.trim_end_matches(char::is_alphabetic);
        let (value, unit) = (number.trim().parse::<f64>(), text[number.len()..].parse::<Unit>());
        match (value, unit) {
            (Ok(value), Ok(unit)) if value.is_finite() => Ok(Self::round(value * unit.nm())),
            _ => Err(ParseUnitError("expected a number and a unit, like 0.1mm, 5mil or 20um")),
        }
    }
}

/// A unit of length that a design can be drawn in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize)]
#[non_exhaustive]
pub enum Unit {
    /// A thousandth of an inch.
    #[serde(rename = "mil")]
    Mil,
    /// 25.4 mm.
    #[serde(rename = "in")]
    Inch,
    /// `mm`
    #[default]
    #[serde(rename = "mm")]
    Millimetre,
    /// `cm`
    #[serde(rename = "cm")]
    Centimetre,
    /// `um`
    #[serde(rename = "um")]
    Micrometre,
}

impl Unit {
    /// Nanometres in one of this unit.
    pub(crate) const fn nm(self) -> f64 {
        match self {
            Self::Mil => 25_400.0,
            Self::Inch => 25_400_000.0,
            Self::Millimetre => 1_000_000.0,
            Self::Centimetre => 10_000_000.0,
            Self::Micrometre => 1_000.0,
        }
    }

    const fn decimals(self) -> usize {
        match self {
            Self::Micrometre => 2,
            Self::Mil => 3,
            Self::Millimetre => 5,
            Self::Inch | Self::Centimetre => 6,
        }
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Mil => "mil",
            Self::Inch => "in",
            Self::Millimetre => "mm",
            Self::Centimetre => "cm",
            Self::Micrometre => "µm",
        })
    }
}

impl FromStr for Unit {
    type Err = ParseUnitError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.trim().to_lowercase().as_str() {
            "mil" | "mils" | "thou" => Ok(Self::Mil),
            "in" | "inch" | "inches" => Ok(Self::Inch),
            "mm" => Ok(Self::Millimetre),
            "cm" => Ok(Self::Centimetre),
            // The micro sign and the Greek letter look alike; keyboards produce either.
            "um" | "\u{b5}m" | "\u{3bc}m" | "micron" | "microns" => Ok(Self::Micrometre),
            _ => Err(ParseUnitError("expected mil, in, mm, cm or um")),
        }
    }
}

/// Text that is not a [`Length`] or a [`Unit`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ParseUnitError(&'static str);

/// A counter-clockwise rotation, kept in millidegrees from 0 up to a full turn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Angle(i32);

impl Angle {
    pub(crate) const fn from_millidegrees(millidegrees: i64) -> Self {
        Self(millidegrees.rem_euclid(360_000) as i32)
    }

    pub(crate) fn from_degrees(degrees: f64) -> Self {
        Self::from_millidegrees((degrees * 1000.0).round() as i64)
    }

    pub(crate) const fn millidegrees(self) -> i64 {
        self.0 as i64
    }

    /// The angle in degrees: at least 0 and less than 360.
    pub fn degrees(self) -> f64 {
        f64::from(self.0) / 1000.0
    }

    /// Exact for right angles, so that they move no point off its grid.
    pub(crate) fn sin_cos(self) -> (f64, f64) {
        match self.0 {
            0 => (0.0, 1.0),
            90_000 => (1.0, 0.0),
            180_000 => (0.0, -1.0),
            270_000 => (-1.0, 0.0),
            _ => self.degrees().to_radians().sin_cos(),
        }
    }
}

impl Add for Angle {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::from_millidegrees(self.millidegrees() + other.millidegrees())
    }
}

impl Neg for Angle {
    type Output = Self;

    fn neg(self) -> Self {
        Self::from_millidegrees(-self.millidegrees())
    }
}

impl fmt::Display for Angle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}°", self.degrees())
    }
}

impl Serialize for Angle {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_f64(self.degrees())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lengths_parse_as_people_type_them() {
        for text in ["0.127mm", " 5 MIL ", "127µm", "127 μm", "0.005in", "1.27e-1mm"] {
            assert_eq!(text.parse(), Ok(Length(127_000)), "{text}");
        }
        for text in ["5", "mm", "5 furlongs", "0,1mm", "1e999mm", ""] {
            assert!(text.parse::<Length>().is_err(), "{text}");
        }
    }

    #[test]
    fn lengths_show_without_noise() {
        assert_eq!(Length(127_000).show(Unit::Mil), "5 mil");
        assert_eq!(Length(10_000_000).show(Unit::Millimetre), "10 mm");
        assert_eq!(Length(-1).show(Unit::Millimetre), "0 mm");
    }

    #[test]
    fn each_unit_has_its_size_its_name_and_its_digits() {
        use Unit::*;
        for (unit, nm, shown) in [
            (Mil, 25_400, "486.05 mil"),
            (Inch, 25_400_000, "0.48605 in"),
            (Millimetre, 1_000_000, "12.34568 mm"),
            (Centimetre, 10_000_000, "1.234568 cm"),
            (Micrometre, 1_000, "12345.68 µm"),
        ] {
            assert_eq!(format!("1{unit}").parse().map(Length::nm), Ok(nm));
            assert_eq!(Length(12_345_678).show(unit), shown);
        }
        assert_eq!(Length(25).show(Mil), "0.001 mil");
    }

    #[test]
    fn lengths_round_away_from_zero_and_stop_at_a_kilometre() {
        assert_eq!([2.49, 2.5, -2.49, -2.5, f64::NAN].map(|nm| Length::round(nm).0), [2, 3, -2, -3, 0]);
        assert_eq!([1e300, -1e300].map(|nm| Length::round(nm).0), [1 << 40, -1 << 40]);
    }

    #[test]
    fn sums_of_lengths_saturate() {
        let (a, b, most, least) = (Length(7), Length(-3), Length(i64::MAX), Length(i64::MIN));
        assert_eq!([a + b, a - b, -a, b.abs()], [4, 10, -7, 3].map(Length::from_nm));
        assert_eq!([most + a, most - b, -least, least.abs()], [most; 4]);
    }

    #[test]
    fn angles_stay_within_one_turn() {
        let (a, b) = (Angle::from_degrees(-89.9996), Angle::from_degrees(100.5));
        assert_eq!([a, b, a + b, -b].map(Angle::millidegrees), [270_000, 100_500, 10_500, 259_500]);
        assert_eq!((b.to_string(), serde_json::to_string(&b).unwrap()), ("100.5°".into(), "100.5".into()));
    }

    #[test]
    fn right_angles_have_exact_sines() {
        let found = [0.0, 90.0, 180.0, 270.0].map(|degrees| Angle::from_degrees(degrees).sin_cos());
        assert_eq!(found, [(0.0, 1.0), (1.0, 0.0), (0.0, -1.0), (-1.0, 0.0)]);
    }
}
