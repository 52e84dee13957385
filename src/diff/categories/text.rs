//! Text on the board and on its parts.

use super::graphic::{Canvas, is_manufactured};
use crate::board::{Align, Component, LayerRole, Text, TextRole};
use crate::diff::both::{Age, Both};
use crate::diff::matching::{Pairing, fingerprint, without_twins};
use crate::diff::precision::NUDGE;
use crate::diff::{Aspect, Category, Change, Event, Mark, Subject, Trifle, words};
use crate::geometry::{Bounds, Length};
use crate::support::arrange::Arrange;

const MOVED: &str = "moved";

/// `part` is the one that the texts are on, if any.
pub(super) fn compare_on<'a>(
    canvas: &Canvas,
    texts: Both<&'a [Text]>,
    part: Option<Both<&Component>>,
    out: &mut Vec<Change>,
) {
    // A text that repeats a field of its part changes with it, and that change is reported already.
    let fields = part.map(|part| part.map(|part| [&part.value, &part.device, &part.tolerance, &part.part_number]));
    let wording = |age: Age, text: &'a Text| match text.role {
        TextRole::Designator if part.is_some_and(|part| part[age].refdes == text.text) => (text.role, ""),
        TextRole::Field if fields.is_some_and(|fields| fields.differ()) => (text.role, ""),
        _ => (text.role, &*text.text),
    };
    let layer = |age, text: &'a Text| canvas.layer(age, &text.layer);
    let at = |age: Age, text: &Text| text.position + canvas.offsets[age];
    let style = |text: &Text| (text.rotation, text.mirrored, text.align);
    let lone = without_twins(texts, |age, text| {
        fingerprint((
            wording(age, text),
            layer(age, text),
            at(age, text),
            style(text),
            text.height,
            text.stroke,
            &text.font,
        ))
    });
    let lone = lone.map(|mut texts| {
        texts.arrange_by_key(|text| (&text.layer.name, text.position));
        texts
    });
    let (mut pairing, reach) = (Pairing::new(lone.slices()), canvas.precision.position);
    pairing.by_place(reach, |age, text| Some(((wording(age, text), layer(age, text), style(text)), at(age, text))));
    pairing.by_place(reach, |age, text| Some(((wording(age, text), layer(age, text)), at(age, text))));
    pairing.by_place(canvas.precision.grid.widened(), |age, text| Some(((text.role, layer(age, text)), at(age, text))));
    pairing.by_key(|age, text| Some((wording(age, text), layer(age, text))));
    pairing.by_place(reach, |age, text| Some((wording(age, text), at(age, text))));
    for pair in pairing.all().map(|pair| pair.map_some(|text| *text)) {
        let Some((age, latest)) = pair.latest() else { continue };
        let about = || {
            let bounds =
                Age::BOTH.into_iter().filter_map(|age| Some(Bounds::at(at(age, pair[age]?)))).reduce(Bounds::union);
            let event = (latest.layer.role == LayerRole::Other).then_some(Event::Notes);
            Change::to(Category::Graphic, Subject::Text(latest.role), &latest.text)
                .layer(&latest.layer.name)
                .within(bounds)
                .part_of(event)
                .minor_if(!is_manufactured(&latest.layer))
        };
        let Some(pair) = pair.on_both() else {
            let place = format!("at {}", canvas.context.point(at(age, latest)));
            out.push(about().presence(Both::only(age, &latest.text)).detail(place));
            continue;
        };
        if Both::from_fn(|age| wording(age, pair[age])).differ() {
            out.push(about().aspect(Aspect::Wording).texts(pair.map(|text| &text.text)));
        }
        if Both::from_fn(|age| layer(age, pair[age])).differ() {
            out.push(about().aspect(Aspect::Layer).texts(pair.map(|text| &text.layer.name)));
        }
        if let Some((looks, edits)) = looks(canvas, pair) {
            let distance = Length::round(at(Age::Old, pair.old).distance(pair.new.position));
            let about = about().marked_if(edits == [MOVED] && distance < NUDGE, Mark::Trifle(Trifle::Nudge));
            out.push(about.texts(looks).detail(words::phrase(&edits)).aspect(Aspect::Lettering(edits)));
        }
    }
}

/// Words what differs of where and how two texts are written, and names the edits.
fn looks(canvas: &Canvas, pair: Both<&Text>) -> Option<(Both<String>, Vec<&'static str>)> {
    let Both { old, new } = pair;
    let has_moved = !canvas.precision.position.joins(old.position + canvas.offsets.old, new.position);
    let is_resized = !canvas.precision.grid.spans(old.height, new.height);
    let is_restroked = !canvas.precision.grid.spans(old.stroke, new.stroke);
    let looks = Both::from_fn(|age| {
        let text = pair[age];
        let alignment = match text.align {
            Align::Left => "left-aligned",
            Align::Center => "centred",
            Align::Right => "right-aligned",
        };
        let parts = [
            has_moved.then(|| canvas.context.point(text.position + canvas.offsets[age])),
            (old.rotation != new.rotation).then(|| text.rotation.to_string()),
            is_resized.then(|| format!("{} high", text.height.show(canvas.context.unit))),
            is_restroked.then(|| format!("stroke {}", text.stroke.show(canvas.context.unit))),
            (old.font != new.font).then(|| if text.font.is_empty() { "plain font" } else { &text.font }.to_owned()),
            (old.mirrored != new.mirrored).then(|| if text.mirrored { "mirrored" } else { "not mirrored" }.to_owned()),
            (old.align != new.align).then(|| alignment.to_owned()),
        ];
        words::phrase(parts.into_iter().flatten())
    });
    let edits = [
        (has_moved, MOVED),
        (old.rotation != new.rotation, "rotated"),
        (is_resized, "resized"),
        (is_restroked || old.font != new.font, "restyled"),
        (old.mirrored != new.mirrored, "mirrored"),
        (old.align != new.align, "realigned"),
    ];
    let edits: Vec<_> = edits.into_iter().filter_map(|(is_made, edit)| is_made.then_some(edit)).collect();
    (!edits.is_empty()).then_some((looks, edits))
}
