//! The queries that are the scopes of Altium's rules: generated ones against a plain model, and raw text.

use std::sync::LazyLock;

use super::layout::{self, AREAS};
use super::rules;
use crate::board::{AreaKind, Board, Component, Copper, Item, Limits, Object, Pour, Side};
use crate::geometry::Length;
use crate::support::limits::MAX_QUERY_DEPTH;
use crate::synth::{Choices, recipe};

/// `None` where the board does not tell.
type Answer = Option<bool>;

/// An item on one of its layers.
struct Subject<'a> {
    board: &'a Board,
    item: &'a Item<'a>,
    layer: u8,
}

impl Subject<'_> {
    fn net(&self) -> &str {
        self.item.net_name().map_or("", |net| net)
    }

    /// A track without a net can be any part's.
    fn in_part(&self, passes: fn(&Component) -> bool) -> Answer {
        let is_stray = matches!(self.item.object, Object::Track(track) if track.net.is_none());
        let is_its_own = self.item.part().is_some_and(|part| passes(&self.board.components[part]));
        (!is_stray || !self.board.components.iter().any(passes)).then_some(is_its_own)
    }

    fn is_pad(&self, passes: fn(&str, &str) -> bool) -> Answer {
        let Object::Pad { part, pin, .. } = self.item.object else { return Some(false) };
        Some(passes(part.map_or("", |part| &self.board.components[part].refdes), &pin.number))
    }

    fn is_any_pad(&self) -> bool {
        matches!(self.item.object, Object::Pad { .. })
    }

    fn is_via(&self) -> bool {
        matches!(self.item.object, Object::Via { .. })
    }

    fn is_drilled(&self) -> bool {
        self.item.padstack().is_some_and(|padstack| padstack.drill.is_some())
    }

    fn pour(&self) -> Option<&Pour> {
        if let Object::Area { area, .. } = self.item.object { area.pour.as_ref() } else { None }
    }

    /// An area of up to four edges can be a fill or a region or, if it has an arc, a stroke of a hatched pour.
    fn is_drawn_as(&self, kind: &str) -> Answer {
        let kinds: &[_] = match self.item.object {
            Object::Track(track) | Object::Spoke(track) if track.path.steps[0].arc.is_some() => &["arc"],
            Object::Track(_) | Object::Spoke(_) => &["track"],
            Object::Area { area, .. } if area.outline.steps.len() > 4 => &["region"],
            Object::Area { area, .. } if area.outline.segments().any(|edge| edge.arc.is_some()) => &["track", "arc"],
            Object::Area { .. } if self.pour().is_some() => &["region"],
            Object::Area { .. } => &["region", "fill"],
            _ => &[],
        };
        if kinds.contains(&kind) { (kinds.len() == 1).then_some(true) } else { Some(false) }
    }

    fn is_on(&self, passes: fn(u8, u8) -> bool) -> Answer {
        Some(!self.is_multi_layer() && passes(self.layer, self.board.layers.len() as u8 - 1))
    }

    fn is_multi_layer(&self) -> bool {
        self.item.layers.iter().len() > 1
    }

    /// In steps of the generator's grid, and rounded to the board's own.
    fn has(&self, size: Option<Length>, steps: i64, passes: fn(&i64, &i64) -> bool) -> Answer {
        let excess = size.map(|size| size.0 - steps * 100_000);
        Some(excess.is_some_and(|excess| passes(&if excess.abs() <= self.board.step.0 { 0 } else { excess }, &0)))
    }

    fn width(&self) -> Option<Length> {
        if let Object::Track(track) = self.item.object { Some(track.width) } else { None }
    }

    fn hole(&self) -> Option<Length> {
        self.item.padstack().map(|padstack| padstack.drill.unwrap_or_default().height)
    }
}

fn is_on_side(part: &Component, side: Side) -> bool {
    part.placement.is_some_and(|placement| placement.side == side)
}

type Word = (&'static str, fn(&Subject) -> Answer);

#[rustfmt::skip]
const WORDS: &[Word] = &[
    ("All", |_| Some(true)),
    ("IsTrack", |it| it.is_drawn_as("track")),
    ("IsArc", |it| it.is_drawn_as("arc")),
    ("IsFill", |it| it.is_drawn_as("fill")),
    ("ObjectKind = 'Region'", |it| it.is_drawn_as("region")),
    ("IsPad", |it| Some(it.is_any_pad())),
    ("IsVia = True", |it| Some(it.is_via())),
    ("IsVia = 'False'", |it| Some(!it.is_via())),
    ("IsVia <> False", |it| Some(it.is_via())),
    ("IsSMTPin", |it| Some(it.is_any_pad() && !it.is_drilled())),
    ("IsThruPin", |it| Some(it.is_any_pad() && it.is_drilled())),
    ("IsStitchingVia", |it| (!it.is_via()).then_some(false)),
    ("IsComponent", |_| Some(false)),
    ("ObjectKind = 'Text'", |_| Some(false)),
    ("PadIsPlated", |it| (!it.is_any_pad() || it.is_drilled()).then(|| it.is_via() || it.item.is_plated())),
    ("InAnyNet", |it| Some(!it.net().is_empty())),
    ("InNet('GND')", |it| Some(it.net() == "GND")),
    ("InNet(\"gnd\", 'v*')", |it| Some(matches!(it.net(), "GND" | "VCC"))),
    ("InNet('*N*')", |it| Some(it.net().contains('N'))),
    ("InNet('*C*C')", |it| Some(it.net() == "VCC")),
    ("InNet('GN*ND')", |_| Some(false)),
    ("Net Like 'CLK*'", |it| Some(it.net().starts_with("CLK"))),
    ("Net <> 'VCC'", |it| Some(it.net() != "VCC")),
    ("InNetClass('Power')", |it| Some(matches!(it.net(), "GND" | "VCC"))),
    ("InNetClass('All Nets')", |it| Some(!it.net().is_empty())),
    ("InAnyDifferentialPair", |it| Some(it.net().starts_with("CLK"))),
    ("InDifferentialPair('CLK')", |it| Some(it.net().starts_with("CLK"))),
    ("InDifferentialPairClass('Fast')", |it| Some(it.net().starts_with("CLK"))),
    ("InDifferentialPairClass('Power')", |_| Some(false)),
    ("IsComponentPrimitive", |it| it.in_part(|_| true)),
    ("IsFree", |it| it.in_part(|_| true).map(|is_in| !is_in)),
    ("InComponent('U1')", |it| it.in_part(|part| part.refdes == "U1")),
    ("HasFootprint('SOT')", |it| it.in_part(|part| part.footprint == "SOT")),
    ("InComponentClass('Chips')", |it| it.in_part(|part| part.refdes == "U1")),
    ("InComponentClass('All Components')", |it| it.in_part(|_| true)),
    ("InComponentClass('Top Side Components')", |it| it.in_part(|part| is_on_side(part, Side::Top))),
    ("InComponentClass('Bottom Side Components')", |it| it.in_part(|part| is_on_side(part, Side::Bottom))),
    ("IsComponentPad", |it| it.is_pad(|part, _| !part.is_empty())),
    ("IsFreePad", |it| it.is_pad(|part, _| part.is_empty())),
    ("HasPad('Free-1')", |it| it.is_pad(|part, pin| part.is_empty() && pin == "1")),
    ("InPadClass('Probes')", |it| it.is_pad(|part, pin| part == "U2" && pin == "1")),
    ("InPadClass('All Pads')", |it| it.is_pad(|_, _| true)),
    ("Name = 'U3-2'", |it| it.is_pad(|part, pin| part == "U3" && pin == "2")),
    ("Name = '2'", |it| it.is_pad(|_, pin| pin == "2")),
    ("Name = 'East'", |it| it.pour().is_none_or(|pour| pour.zone != "East").then_some(false)),
    ("InPolygon", |it| Some(it.pour().is_some())),
    ("IsPolygon", |it| it.pour().is_none().then_some(false)),
    ("InNamedPolygon('West')", |it| Some(it.pour().is_some_and(|pour| pour.zone == "West"))),
    ("OnTopLayer", |it| it.is_on(|layer, _| layer == 0)),
    ("OnBottomLayer", |it| it.is_on(|layer, last| layer == last)),
    ("OnOutside", |it| it.is_on(|layer, last| layer % last == 0)),
    ("OnMid", |it| it.is_on(|layer, last| layer % last != 0)),
    ("OnLayer('L1', 'TopLayer')", |it| it.is_on(|layer, _| layer <= 1)),
    ("Layer = 'BottomLayer'", |it| it.is_on(|layer, last| layer == last)),
    ("OnMultiLayer", |it| Some(it.is_multi_layer())),
    ("OnLayer('Multi-Layer')", |it| Some(it.is_multi_layer())),
    ("ExistsOnLayer('L1')", |it| Some(it.layer == 1)),
    ("Width = 0.2", |it| it.has(it.width(), 2, i64::eq)),
    ("Width<>0.2", |it| it.has(it.width(), 2, i64::ne)),
    ("AsMM(Width) < 0.2", |it| it.has(it.width(), 2, i64::lt)),
    ("AsMils(Width) <= 7.874", |it| it.has(it.width(), 2, i64::le)),
    ("HoleSize > 0.2", |it| it.has(it.hole(), 2, i64::gt)),
    ("HoleDiameter >= -1.", |it| it.has(it.hole(), -10, i64::ge)),
    ("ViaDiameter >= 0.5", |it| it.has(it.item.padstack().filter(|_| it.is_via()).map(|it| it.pads[0].width), 5, i64::ge)),
    ("WithinRoom('Nowhere')", |_| Some(false)),
    ("InXSignal('A')", |_| None),
    ("InNet('G?D')", |_| None),
    ("InNet(GND)", |_| None),
    ("InComponentClass('Inside Board Components')", |_| None),
    ("Net > 'A'", |_| None),
    ("Height > 1", |_| None),
    ("Width = Height(1)", |_| None),
    ("1 = Width", |_| None),
    ("'Notes'", |_| None),
];

enum Query {
    Word(Word),
    Not(Box<Self>),
    And(Box<[Self; 2]>),
    Or(Box<[Self; 2]>),
}

impl Query {
    fn arbitrary(choices: &mut Choices, depth: u8) -> Self {
        let shape = if depth == 0 { 0 } else { choices.int(0..=4) };
        let mut inner = || Self::arbitrary(choices, depth - 1);
        match shape {
            2 => Self::Not(Box::new(inner())),
            3 => Self::And(Box::new([inner(), inner()])),
            4 => Self::Or(Box::new([inner(), inner()])),
            _ => Self::Word(choices.pick(WORDS)),
        }
    }

    fn answer(&self, subject: &Subject) -> Answer {
        let decided_by = |decisive: bool, sides: &[Self; 2]| match sides.each_ref().map(|side| side.answer(subject)) {
            answers if answers.contains(&Some(decisive)) => Some(decisive),
            [first, second] => first.and(second),
        };
        match self {
            Self::Word((_, answer)) => answer(subject),
            Self::Not(inner) => inner.answer(subject).map(|answer| !answer),
            Self::And(sides) => decided_by(false, sides),
            Self::Or(sides) => decided_by(true, sides),
        }
    }

    /// It is in brackets if it binds less tightly than `binding`, and sometimes anyway.
    fn text(&self, binding: u8, choices: &mut Choices) -> String {
        let mut joined = |own, [a, b]: &[Self; 2], words: &[&str]| {
            (own, [&*a.text(own, choices), choices.pick(words), &b.text(own, choices)].concat())
        };
        let (own, text) = match self {
            Self::Or(sides) => joined(0, sides, &[" Or ", "\r\nor\t", "||"]),
            Self::And(sides) => joined(1, sides, &[" And ", "  AND ", "&&"]),
            Self::Not(inner) => (2, [choices.pick(&["Not ", "not ", "!"]), &inner.text(2, choices)].concat()),
            Self::Word((text, _)) => (2, (*text).to_owned()),
        };
        if own < binding || choices.one_in(6) { format!("({text})") } else { text }
    }
}

/// A scope for a rule of a crowded board. The model leaves out rooms and text that is no query, which this can have.
pub(super) fn arbitrary(choices: &mut Choices) -> String {
    match choices.int(0..=7) {
        0..=4 => Query::arbitrary(choices, 1).text(0, choices),
        5 | 6 => format!("WithinRoom('{}')", choices.pick(&AREAS)),
        _ => "IsVia And (".to_owned(),
    }
}

pub(super) fn agree_with_a_plain_model(choices: &mut Choices) {
    let query = Query::arbitrary(choices, 3);
    let text = query.text(0, choices);
    let mut board = layout::board(choices, false);
    let found = answers(&mut board, &text);
    let copper = Copper::of(&board);
    let subject = |(item, layer): (usize, u8)| Subject { board: &board, item: &copper.items[item], layer };
    for (subject, answer) in slots(&copper).map(subject).zip(found) {
        assert_eq!(answer, query.answer(&subject), "{text} for {:?} on layer {}", subject.item, subject.layer);
    }
}

/// Letter case does not matter, and `Not` turns each answer around.
pub(super) fn any_text_is_a_scope(bytes: &[u8]) {
    static BOARD: LazyLock<Board> = LazyLock::new(|| {
        let has_room = |board: &Board| board.artwork.areas.iter().any(|area| area.kind == AreaKind::Region);
        let mut boards = (0..).map(|seed| layout::board(&mut Choices::new(&recipe(seed)), false));
        boards.find(|board| has_room(board) && board.components.len() > 1).expect("the seeds never end")
    });
    // In what is not UTF-8, a byte can stand for a whole word, so that the fuzzer needs no dictionary.
    let word = |&byte: &u8| match usize::from(byte).checked_sub(0x80) {
        None => char::from(byte).to_string(),
        Some(index) => {
            let joints = [" And ", " Or ", "Not ", "(", ")", "TouchesRoom('*')"];
            WORDS.get(index).map_or(joints[index % joints.len()], |word| word.0).to_owned()
        }
    };
    let text = str::from_utf8(bytes).map_or_else(|_| bytes.iter().map(word).collect(), str::to_owned);
    let board = &mut BOARD.clone();
    let found = answers(board, &text);
    let lower = text.to_ascii_lowercase();
    let depth = lower.matches(['(', '!']).count() + lower.matches("not").count();
    // What has no answer at all may be no query, and become one in brackets.
    if found.iter().any(Option::is_some) && depth + 3 < MAX_QUERY_DEPTH {
        let opposite: Vec<_> = found.iter().map(|answer| answer.map(|answer| !answer)).collect();
        assert_eq!(answers(board, &format!("Not ({lower})")), opposite, "{text:?}");
    }
}

fn slots(copper: &Copper) -> impl Iterator<Item = (usize, u8)> {
    copper.items.iter().enumerate().flat_map(|(index, item)| item.layers.iter().map(move |layer| (index, layer)))
}

/// For each of the [`slots`], whether it is in the scope. The rule must be named exactly if some answer is not known.
fn answers(board: &mut Board, scope: &str) -> Vec<Answer> {
    rules::allow_shorts(board, scope);
    let copper = Copper::of(board);
    let limits = Limits::new(&copper);
    let answers: Vec<_> = slots(&copper).map(|(item, layer)| limits.short_allowed(item, item, layer)).collect();
    let is_named = limits.unknown().iter().any(|sentence| sentence.starts_with("The short-circuit rule"));
    assert_eq!(is_named, answers.contains(&None), "{scope:?}");
    answers
}
