//! One breach of a board's rules.

use std::cmp::{Ordering, Reverse};

use crate::board::{Culprit, Name, natural_cmp};
use crate::finding::{Code, Severity};
use crate::geometry::{Length, Point};
use crate::support::arrange::Arrange;

/// An open, a short or another breach of the board's rules. Its texts quote the board, control characters and all.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Violation {
    /// What kind of violation it is: `open`, `short`, `clearance`, `width` and so on.
    pub code: Code,
    /// How much it matters while it is not waived.
    pub severity: Severity,
    /// One line that names the objects and the values. It repeats neither the code, the layer nor the position.
    pub message: String,
    /// The CAD tool left a marker for it. That marker is as of the tool's last check.
    pub stored: bool,
    /// brdcheck worked it out from the design.
    pub computed: bool,
    /// The designer accepted it in the CAD tool.
    pub waived: bool,
    /// The nets that take part, in natural order.
    pub nets: Vec<Name>,
    /// The layer's name, where the violation is on one.
    pub layer: Option<Name>,
    /// Where to look.
    pub position: Option<Point>,
    /// The gap or width that was found.
    pub actual: Option<Length>,
    /// The limit that it breaks.
    pub required: Option<Length>,
    /// What takes part. Of an open that was computed, the pins that are cut off.
    pub(crate) objects: Vec<Culprit>,
    /// The ends of the gap or of the missing connection.
    pub(crate) gap: Option<[Point; 2]>,
    /// The rule or the constraint set that gives the limit.
    pub(crate) rule: Option<Name>,
    /// What the designer wrote when waiving it.
    pub(crate) comment: Option<Name>,
}

impl Violation {
    /// A live violation among `objects`, whose nets it takes.
    pub(crate) fn computed(code: Code, message: String, objects: Vec<Culprit>) -> Self {
        let mut nets: Vec<_> = objects.iter().filter_map(|object| object.net.clone()).collect();
        nets.arrange_by(|a, b| natural_cmp(a, b));
        nets.dedup();
        Self {
            code,
            severity: code.severity(),
            message,
            stored: false,
            computed: true,
            waived: false,
            nets,
            layer: None,
            position: None,
            actual: None,
            required: None,
            objects,
            gap: None,
            rule: None,
            comment: None,
        }
    }

    /// Whether it makes the board fail.
    pub fn is_error(&self) -> bool {
        !self.waived && self.severity == Severity::Error
    }

    /// Tells it from the board's other violations, and stays the same while its objects keep their names and its
    /// place. It depends neither on the wording nor on the unit.
    pub fn key(&self) -> String {
        let mut names: Vec<_> =
            self.objects.iter().map(|object| format!("{}:{}", object.kind.label(), object.full_name())).collect();
        names.arrange();
        let place = self.position.map(|at| format!("{},{}", at.x.nm() / 1000, at.y.nm() / 1000));
        let [layer, rule] = [&self.layer, &self.rule].map(|name| name.as_deref().unwrap_or_default());
        [self.code.name(), rule, layer, &self.nets.join(","), &names.join(","), &place.unwrap_or_default()].join("|")
    }

    /// The order of reports.
    pub(crate) fn order(&self, other: &Self) -> Ordering {
        let rank = |it: &Self| (it.waived, Reverse(it.severity), it.code.drc_rank());
        let by_nets = || {
            let mut orders = self.nets.iter().zip(&other.nets).map(|(a, b)| natural_cmp(a, b));
            orders.find(|order| order.is_ne()).unwrap_or(self.nets.len().cmp(&other.nets.len()))
        };
        let by_place = || (&self.layer, self.position).cmp(&(&other.layer, other.position));
        rank(self)
            .cmp(&rank(other))
            .then_with(by_nets)
            .then_with(by_place)
            .then_with(|| self.message.cmp(&other.message))
    }
}
