//! Two boards in, the designer's changes out.
//!
//! `matching` first decides which layer, part, pin, net and padstack of the old board is which of the new one. Each
//! file in `categories` then compares its share of the design through those answers.

mod both;
mod categories;
mod category;
mod change;
mod comparable;
mod context;
mod draft;
#[cfg(feature = "cli")]
mod filter;
mod matching;
#[cfg(feature = "cli")]
pub(crate) mod netlist;
mod notation;
mod precision;
mod roles;
pub(crate) mod strokes;
mod subject;
#[cfg(test)]
mod tests;
mod unexplained;
mod values;
mod violations;
mod weight;
pub(crate) mod words;

use self::both::Both;
#[cfg(feature = "cli")]
pub(crate) use self::categories::variant::paired as paired_variants;
pub use self::category::{Category, ParseCategoryError};
pub use self::change::{Change, ChangeKind, Diff};
pub(crate) use self::change::{Event, Exact, Focus};
use self::context::Context;
#[cfg(feature = "cli")]
pub(crate) use self::filter::Filter;
use self::precision::Precision;
pub(crate) use self::subject::{Aspect, Crowd, Subject};
pub use self::unexplained::Unexplained;
pub(crate) use self::violations::Verdict;
pub use self::violations::Violations;
#[cfg(feature = "cli")]
pub(crate) use self::weight::Weight;
pub(crate) use self::weight::{Mark, Trifle};
use crate::board::{Board, natural_cmp};
use crate::geometry::{Angle, Length, Unit};
use crate::support::arrange::Arrange;

/// How boards are compared and their changes worded.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DiffOptions {
    /// Positions this close are equal. Never less than the coarser board's coordinate step, which alone applies to
    /// widths, sizes and rules.
    pub tolerance: Length,
    /// The unit that changes are worded in; by default the new board's.
    pub unit: Option<Unit>,
    /// Does not look for violations, which takes less time.
    pub skip_drc: bool,
}

/// What changed from `old` to `new`. For a board that was added or deleted, pass [`Board::default`] as the other.
pub fn diff(old: &Board, new: &Board, options: &DiffOptions) -> Diff {
    let (old, new) = (&*comparable::narrowed(old, new), &*comparable::narrowed(new, old));
    let turned = matching::turn::find(Both { old, new }, Precision::new(Both { old, new }, options.tolerance));
    let (turn, old) = turned.as_ref().map_or((Angle::default(), old), |(turn, old)| (*turn, old));
    let context = Context::new(Both { old, new }, turn, options);
    let mut diff = Diff {
        turn,
        shift: context.offsets.old,
        matched_parts: context.parts.iter().filter_map(|part| part.indices.old.zip(part.indices.new)).collect(),
        renamed_nets: context.nets.renamed().collect(),
        matched_layers: context.layers.pairing.pair_indices().map(|pair| (pair.old, pair.new)).collect(),
        unit: context.unit,
        copper_layers: new.layers.len(),
        ..Diff::default()
    };
    categories::compare(&context, &mut diff);
    unexplained::compare(&context, &mut diff);
    diff.violations =
        if options.skip_drc { Violations::skipped() } else { violations::compare(context.boards, &diff, context.unit) };
    diff.notes.extend(comparable::note(context.boards));
    // Stable, so that what ties keeps the order that its category gave it: layers from the top.
    diff.changes.arrange_by(|a, b| {
        a.category.cmp(&b.category).then_with(|| match a.category {
            Category::Stackup => std::cmp::Ordering::Equal,
            _ => natural_cmp(&a.subject, &b.subject).then_with(|| a.subject_type.cmp(&b.subject_type)),
        })
    });
    diff
}
