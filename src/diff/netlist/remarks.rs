//! Says what a comparison with a netlist left out.

use crate::board::{Dialect, natural_cmp};
use crate::diff::words::{SHORT_LIST, count, list};
use crate::support::arrange::Arrange;

pub(super) struct Remarks {
    dialect: Dialect,
    /// Of the other side, if that is a netlist too.
    other: Option<Dialect>,
    pub has_positions: bool,
    /// Parts of the board that the netlist need not have.
    pub parts: Vec<String>,
    /// Pins that join nothing on either side, and that the two list differently.
    pub unconnected: Vec<String>,
    pub power: Vec<String>,
    pub ambiguous_nets: Vec<String>,
}

impl Remarks {
    pub fn new(dialect: Dialect, other: Option<Dialect>) -> Self {
        let (parts, unconnected, power, ambiguous_nets) = Default::default();
        Self { dialect, other, has_positions: false, parts, unconnected, power, ambiguous_nets }
    }

    pub fn is_of_a_board(&self) -> bool {
        self.other.is_none()
    }

    /// Cadence keeps the power pins that a symbol does not show in another file, `pstchip.dat`.
    pub fn may_hide_power_pins(&self) -> bool {
        self.dialect == Dialect::Cadence && self.other != Some(Dialect::Cadence)
    }

    pub fn notes(self) -> Vec<String> {
        let scope = match (self.dialect, self.other) {
            (Dialect::Protel, None | Some(Dialect::Protel)) => "parts, values, footprint names and connections",
            _ if self.has_positions => "parts, connections and the positions of pads",
            _ => "parts and connections",
        };
        let subject = if self.is_of_a_board() { format!("the {}", self.dialect.label()) } else { "netlists".into() };
        let mut notes = vec![format!(
            "Only {scope} were compared with {subject}. Left out: copper, rules, and everything else about a board."
        )];
        if self.dialect == Dialect::Ipc356 && self.is_of_a_board() && !self.has_positions {
            notes.push(
                "Left out: positions, since no shift of the netlist puts most pads where the board has them.".into(),
            );
        }
        let lists = [
            (self.parts, "part", "missing from one side, and unconnected or unplaced on the other"),
            (self.unconnected, "pin", "joined to no other pin on either side"),
            (self.power, "power pin", "that pstxnet.dat does not list, as a symbol can hide them"),
            (self.ambiguous_nets, "net name", "so shortened that several nets share one"),
        ];
        for (mut names, noun, why) in lists.into_iter().filter(|(names, ..)| !names.is_empty()) {
            names.arrange_by(|a, b| natural_cmp(a, b));
            names.dedup();
            notes.push(format!("Left out: {} {why}: {}.", count(names.len(), noun), list(&names, SHORT_LIST)));
        }
        notes
    }
}
