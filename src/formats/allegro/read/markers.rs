//! DRC markers, live and waived.

use foldhash::HashMap;

use super::fields::CHILDREN;
use super::{Reader, look_up};
use crate::board::{
    AreaKind, Board, Culprit, CulpritKind, GroupKind, Inheritance, Layer, LayerRole, Marker, MarkerKind, Name, Net,
    RuleValues, Value,
};
use crate::formats::allegro::block::Block;
use crate::formats::allegro::codes::layer::AREA_CLASSES;
use crate::formats::allegro::codes::marker::{COMMENT, OVERLAP, OVERRIDE_BASE, RULES, VALUE_KIND_SHIFT};
use crate::formats::allegro::codes::property::kind;
use crate::formats::allegro::codes::rule;
use crate::formats::allegro::header::List;
use crate::formats::allegro::layout::{Tag, Word};
use crate::geometry::Length;
use crate::support::arrange::Arrange;

/// From a void's segment to its shape, there are this many owners.
const OWNERS_OF_A_SEGMENT: usize = 2;

impl Reader<'_> {
    /// `board` has its nets, groups and rules.
    pub(super) fn markers(&self, board: &Board) -> Vec<Marker> {
        let listed = |list| self.database.list(list, &[Tag::DRC_MARKER]).filter(|block| !is_blank(block));
        let waived = listed(List::WaivedDrcMarkers).map(|block| (block, Some(self.comment(&block))));
        let mut rules = None;
        let marker =
            |(block, waiver)| Marker { waiver, ..self.marker(&block, rules.get_or_insert_with(|| Rules::new(board))) };
        let mut markers: Vec<_> =
            listed(List::DrcMarkers).map(|block| (block, None)).chain(waived).map(marker).collect();
        markers.arrange_by(Marker::order);
        markers
    }

    fn comment(&self, marker: &Block<'_>) -> Name {
        let mut fields = self.database.ring(marker, Word::Fields, CHILDREN);
        let comment = fields.find(|field| field.tag() == Tag::FIELD && field.code() == COMMENT);
        comment.map(|field| self.database.text(field.tail())).unwrap_or_default()
    }

    fn marker(&self, block: &Block<'_>, rules: &Rules) -> Marker {
        let violators = [Word::StartItem, Word::EndItem].map(|word| self.violator(block.word(word)));
        let objects: Vec<_> = violators.iter().flatten().filter_map(|violator| self.culprit(violator)).collect();
        let code = block.word(Word::Rule) & !OVERLAP;
        let is_length = (block.word(Word::Flags) >> VALUE_KIND_SHIFT) as u8 == kind::LENGTH;
        let actual = is_length.then(|| self.scale.length(block.word(Word::Actual)));
        let known = look_up(&RULES, code);
        let (kind, limit, detail) = known.unwrap_or_else(|| (kind_by_objects(&objects, is_length), "", ""));
        let is_one_net = matches!(objects.as_slice(), [a, b] if a.net.is_some() && a.net == b.net);
        // A rule that is not known may be for something other than copper, such as a bare hole.
        let is_of_copper = known.is_some() || objects.iter().all(|object| object.net.is_some());
        let is_short = kind == MarkerKind::Clearance && actual == Some(Length::ZERO) && !is_one_net && is_of_copper;
        let detail = match kind {
            MarkerKind::Clearance if is_one_net => "same-net spacing".into(),
            MarkerKind::Other => format!("Allegro's rule {code:#x}").into(),
            _ => detail.into(),
        };

        let copper = self.layers.copper.get(usize::from(block.subclass()));
        let copper = copper.map(|layer| Layer { name: layer.name.clone(), role: LayerRole::Copper(block.subclass()) });
        let of_part = || violators[0].filter(|_| kind == MarkerKind::Placement).map(|shape| self.layer(&shape));
        let source = [Word::Override, Word::RuleSet].map(|word| block.word(word));
        let field = source.into_iter().find_map(|word| u16::try_from(word.checked_sub(OVERRIDE_BASE)?).ok());
        let rule = match field {
            Some(field) => rules.fields.get(&field).cloned().unwrap_or_default(),
            None => self.database.name(block, Word::RuleSet),
        };
        let required = match field {
            Some(_) => rules.overridden(&rule, &objects),
            None => copper.as_ref().and_then(|layer| rules.in_set(&rule, limit, &layer.name)),
        };
        // The rules may have been eased since the marker was made.
        let required = required.filter(|&required| kind != MarkerKind::Clearance || actual < Some(required));
        let corners = [0, 2].map(|index| self.scale.pair(block, Word::Corners, index));
        Marker {
            kind: if is_short { MarkerKind::Short } else { kind },
            detail,
            rule,
            layer: copper.or_else(of_part),
            position: Some(corners[0]),
            gap: Some(corners).filter(|[from, to]| from != to && kind == MarkerKind::Clearance),
            objects,
            actual,
            required,
            waiver: None,
        }
    }

    /// The object that a marker's link stands for: of a segment, its track, graphic or shape.
    fn violator(&self, key: u32) -> Option<Block<'_>> {
        const PIECES: [Tag; 6] = [Tag::ARC, Tag::SEGMENT, Tag::SEGMENT_H, Tag::SEGMENT_V, Tag::VOID, Tag::SHAPE_EDGES];
        (0..OWNERS_OF_A_SEGMENT).try_fold(self.database.block(key)?, |block, _| match block.tag() {
            Tag::SHAPE_EDGES => self.database.block(block.word(Word::Next)),
            tag if PIECES.contains(&tag) => self.database.block(block.word(Word::Owner)),
            _ => Some(block),
        })
    }

    fn culprit(&self, block: &Block<'_>) -> Option<Culprit> {
        let database = &self.database;
        let net = |link| {
            let branch = database.follow(block, link, Tag::BRANCH)?;
            self.net_name(&database.follow(&branch, Word::Net, Tag::NET)?)
        };
        let part = |placement: Block<'_>| {
            let component = database.follow(&placement, Word::Component, Tag::COMPONENT);
            let refdes = component.map(|component| database.name(&component, Word::Refdes)).unwrap_or_default();
            Culprit { part: refdes, ..Culprit::new(CulpritKind::Part, None) }
        };
        let named = |kind, name| Culprit { name, ..Culprit::new(kind, None) };
        Some(match block.tag() {
            Tag::PIN => {
                let numbered = database.follow(block, Word::PinNumber, Tag::PIN_NUMBER);
                let numbered = numbered.or_else(|| database.follow(block, Word::Pad, Tag::PAD));
                let number = numbered.map(|pad| database.name(&pad, Word::Number)).unwrap_or_default();
                let owner = database.follow(block, Word::Placement, Tag::PLACEMENT).map(part);
                Culprit::pin(owner.map(|owner| owner.part).unwrap_or_default(), number, net(Word::Branch))
            }
            Tag::VIA => Culprit::new(CulpritKind::Via, net(Word::Branch)),
            Tag::TRACK => Culprit::new(CulpritKind::Track, net(Word::Branch)),
            Tag::SHAPE | Tag::FILLED_RECT | Tag::RECT | Tag::GRAPHIC => match look_up(&AREA_CLASSES, block.class()) {
                Some(AreaKind::Copper | AreaKind::Zone) => Culprit::new(CulpritKind::Shape, net(Word::Owner)),
                Some(AreaKind::RouteKeepin | AreaKind::PackageKeepin) => Culprit::new(CulpritKind::Keepin, None),
                Some(_) => Culprit::new(CulpritKind::Keepout, None),
                None => (database.follow(block, Word::Owner, Tag::PLACEMENT))
                    .map_or_else(|| Culprit::new(CulpritKind::Drawing, None), part),
            },
            Tag::PLACEMENT => part(*block),
            Tag::TEXT_STRING => named(CulpritKind::Text, self.string_text(&database.block(block.key()?)?)),
            Tag::TEXT => named(CulpritKind::Text, Name::default()),
            Tag::NET => Culprit::new(CulpritKind::Net, self.net_name(block)),
            Tag::GROUP => named(CulpritKind::Group, self.label(block)),
            _ => return None,
        })
    }
}

/// It has neither a state nor an object, and so marks nothing.
fn is_blank(marker: &Block<'_>) -> bool {
    marker.word(Word::Flags) == 0 && marker.word(Word::StartItem) == 0
}

/// For a code that is not in the table, such as those of test pins, blind vias and same-net spacings.
fn kind_by_objects(objects: &[Culprit], is_length: bool) -> MarkerKind {
    match objects {
        _ if objects.iter().any(|object| matches!(object.kind, CulpritKind::Keepin | CulpritKind::Keepout)) => {
            MarkerKind::Keepout
        }
        [a, b] if is_length && a.kind.is_copper() && b.kind.is_copper() => MarkerKind::Clearance,
        [only, ..] if matches!(only.kind, CulpritKind::Net | CulpritKind::Group) => MarkerKind::Electrical,
        _ => MarkerKind::Other,
    }
}

/// A marker does not store its limit, but names where that came from.
struct Rules<'a> {
    /// The rule that each field overrides.
    fields: HashMap<u16, Name>,
    sets: HashMap<(&'a str, &'a str), RuleValues<'a>>,
    nets: HashMap<&'a Name, &'a Net>,
    inheritance: Inheritance<'a>,
    /// The overrides of regions; `None` where two of them differ.
    of_regions: HashMap<&'a str, Option<&'a Value>>,
}

impl<'a> Rules<'a> {
    fn new(board: &'a Board) -> Self {
        let mut of_regions = HashMap::default();
        let regions = board.groups.iter().filter(|group| group.kind == GroupKind::Region);
        for (name, value) in regions.flat_map(|region| &region.constraints.overrides) {
            let agreed: &mut Option<_> = of_regions.entry(&**name).or_insert(Some(value));
            *agreed = agreed.filter(|agreed| *agreed == value);
        }
        Self {
            fields: rule::fields().map(|(field, name)| (field, name.into())).collect(),
            sets: board.rule_sets.iter().map(|set| ((&*set.kind, &*set.name), set.values())).collect(),
            nets: board.nets.iter().map(|net| (&net.name, net)).collect(),
            inheritance: Inheritance::new(board),
            of_regions,
        }
    }

    fn in_set(&self, set: &str, limit: &str, layer: &str) -> Option<Length> {
        let sets: &HashMap<(&str, &str), _> = &self.sets;
        [rule::SPACING, rule::PHYSICAL].into_iter().find_map(|kind| sets.get(&(kind, set))?.length(limit, Some(layer)))
    }

    /// The override of a region or of either net, of which a net's own comes before its group's. `None` if it is not
    /// clear whether the region's was broken or the net's.
    fn overridden(&self, limit: &str, objects: &[Culprit]) -> Option<Length> {
        let of_net = |net: &&Net| {
            let groups = self.inheritance.groups(&net.name).into_iter().map(|group| &group.constraints);
            let is_own = net.constraints.overrides.contains_key(limit);
            Some((
                is_own,
                [&net.constraints].into_iter().chain(groups).find_map(|given| given.overrides.get(limit))?.length()?,
            ))
        };
        let of_nets = objects
            .iter()
            .filter_map(|object| of_net(self.nets.get(object.net.as_ref()?)?))
            .max()
            .map(|(_, length)| length);
        let of_region = self.of_regions.get(limit).and_then(|value| (*value)?.length());
        match (of_nets, of_region) {
            (Some(a), Some(b)) if a != b => None,
            _ => of_nets.or(of_region),
        }
    }
}
