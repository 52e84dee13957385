//! Properties of the design rule check. The first byte of a recipe chooses one.

mod distances;
mod invariance;
mod layout;
mod markers;
mod rules;
mod scopes;

use crate::board::Board;
use crate::drc::{Drc, DrcOptions};
use crate::synth::Choices;

type Property = fn(&mut Choices);

/// Those that take a recipe for a board. The byte after the last of them chooses raw text as a scope.
const PROPERTIES: [Property; 8] = [
    invariance::shifted,
    invariance::turned,
    invariance::renumbered,
    invariance::reversed,
    invariance::with_every_pair_compared,
    invariance::cut_short,
    distances::agree_with_a_plain_model,
    scopes::agree_with_a_plain_model,
];

/// The answer for a small, crowded board depends on the design alone, and its parts agree with plain models.
pub fn drc(input: &[u8]) {
    let Some((&first, rest)) = input.split_first() else { return };
    match PROPERTIES.get(usize::from(first) % (PROPERTIES.len() + 1)) {
        Some(property) => property(&mut Choices::new(rest)),
        None => scopes::any_text_is_a_scope(rest),
    }
}

fn check(board: &Board) -> Drc {
    crate::drc::drc(board, &DrcOptions::default())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{RngSeed, TestRunner};

    use super::*;
    use crate::synth::recipe;

    /// Seeded, so that every run tries the same recipes. `PROPTEST_CASES` asks for more of them.
    fn holds(property: Property) {
        let config = ProptestConfig::default();
        let cases = if std::env::var_os("PROPTEST_CASES").is_some() { config.cases } else { 60 };
        let config = ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..config };
        // A smaller seed is no simpler board, so there is nothing to shrink.
        let outcome = TestRunner::new(config).run(&any::<u64>().no_shrink(), |seed| {
            property(&mut Choices::new(&recipe(seed)));
            Ok(())
        });
        outcome.unwrap_or_else(|failure| panic!("{failure}"));
    }

    #[test]
    fn violations_move_along_with_a_shifted_board() {
        holds(invariance::shifted);
    }

    #[test]
    fn violations_turn_with_the_board() {
        holds(invariance::turned);
    }

    #[test]
    fn renumbering_changes_only_names() {
        holds(invariance::renumbered);
    }

    #[test]
    fn the_order_of_the_objects_does_not_matter() {
        holds(invariance::reversed);
    }

    #[test]
    fn the_index_loses_no_violation() {
        holds(invariance::with_every_pair_compared);
    }

    #[test]
    fn a_check_that_is_cut_short_invents_nothing() {
        holds(invariance::cut_short);
    }

    #[test]
    fn gaps_are_those_of_comparing_every_two_edges() {
        holds(distances::agree_with_a_plain_model);
    }

    #[test]
    fn scopes_hold_what_their_words_say() {
        holds(scopes::agree_with_a_plain_model);
    }

    #[test]
    fn any_text_is_a_scope() {
        holds(|choices| {
            let words = (0..choices.int(1..=3)).map(|_| choices.int(0x80..=u8::MAX));
            drc(&Vec::from_iter([PROPERTIES.len() as u8].into_iter().chain(words)));
        });
    }
}
