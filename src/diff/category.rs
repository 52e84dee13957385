//! The parts of a design that changes are sorted into.

use std::fmt;
use std::str::FromStr;

use serde::Serialize;

/// A part of the design. The order is that of reports: the most dangerous first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Category {
    /// The net that a pin is on.
    Connection,
    /// Nets: added, removed, renamed, and their properties.
    Net,
    /// Rules, their assignment, pairs, groups and classes.
    Constraint,
    /// The physical layers.
    Stackup,
    /// The design as a whole: its outline, origin and properties.
    Board,
    /// Parts, their values and their footprints.
    Component,
    /// Pads and drills.
    Padstack,
    /// Where parts sit.
    Placement,
    /// Tracks and vias.
    Routing,
    /// Zones, copper shapes, keepouts and regions.
    Area,
    /// Drawings and text.
    Graphic,
}

impl Category {
    /// Every category, the most dangerous first.
    pub const ALL: &[Self] = &[
        Self::Connection,
        Self::Net,
        Self::Constraint,
        Self::Stackup,
        Self::Board,
        Self::Component,
        Self::Padstack,
        Self::Placement,
        Self::Routing,
        Self::Area,
        Self::Graphic,
    ];

    /// The word for it in JSON and on the command line: `connection`.
    pub const fn name(self) -> &'static str {
        self.words().0
    }

    /// The heading of its section in a report: `Connections`.
    pub const fn title(self) -> &'static str {
        self.words().1
    }

    const fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Connection => ("connection", "Connections"),
            Self::Net => ("net", "Nets"),
            Self::Constraint => ("constraint", "Constraints"),
            Self::Stackup => ("stackup", "Stackup"),
            Self::Board => ("board", "Board"),
            Self::Component => ("component", "Components"),
            Self::Padstack => ("padstack", "Padstacks"),
            Self::Placement => ("placement", "Placement"),
            Self::Routing => ("routing", "Routing"),
            Self::Area => ("area", "Areas"),
            Self::Graphic => ("graphic", "Graphics"),
        }
    }
}

impl fmt::Display for Category {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Takes a name or a title, in any letter case.
impl FromStr for Category {
    type Err = ParseCategoryError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let is_text = |word: &str| word.eq_ignore_ascii_case(text.trim());
        let found = Self::ALL.iter().find(|category| is_text(category.name()) || is_text(category.title()));
        found.copied().ok_or(ParseCategoryError(()))
    }
}

/// Text that is not a [`Category`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected one of {}", Category::ALL.iter().map(|category| category.name()).collect::<Vec<_>>().join(", "))]
pub struct ParseCategoryError(());
