//! The violations of Altium's last check, and the waivers of them.

use std::cell::RefCell;
use std::io::{self, Read, Seek};

use foldhash::HashMap;

use super::artwork::{cover, track};
use super::context::Context;
use super::document::{Document, Primitive, numbered, property_records};
use super::geometry::size;
use super::rules;
use crate::board::{Culprit, CulpritKind, Layer, LayerRole, Marker, MarkerKind, Name, RuleSet, RuleValues};
use crate::formats::altium::container::Container;
use crate::formats::altium::fields::{self, text};
use crate::formats::altium::layer::LayerId;
use crate::formats::altium::ledger::VIOLATION_KEY;
use crate::formats::altium::properties::{self, Keys};
use crate::formats::altium::record::{Framing, Kind};
use crate::formats::altium::storage::DATA;
use crate::formats::text::shortened;
use crate::geometry::{Length, Point};
use crate::support::arrange::Arrange;

/// A kind of rule, the value of it that is the limit, and words for it where the marker's kind does not say it all.
pub(crate) const RULE_KINDS: [(&str, MarkerKind, &str, &str); 27] = {
    use MarkerKind::*;
    [
        ("UnRoutedNet", Open, "", ""),
        ("ShortCircuit", Short, "", ""),
        ("Clearance", Clearance, "minimum clearance", ""),
        ("Width", Width, "", ""),
        ("BoardOutlineClearance", Keepout, "minimum clearance", ""),
        ("HoleToHoleClearance", Hole, "minimum clearance", "hole to hole"),
        ("HoleSize", Hole, "", "hole size"),
        ("MinimumAnnularRing", Hole, "minimum annular ring", "annular ring"),
        ("RoutingVias", Hole, "", "via style"),
        ("ViasUnderSMD", Hole, "", "via under an SMD pad"),
        ("ComponentClearance", Placement, "minimum clearance", ""),
        ("Height", Placement, "MAXHEIGHT", "height"),
        ("RoomDefinition", Placement, "", "outside its room"),
        ("DiffPairsRouting", Electrical, "", "routing of a pair"),
        ("Length", Electrical, "", "length"),
        ("MatchedLengths", Electrical, "", "matched lengths"),
        ("NetAntennae", Electrical, "", "loose end"),
        ("UnConnectedPin", Electrical, "", "unconnected"),
        ("MinimumSolderMaskSliver", SolderMask, "minimum sliver", "sliver"),
        ("SilkToSolderMaskClearance", Silkscreen, "silk to mask clearance", ""),
        ("SilkscreenOverComponentPads", Silkscreen, "silk to mask clearance", ""),
        ("SilkToSilkClearance", Silkscreen, "silk to silk clearance", ""),
        ("AssemblyTestPointUsage", TestPoint, "", "assembly test point"),
        ("FabricationTestPointUsage", TestPoint, "", "fabrication test point"),
        ("AssemblyTestpoint", TestPoint, "", "style of an assembly test point"),
        ("FabricationTestpoint", TestPoint, "", "style of a fabrication test point"),
        ("UnpouredPolygon", StalePour, "", "not poured again"),
    ]
};

/// The data of every storage of violations or waivers. Their names are many, cut short, and in some products hashed,
/// so they are told by their first record.
pub(super) fn load(container: &Container, input: &mut (impl Read + Seek)) -> io::Result<Vec<Vec<u8>>> {
    let (mut streams, mut buffer) = (Vec::new(), Vec::new());
    for data in container.top().filter_map(|entry| container.child(entry, DATA)) {
        if memchr::memmem::find(data.stream.read_start(input, &mut buffer, 512)?, VIOLATION_KEY.as_bytes()).is_some() {
            streams.push(data.stream.to_vec(input)?);
        }
    }
    Ok(streams)
}

pub(super) fn markers(streams: &[Vec<u8>], document: &Document, context: &Context) -> Vec<Marker> {
    if streams.is_empty() {
        return Vec::new();
    }
    let records = || streams.iter().flat_map(|bytes| property_records(bytes, Framing::Properties));
    let is_waiver = |keys: &Keys| keys.get("PRIM1KIND").or(keys.get("PRIM2KIND")).is_some();
    let comment = |keys: Keys| (subject(&keys), context.text(&keys, "COMMENT"));
    let waivers: HashMap<_, _> = records().filter(is_waiver).map(comment).collect();
    let sets = rules::in_file_order(document, context);
    let reader = Reader::new(document, context, &sets);
    let marker = |keys: Keys| Marker { waiver: waivers.get(&subject(&keys)).cloned(), ..reader.marker(&keys) };
    let mut markers: Vec<_> = records().filter(|keys| !is_waiver(keys)).map(marker).collect();
    markers.arrange_by(Marker::order);
    markers
}

/// The kind of object that stands for the outline. Newer releases leave it out of their records.
const BOARD: &str = "board";

/// The kind of an object, in lower case, and its record.
type Reference = (String, usize);

fn references(keys: &Keys) -> impl Iterator<Item = Reference> {
    ["PRIM1", "PRIM2"].into_iter().filter_map(|prefix| {
        let kind = keys.get(&format!("{prefix}ID")).or(keys.get(&format!("{prefix}KIND")))?;
        Some((String::from_utf8_lossy(kind).to_lowercase(), keys.index(&format!("{prefix}INDEX"))?))
    })
}

/// What a waiver has in common with its violation.
fn subject(keys: &Keys) -> (Option<usize>, Vec<Reference>) {
    let mut objects: Vec<_> = references(keys).filter(|(kind, _)| kind != BOARD).collect();
    objects.arrange();
    (keys.index(VIOLATION_KEY), objects)
}

struct Reader<'a> {
    document: &'a Document<'a>,
    context: &'a Context,
    rules: Vec<(&'a RuleSet, RuleValues<'a>)>,
    /// By the word that violations use for their kind.
    primitives: HashMap<&'static str, Vec<&'a Primitive<'a>>>,
    /// By the number that primitives use.
    designators: HashMap<usize, Name>,
    /// Any number of markers can name one object, and its name can be long.
    culprits: RefCell<HashMap<Reference, Option<Culprit>>>,
}

impl<'a> Reader<'a> {
    fn new(document: &'a Document<'a>, context: &'a Context, sets: &'a [RuleSet]) -> Self {
        let from_schematic =
            numbered(&document.components).map(|(at, keys)| (at, context.text(keys, "SOURCEDESIGNATOR")));
        let (mut designators, mut primitives) = (HashMap::from_iter(from_schematic), HashMap::<_, Vec<_>>::default());
        for primitive in &document.primitives {
            let fields = primitive.fields();
            primitives.entry(word_for(primitive.kind)).or_default().push(primitive);
            if primitive.kind == Kind::Text && fields.flag(text::IS_DESIGNATOR) {
                designators.extend(fields.index(fields::COMPONENT).map(|at| (at, shortened(context.label(primitive)))));
            }
        }
        Self {
            document,
            context,
            rules: sets.iter().map(|set| (set, set.values())).collect(),
            primitives,
            designators,
            culprits: RefCell::default(),
        }
    }

    fn marker(&self, keys: &Keys) -> Marker {
        let rule = keys.index(VIOLATION_KEY).and_then(|index| self.rules.get(index));
        let rule_kind = rule.map(|(set, _)| set.kind.clone()).unwrap_or_default();
        let known = RULE_KINDS.iter().find(|(known, ..)| rule_kind.eq_ignore_ascii_case(known));
        let description = keys.get("DESCRIPTION").unwrap_or_default();
        let (kind, limit, detail) = match known {
            // A pair's rule has widths too.
            _ if description.starts_with(b"Actual Width") => (MarkerKind::Width, "", Name::default()),
            Some(&(_, kind, limit, detail)) => (kind, limit, detail.into()),
            None => (MarkerKind::Other, "", rule_kind),
        };

        let references: Vec<_> = references(keys).collect();
        let primitive = |(kind, index): &Reference| self.primitives.get(kind.as_str())?.get(*index).copied();
        let primitives: Vec<_> = references.iter().filter_map(primitive).collect();
        let mut known = self.culprits.borrow_mut();
        let objects = references.iter().filter_map(|to| {
            let culprit = || primitive(to).map(|it| self.culprit(it)).or_else(|| self.other(to));
            known.entry(to.clone()).or_insert_with(culprit).clone()
        });
        let outline = (kind == MarkerKind::Keepout).then(|| Culprit::new(CulpritKind::Outline, None));
        let objects: Vec<_> = objects.chain(outline).collect();
        let is_keepout = objects.iter().any(|object| object.kind == CulpritKind::Keepout);
        let layer = self.layer(keys, &primitives);
        let point = |x, y| self.context.frame.point_of(keys, x, y);
        let ends = |[x1, y1, x2, y2]: [&'static str; 4]| Some([point(x1, y1)?, point(x2, y2)?]);
        let ends =
            [["LOCATION1.X", "LOCATION1.Y", "LOCATION2.X", "LOCATION2.Y"], ["FX1", "FY1", "FX2", "FY2"]].map(ends);
        let ends = ends[0].or(ends[1]).or_else(|| Some([point("P1.X", "P1.Y")?, point("P2.X", "P2.Y")?]));
        let spot = || point("VIOLATION.X", "VIOLATION.Y").or(point("LOCATION.X", "LOCATION.Y"));
        let middle = |[a, b]: [Point; 2]| Point::from_nm(a.x.nm().midpoint(b.x.nm()), a.y.nm().midpoint(b.y.nm()));
        // Of a short, the two points are the corners of the overlap.
        let gap = ends.filter(|_| kind != MarkerKind::Short);
        let distance = gap.map(|[a, b]| Length::round(a.distance(b)));

        let values = rule.map(|(_, values)| values);
        let (actual, required) = match kind {
            MarkerKind::Short => (Some(Length::ZERO), None),
            MarkerKind::Width => {
                let of_track = primitives.first().filter(|it| matches!(it.kind, Kind::Track | Kind::Arc));
                let actual =
                    distance.or(of_track.map(|it| track(it, self.context).width)).or(first_length(description));
                (actual, values.and_then(|values| broken_width(values, layer.as_ref(), actual?)))
            }
            MarkerKind::Clearance | MarkerKind::Keepout => {
                (distance, values.and_then(|values| values.clearance(matrix_words(keys, &primitives))))
            }
            _ if detail == "hole size" => {
                let actual = first_length(description);
                (actual, values.and_then(|values| broken_width(values, None, actual?)))
            }
            _ if limit.is_empty() => (None, None),
            _ => (distance.or(first_length(description)), values.and_then(|values| values.length(limit, None))),
        };
        Marker {
            kind: if is_keepout && kind == MarkerKind::Clearance { MarkerKind::Keepout } else { kind },
            detail,
            rule: rule.map(|(set, _)| set.name.clone()).unwrap_or_default(),
            layer,
            position: ends.map(middle).or_else(spot).or_else(|| self.place(&references, &primitives)),
            gap: gap.filter(|[from, to]| from != to),
            objects,
            actual,
            required,
            waiver: None,
        }
    }

    /// The record's own layer is not reliable, so it counts only among pads and vias that are on every layer.
    fn layer(&self, keys: &Keys, primitives: &[&Primitive]) -> Option<Layer> {
        let flat = primitives.iter().filter(|it| it.kind != Kind::Via).map(|it| it.layer());
        let stated = keys.get("LAYER").and_then(LayerId::from_word);
        let stated = stated.filter(|id| !id.is_copper() || !primitives.is_empty());
        let is_mask = |id: &LayerId| [LayerId::TOP_SOLDER, LayerId::BOTTOM_SOLDER].contains(id);
        let layers = stated.filter(is_mask).into_iter().chain(flat).chain(stated).map(|id| self.context.layers.get(id));
        layers.into_iter().find(|layer| layer.role != LayerRole::AllCopper)
    }

    /// For a record that has no place of its own, that of its first object.
    fn place(&self, references: &[Reference], primitives: &[&Primitive]) -> Option<Point> {
        let frame = self.context.frame;
        match (primitives.first(), references.first()?) {
            (Some(it), _) if matches!(it.kind, Kind::Pad | Kind::Via | Kind::Text) => {
                Some(frame.point(it.fields().pair(fields::POSITION)))
            }
            (Some(it), _) if matches!(it.kind, Kind::Track | Kind::Arc | Kind::Fill) => {
                cover(it, self.context).map(|(outline, _)| outline.bounds().middle())
            }
            (None, (kind, index)) if kind == "component" => {
                frame.point_of(self.document.components.get(*index)?, "X", "Y")
            }
            (None, (kind, index)) if kind == "poly" => {
                frame.point_of(self.document.polygons.get(*index)?, "VX0", "VY0")
            }
            _ => None,
        }
    }

    fn culprit(&self, primitive: &Primitive) -> Culprit {
        let (fields, layer, net) = (primitive.fields(), primitive.layer(), self.context.net(primitive));
        let part =
            fields.index(fields::COMPONENT).and_then(|at| self.designators.get(&at)).cloned().unwrap_or_default();
        let label = || shortened(self.context.label(primitive));
        match primitive.kind {
            Kind::Pad => Culprit::pin(part, label(), net),
            Kind::Via => Culprit::new(CulpritKind::Via, net),
            Kind::Text if fields.flag(text::IS_DESIGNATOR) => Culprit { part, ..Culprit::new(CulpritKind::Text, None) },
            Kind::Text => Culprit { name: label(), ..Culprit::new(CulpritKind::Text, None) },
            Kind::Body => Culprit { part, ..Culprit::new(CulpritKind::Part, None) },
            _ if layer == LayerId::KEEPOUT || fields.bit(fields::KEEPOUT) => Culprit::new(CulpritKind::Keepout, None),
            _ if !layer.is_copper() && layer != LayerId::MULTI => {
                Culprit { part, ..Culprit::new(CulpritKind::Drawing, None) }
            }
            Kind::Track | Kind::Arc if fields.index(fields::POLYGON).is_none() => Culprit::new(CulpritKind::Track, net),
            _ => Culprit::new(CulpritKind::Shape, net),
        }
    }

    /// What is not a primitive.
    fn other(&self, (kind, index): &Reference) -> Option<Culprit> {
        let (document, context) = (self.document, self.context);
        let named = |kind, keys| Culprit { name: context.text(keys, "NAME"), ..Culprit::new(kind, None) };
        Some(match kind.as_str() {
            "component" => {
                Culprit { part: self.designators.get(index)?.clone(), ..Culprit::new(CulpritKind::Part, None) }
            }
            "net" => Culprit::new(CulpritKind::Net, Some(context.nets.get(index)?.clone())),
            "differentialpair" => named(CulpritKind::Group, document.pairs.get(*index)?),
            "poly" => {
                let net = document.polygons.get(*index)?.index("NET").and_then(|net| context.nets.get(&net));
                Culprit::new(CulpritKind::Shape, net.cloned())
            }
            _ => return None,
        })
    }
}

pub(crate) const fn word_for(kind: Kind) -> &'static str {
    match kind {
        Kind::Arc => "arc",
        Kind::Pad => "pad",
        Kind::Via => "via",
        Kind::Track => "track",
        Kind::Text => "text",
        Kind::Fill => "fill",
        Kind::Region => "polyregion",
        Kind::Body => "componentbody",
    }
}

/// The row and the column of the clearance matrix. A record on the board's outline states them itself.
fn matrix_words<'k>(keys: &Keys<'k>, primitives: &[&Primitive]) -> [&'k str; 2] {
    let stated = |key| str::from_utf8(keys.get(key)?).ok()?.strip_prefix("ClearanceObj_");
    let word = |primitive: &Primitive| match primitive.kind {
        Kind::Pad if primitive.layer() == LayerId::MULTI => "THPad",
        Kind::Pad => "SMDPad",
        Kind::Via | Kind::Text => primitive.kind.name(),
        _ if primitive.fields().index(fields::POLYGON).is_some() => "Poly",
        kind => kind.name(),
    };
    [("PRIMID1", 0), ("PRIMID2", 1)]
        .map(|(key, at)| stated(key).or(primitives.get(at).map(|it| word(it))).unwrap_or_default())
}

/// The end of a rule's range that `actual` is beyond.
fn broken_width(values: &RuleValues, layer: Option<&Layer>, actual: Length) -> Option<Length> {
    let on_layer = |name| values.length(name, Some(&layer?.name));
    // The general limits of a pair's rule are those of its gap.
    let general = |name| values.length(name, None).filter(|_| values.get("preferred gap", None).is_none());
    let minimum = on_layer("minimum width").or(general("minimum")).filter(|&minimum| actual < minimum);
    minimum.or(on_layer("maximum width").or(general("maximum")).filter(|&maximum| actual > maximum))
}

/// Of a description like `Actual Hole Size = 125mil`.
fn first_length(description: &[u8]) -> Option<Length> {
    description
        .split(|byte| b" =[]()".contains(byte))
        .find_map(|word| properties::steps(word.strip_suffix(b",").unwrap_or(word)))
        .map(size)
}
