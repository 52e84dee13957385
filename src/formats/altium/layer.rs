//! Altium's three ways to name a layer: a byte, a 32-bit identifier, and a word like `MID2`.

/// The byte's numbering, in which mechanical layers past the sixteenth follow on at the end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct LayerId(pub u32);

const WORDS: [(LayerId, &str); 12] = [
    (LayerId::TOP, "TOP"),
    (LayerId::BOTTOM, "BOTTOM"),
    (LayerId::TOP_OVERLAY, "TOPOVERLAY"),
    (LayerId::BOTTOM_OVERLAY, "BOTTOMOVERLAY"),
    (LayerId::TOP_PASTE, "TOPPASTE"),
    (LayerId::BOTTOM_PASTE, "BOTTOMPASTE"),
    (LayerId::TOP_SOLDER, "TOPSOLDER"),
    (LayerId::BOTTOM_SOLDER, "BOTTOMSOLDER"),
    (LayerId(55), "DRILLGUIDE"),
    (LayerId::KEEPOUT, "KEEPOUT"),
    (LayerId(73), "DRILLDRAWING"),
    (LayerId::MULTI, "MULTILAYER"),
];

/// The families of numbered layers: their word, the identifier before their first, and how many there are.
const MID: (&str, u32, u32) = ("MID", 1, 30);
const PLANE: (&str, u32, u32) = ("PLANE", 38, 16);
const MECHANICAL: (&str, u32, u32) = ("MECHANICAL", 56, 16);
const MORE_MECHANICAL: (&str, u32, u32) = ("MECHANICAL", 256, 0xFFFF);

impl LayerId {
    pub const TOP: Self = Self(1);
    pub const BOTTOM: Self = Self(32);
    pub const TOP_OVERLAY: Self = Self(33);
    pub const BOTTOM_OVERLAY: Self = Self(34);
    pub const TOP_PASTE: Self = Self(35);
    pub const BOTTOM_PASTE: Self = Self(36);
    pub const TOP_SOLDER: Self = Self(37);
    pub const BOTTOM_SOLDER: Self = Self(38);
    pub const KEEPOUT: Self = Self(56);
    pub const MULTI: Self = Self(74);

    fn nth((_, base, count): (&str, u32, u32), number: u32) -> Option<Self> {
        (1..=count).contains(&number).then(|| Self(base + number))
    }

    fn number_in(self, (_, base, count): (&str, u32, u32)) -> Option<u32> {
        self.0.checked_sub(base).filter(|number| (1..=count).contains(number))
    }

    pub fn mechanical(number: u32) -> Option<Self> {
        Self::nth(MECHANICAL, number).or(Self::nth(MORE_MECHANICAL, number))
    }

    pub fn mechanical_number(self) -> Option<u32> {
        self.number_in(MECHANICAL).or(self.number_in(MORE_MECHANICAL))
    }

    pub fn plane_number(self) -> Option<u32> {
        self.number_in(PLANE)
    }

    pub fn is_signal(self) -> bool {
        (Self::TOP..=Self::BOTTOM).contains(&self)
    }

    pub fn is_copper(self) -> bool {
        self.is_signal() || self.plane_number().is_some()
    }

    /// From the 32-bit identifier: a family in the upper half, a number in the lower. Dielectrics have no other name.
    pub fn from_wide(id: u32) -> Option<Self> {
        match (id >> 16, id & 0xFFFF) {
            (0x100, 0xFFFF) => Some(Self::BOTTOM),
            (0x100, number @ 1..32) => Some(Self(number)),
            (0x101, number) => Self::nth(PLANE, number),
            (0x102, number) => Self::mechanical(number),
            (0x103, number @ 6..=11) => Some(Self(Self::TOP_OVERLAY.0 + number - 6)),
            _ => None,
        }
    }

    pub fn from_word(word: &[u8]) -> Option<Self> {
        let word = str::from_utf8(word).ok()?.trim();
        let numbered = |family: (&str, u32, u32)| Self::nth(family, word.strip_prefix(family.0)?.parse().ok()?);
        let named = WORDS.iter().find(|(_, name)| name.eq_ignore_ascii_case(word)).map(|&(id, _)| id);
        named.or_else(|| [MID, PLANE, MECHANICAL, MORE_MECHANICAL].into_iter().find_map(numbered))
    }

    pub fn word(self) -> String {
        let numbered = |family: (&str, u32, u32)| Some(format!("{}{}", family.0, self.number_in(family)?));
        let named = WORDS.iter().find(|&&(id, _)| id == self).map(|&(_, name)| name.to_owned());
        named
            .or_else(|| [MID, PLANE, MECHANICAL, MORE_MECHANICAL].into_iter().find_map(numbered))
            .unwrap_or_else(|| format!("LAYER{}", self.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_and_identifiers_agree() {
        for (word, wide) in [
            ("MID2", 0x0100_0003),
            ("BOTTOM", 0x0100_FFFF),
            ("PLANE1", 0x0101_0001),
            ("MECHANICAL16", 0x0102_0010),
            ("MECHANICAL24", 0x0102_0018),
            ("TOPSOLDER", 0x0103_000A),
        ] {
            assert_eq!(LayerId::from_word(word.as_bytes()), LayerId::from_wide(wide));
            assert_eq!(LayerId::from_wide(wide).map(LayerId::word).as_deref(), Some(word));
        }
    }

    #[test]
    fn each_family_has_its_bounds() {
        let ids = |test: fn(LayerId) -> bool| Vec::from_iter((0..258).filter(|&id| test(LayerId(id))));
        assert_eq!(ids(LayerId::is_signal), Vec::from_iter(1..=32));
        assert_eq!(ids(LayerId::is_copper), Vec::from_iter((1..=32).chain(39..=54)));
        assert_eq!(ids(|id| id.mechanical_number().is_some()), Vec::from_iter((57..=72).chain([257])));
        assert_eq!((LayerId(41).plane_number(), LayerId(59).mechanical_number()), (Some(3), Some(3)));
        let wide = [0x100_0000, 0x100_0020, 0x101_0011, 0x103_0005, 0x103_000C];
        assert_eq!(wide.map(LayerId::from_wide), [None; 5]);
        assert_eq!(LayerId(75).word(), "LAYER75");
    }
}
