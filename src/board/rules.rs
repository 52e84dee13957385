//! Design rules, the groups that they are assigned to, and properties.

use std::collections::BTreeMap;
use std::fmt;

use foldhash::HashMap;
use serde::Serialize;

use super::Name;
use crate::geometry::{Length, Unit};

/// Named values, without bookkeeping. A property that has no known name goes by its number.
pub(crate) type Properties = BTreeMap<Name, Value>;

/// Whether this is the name of a property that has only a number, as in `0x1A9` or `0x1A9 on TOP`.
pub(crate) fn is_numbered(name: &str) -> bool {
    name.split(' ')
        .next()
        .and_then(|word| word.strip_prefix("0x"))
        .is_some_and(|code| u32::from_str_radix(code, 16).is_ok())
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Value {
    #[serde(rename = "nm")]
    Length(Length),
    Integer(i64),
    /// Always finite.
    Number(f64),
    Flag(bool),
    Text(Name),
    /// Order matters, as in a via list.
    List(Vec<Name>),
}

impl Value {
    pub const fn length(&self) -> Option<Length> {
        if let Self::Length(length) = self { Some(*length) } else { None }
    }

    pub fn show(&self, unit: Unit) -> String {
        match self {
            Self::Length(length) => length.show(unit),
            Self::Integer(integer) => integer.to_string(),
            Self::Number(number) => number.to_string(),
            Self::Flag(flag) => if *flag { "yes" } else { "no" }.to_owned(),
            Self::Text(text) => text.to_string(),
            Self::List(names) => names.join(", "),
        }
    }
}

/// A named bundle of rules: a constraint set, or one scoped rule whose scope and priority are among its values.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct RuleSet {
    /// In the tool's words: `physical`, `spacing`, `same-net spacing`, `electrical`, `Clearance`.
    pub kind: Name,
    /// Unique within its kind.
    pub name: Name,
    pub rules: Vec<Rule>,
}

impl RuleSet {
    /// The kind of set that says how zones are poured. A board has it only while it has a zone.
    pub const POUR_SETTINGS: &str = "dynamic shape";

    pub fn values(&self) -> RuleValues<'_> {
        RuleValues(self.rules.iter().map(|rule| ((&*rule.name, rule.layer.as_deref()), rule)).collect())
    }
}

/// A set's rules by name and layer.
pub(crate) struct RuleValues<'a>(HashMap<(&'a str, Option<&'a str>), &'a Rule>);

impl<'a> RuleValues<'a> {
    pub fn entry(&self, name: &str, layer: Option<&str>) -> Option<(&'a Name, &'a Value)> {
        let rules: &HashMap<(&str, Option<&str>), &'a Rule> = &self.0;
        rules.get(&(name, layer)).map(|rule| (&rule.name, &rule.value))
    }

    pub fn get(&self, name: &str, layer: Option<&str>) -> Option<&'a Value> {
        self.entry(name, layer).map(|(_, value)| value)
    }

    pub fn length(&self, name: &str, layer: Option<&str>) -> Option<Length> {
        self.get(name, layer)?.length()
    }

    /// Those on a layer whose names start like this, in no particular order.
    pub fn lengths_that_start(&self, start: &str, layer: &str) -> impl Iterator<Item = Length> {
        let rules = self.0.iter().filter(move |((name, on), _)| *on == Some(layer) && name.starts_with(start));
        rules.filter_map(|(_, rule)| rule.value.length())
    }

    pub fn text(&self, name: &str) -> Option<&'a str> {
        if let Value::Text(text) = self.get(name, None)? { Some(text) } else { None }
    }

    pub fn is_set(&self, name: &str) -> bool {
        self.get(name, None) == Some(&Value::Flag(true))
    }

    /// Of an Altium clearance rule: the cell of its matrix for two kinds of object, like `Track` and `Via`.
    pub fn clearance(&self, [a, b]: [&str; 2]) -> Option<Length> {
        let cell = |a, b| self.length(&format!("{a} to {b} override"), None);
        cell(a, b).or_else(|| cell(b, a)).or_else(|| self.length("minimum clearance", None))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Rule {
    /// In the tool's words: `MIN_LINE_WIDTH`. Unique within its set and layer.
    pub name: Name,
    /// The copper layer's name; `None` where the rule is not per layer.
    pub layer: Option<Name>,
    pub value: Value,
}

/// The rules given directly to a net, a group or the whole design. Nothing inherited is copied in.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Constraints {
    /// The assigned rule set of each kind. The design's own entry names the default of every kind that has one.
    pub sets: BTreeMap<Name, Name>,
    /// Single rules that win over the sets.
    pub overrides: Properties,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Group {
    pub kind: GroupKind,
    pub name: Name,
    /// Sorted.
    pub members: Vec<Member>,
    pub constraints: Constraints,
    pub properties: Properties,
}

impl Group {
    /// An Altium pair has this property unless its positive net sorts after its negative one, as _P does after _N.
    pub const POSITIVE_NET: &str = "positive net";

    /// The positive and the negative net of an Altium pair.
    pub fn polarity(&self) -> Option<[&Name; 2]> {
        let (GroupKind::DifferentialPair, [Member::Net(a), Member::Net(b)]) = (self.kind, &self.members[..]) else {
            return None;
        };
        let (first, last) = (a.min(b), a.max(b));
        Some(if self.properties.contains_key(Self::POSITIVE_NET) { [first, last] } else { [last, first] })
    }
}

/// In order of precedence: a net takes a rule from the first of its groups that gives one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum GroupKind {
    Xnet,
    DifferentialPair,
    Bus,
    NetGroup,
    NetClass,
    MatchGroup,
    Region,
    ComponentClass,
    PadClass,
    PairClass,
    /// A class of anything else that rules can be scoped to.
    OtherClass,
}

impl GroupKind {
    pub const fn label(self) -> &'static str {
        match self {
            Self::Xnet => "Xnet",
            Self::DifferentialPair => "differential pair",
            Self::Bus => "bus",
            Self::NetGroup => "net group",
            Self::NetClass => "net class",
            Self::MatchGroup => "match group",
            Self::Region => "region",
            Self::ComponentClass => "component class",
            Self::PadClass => "pad class",
            Self::PairClass => "pair class",
            Self::OtherClass => "class",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Member {
    Net(Name),
    Group { kind: GroupKind, name: Name },
    Component(Name),
    Pin { refdes: Name, pin: Name },
    Other(Name),
}

impl fmt::Display for Member {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Net(name) | Self::Component(name) | Self::Other(name) => f.write_str(name),
            Self::Group { kind, name } => write!(f, "{} {name}", kind.label()),
            Self::Pin { refdes, pin } => write!(f, "{refdes}.{pin}"),
        }
    }
}
