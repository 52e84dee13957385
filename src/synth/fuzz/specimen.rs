//! A generated board, and its file in either format.

use fastrand::Rng;

use crate::board::Board;
use crate::synth::allegro::{self, Version};
use crate::synth::design::arbitrary_symbol;
use crate::synth::{Choices, Damaged, Names, arbitrary_board};

/// A CAD tool's family of formats.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// In this version or a later one.
    Allegro(Version),
}

impl Family {
    /// Any.
    pub fn arbitrary(choices: &mut Choices) -> Self {
        Self::Allegro(choices.pick(&Version::ALL))
    }

    /// The oldest version whose content a board must keep to.
    pub(super) fn oldest(self) -> Version {
        match self {
            Self::Allegro(version) => version,
        }
    }

    /// `board`'s file, stored in any of the ways that the format allows.
    pub(super) fn write(self, board: &Board, choices: &mut Choices) -> Vec<u8> {
        match self {
            Self::Allegro(version) => allegro::write(board, &allegro::Options::arbitrary(version, choices)),
        }
    }

    /// `file` with the kind of damage that `kind` counts to, and that kind's name.
    pub(super) fn damage(self, file: &[u8], kind: usize, rng: &mut Rng) -> Option<(String, Damaged)> {
        match self {
            Self::Allegro(_) => {
                let kind = allegro::damage::Damage::ALL[kind % allegro::damage::Damage::ALL.len()];
                Some((format!("{kind:?}"), allegro::damage::apply(file, kind, rng)?))
            }
        }
    }
}

/// A board and a file of it.
pub(super) struct Specimen {
    pub board: Board,
    pub file: Vec<u8>,
}

impl Specimen {
    pub fn board(family: Family, names: Names, choices: &mut Choices) -> Self {
        let board = arbitrary_board(choices, family.oldest(), names);
        Self { file: family.write(&board, choices), board }
    }

    /// Now and then a symbol or a library instead.
    pub fn of_any_kind(family: Family, names: Names, choices: &mut Choices) -> Self {
        if !choices.one_in(8) {
            return Self::board(family, names, choices);
        }
        let board = arbitrary_symbol(choices, family.oldest(), names);
        Self { file: family.write(&board, choices), board }
    }
}

/// The board in a file that must be intact.
#[track_caller]
pub(super) fn read(file: &[u8]) -> Board {
    match crate::read(file, &crate::ReadOptions::default()) {
        Ok(board) => board,
        Err(error) => panic!("an intact file was refused: {error}"),
    }
}
