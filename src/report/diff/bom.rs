//! Sums up how the bill of materials changed.

use std::cmp::Reverse;

use indexmap::IndexMap;

use crate::board::{Article, Board, Variant};
use crate::diff::words::{count, list};
use crate::diff::{Category, paired_variants};
use crate::report::Comparison;
use crate::support::arrange::Arrange;

/// How many articles and variants are named before the rest are counted.
const SHOWN: usize = 4;

/// `40 → 42 parts: +3 10k R0402, −1 4k7 R0402`, and a line for each variant that changed otherwise. Not yet escaped.
pub(crate) fn bom_lines(comparison: &Comparison) -> Vec<String> {
    let Comparison { old, new, diff, .. } = comparison;
    // It speaks of all parts, so it has no place in a report on some changes.
    if comparison.filtered_out > 0 || !diff.changes.iter().any(|change| change.category == Category::Component) {
        return Vec::new();
    }
    if !old.has_bom() || !new.has_bom() {
        return Vec::new();
    }
    let base = Balance::new([(old, None), (new, None)]);
    let variants = paired_variants(&old.variants, &new.variants).into_iter().filter_map(|[before, after]| {
        let balance = Balance::new([(old, before), (new, Some(after?))]);
        (balance.steps != base.steps).then(|| Some(format!("in variant {}, {}", after?.name, balance.words())))?
    });
    let base = (!base.steps.is_empty()).then(|| base.words());
    base.into_iter().chain(variants.take(SHOWN)).collect()
}

struct Balance {
    parts: [usize; 2],
    /// How many more are needed of each article, the largest change first.
    steps: Vec<(isize, String)>,
}

impl Balance {
    fn new(sides: [(&Board, Option<&Variant>); 2]) -> Self {
        let (mut articles, mut parts) = (IndexMap::new(), [0; 2]);
        for (side, (board, variant)) in sides.into_iter().enumerate() {
            for (_, article) in board.fitted(variant) {
                // A renamed library symbol, or the same board in another tool, buys nothing else.
                let key = (name(&article), article.part_number.clone(), article.tolerance.clone());
                *articles.entry(key).or_insert(0) += [-1, 1][side];
                parts[side] += 1;
            }
        }
        articles.retain(|_, step| *step != 0);
        let mut namesakes = IndexMap::<_, usize>::new();
        articles.keys().for_each(|(name, ..)| *namesakes.entry(name).or_default() += 1);
        let steps = articles.iter().map(|((name, part_number, tolerance), &step)| {
            let more = if namesakes[name] > 1 { [&**tolerance, part_number] } else { [""; 2] };
            (step, spaced([name, more[0], more[1]]))
        });
        let mut steps: Vec<(isize, _)> = steps.collect();
        steps.arrange_by_key(|&(step, _)| Reverse(step.abs()));
        Self { parts, steps }
    }

    fn words(&self) -> String {
        let [old, new] = self.parts;
        let total = if old == new { count(new, "part") } else { format!("{old} → {}", count(new, "part")) };
        let step =
            |(step, name): &(isize, String)| format!("{}{} × {name}", if *step < 0 { '−' } else { '+' }, step.abs());
        if self.steps.is_empty() {
            format!("{total}, as before")
        } else {
            format!("{total}: {}", list(self.steps.iter().map(step), SHOWN))
        }
    }
}

fn name(article: &Article) -> String {
    let value = if article.value.is_empty() { &article.device } else { &article.value };
    spaced([value, &article.footprint.to_uppercase()])
}

fn spaced<const N: usize>(words: [&str; N]) -> String {
    words.into_iter().filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}
