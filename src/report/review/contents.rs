//! The page of one board: its heading, and its lists of parts, nets, layers and violations.

use std::collections::BTreeSet;
use std::io::{self, Write};

use super::list::{List, Sign, prose};
use super::page::Page;
use super::picture::Picture;
use super::scene::{MarkState, Scene, Target};
use super::sheets::rough;
use super::violations::{ViolationRows, not_checked, tally};
use crate::board::{Board, Name, StackupFunction, StackupLayer, Variant};
use crate::diff::words::{self, SHORT_LIST, count};
use crate::drc::Drc;
use crate::geometry::{Length, Unit};
use crate::report::dump::nets::Nets;
use crate::report::escape::markup;
use crate::support::arrange::Arrange;

/// One board, ready to be shown.
#[derive(Clone, Copy)]
pub(crate) struct Viewed<'a> {
    /// What the user called the file.
    pub name: &'a str,
    pub board: &'a Board,
    /// The assembly whose bill of materials is listed.
    pub variant: Option<&'a Variant>,
    /// `None` for a library, which has no rules to break.
    pub drc: Option<&'a Drc>,
    pub unit: Unit,
}

impl Viewed<'_> {
    /// Writes the page.
    pub fn html(&self, out: &mut dyn Write) -> io::Result<()> {
        let (scene, mut list) = (Scene::of_board(self.board, self.unit), List::default());
        self.parts(&mut list);
        self.footprints(&mut list, &scene);
        self.nets(&mut list);
        self.stackup(&mut list, &scene);
        self.violations(&mut list, &scene);
        let [title, path, facts] = [self.title(), self.name, &self.facts()].map(markup);
        let heading = format!(r#"<h1 title="{path}">{title}</h1><p class="note">{facts}</p>"#);
        Page { title: self.title().to_owned(), heading, list, scene: &scene, unit: self.unit }.write(out)
    }

    /// Writes a still picture of both sides.
    pub fn svg(&self, out: &mut dyn Write) -> io::Result<()> {
        let (scene, violations) =
            (&Scene::of_board(self.board, self.unit), self.drc.map_or(&[][..], |drc| &drc.violations));
        Picture { headline: self.title().to_owned(), caption: self.facts(), scene, violations }.write(out)
    }

    fn title(&self) -> &str {
        self.name.rsplit(['/', '\\']).next().unwrap_or_default()
    }

    /// `Allegro 17.2 board · 100 × 80 mm · 4 copper layers`.
    fn facts(&self) -> String {
        let (Self { board, unit, .. }, source) = (*self, &self.board.source);
        // An Altium library has no version but that word.
        let kind = source.kind.label();
        let size = board.outline_bounds().map(|bounds| bounds.max - bounds.min);
        let facts = [
            Some(format!("{} {} {kind}", source.tool, source.version.trim_end_matches(kind)).replace("  ", " ")),
            size.map(|size| format!("{} × {}", rough(size.x, unit).number_in(unit), rough(size.y, unit).show(unit))),
            board.footprints.is_empty().then(|| count(board.layers.len(), "copper layer")),
            self.variant.map(|variant| format!("variant {}", variant.name)),
        ];
        facts.into_iter().flatten().collect::<Vec<_>>().join(" · ")
    }

    /// The bill of materials. On a single board, a part's index in the scene is that of its component.
    fn parts(&self, list: &mut List) {
        let (parts, lines) = (&self.board.components, self.board.bom(self.variant));
        if parts.is_empty() {
            return;
        }
        let mut numbers = 1..;
        let mut line = |list: &mut List, name: &str, facts: &[&Name], members: &[usize]| {
            let mut facts: Vec<_> =
                facts.iter().map(|fact| &***fact).filter(|fact| ![name, ""].contains(fact)).collect();
            facts.dedup();
            let link = |&part: &usize| format!(r#"<a data-part="{part}">{}</a>"#, markup(&parts[part].refdes));
            let links: Vec<_> = members.iter().filter(|&&part| !parts[part].refdes.is_empty()).map(link).collect();
            let html = format!("<span>{}</span> <small>{}</small>", prose(&facts.join(" · ")), links.join(" "));
            let sign = Sign { class: "", meaning: "quantity", symbol: &members.len().to_string() };
            let target = Target { parts: members.iter().copied().collect(), ..Target::default() };
            list.item(&format!("b{}", numbers.next().unwrap_or_default()), sign, name, &html, target);
        };
        let listed: BTreeSet<_> = lines.iter().flat_map(|line| line.parts.iter().copied()).collect();
        list.section("parts", "Parts", Some(listed.len()), |list| {
            list.note(&format!("The bill of materials has {}.", count(lines.len(), "line")));
            let unplaced: Vec<_> =
                parts.iter().filter(|part| part.placement.is_none()).map(|part| &part.refdes).collect();
            if !unplaced.is_empty() {
                list.note(&format!("Not placed, and so not drawn: {}.", words::list(unplaced, SHORT_LIST)));
            }
            list.add("<ul>");
            for (article, members) in lines.iter().map(|line| (&line.article, &line.parts)) {
                let name = first_of([&article.value, &article.part_number, &article.device, &article.footprint]);
                let facts = [&article.tolerance, &article.footprint, &article.manufacturer, &article.part_number];
                line(list, name, &facts, members);
            }
            list.add("</ul>");
            let mut others: Vec<_> = (0..parts.len()).filter(|part| !listed.contains(part)).collect();
            others.arrange_by_key(|&part| &parts[part].footprint);
            if !others.is_empty() {
                list.fold(&format!("{} not in the bill of materials", count(others.len(), "part")), false, |list| {
                    for alike in others.chunk_by(|&a, &b| parts[a].footprint == parts[b].footprint) {
                        line(list, first_of([&parts[alike[0]].footprint]), &[], alike);
                    }
                });
            }
        });
    }

    fn footprints(&self, list: &mut List, scene: &Scene) {
        let footprints = &self.board.footprints;
        if footprints.is_empty() {
            return;
        }
        list.section("footprints", "Footprints", Some(footprints.len()), |list| {
            list.add("<ul>");
            for (footprint, number) in footprints.iter().zip(1..) {
                let sign = Sign { class: "", meaning: "pads", symbol: &footprint.pins.len().to_string() };
                let name = if footprint.name.is_empty() { self.title() } else { &footprint.name };
                let parts = scene.parts.of_footprint.get(&*footprint.name).into_iter().copied().collect();
                list.item(&format!("f{number}"), sign, name, "", Target { parts, ..Target::default() });
            }
            list.add("</ul>");
        });
    }

    fn nets(&self, list: &mut List) {
        let Self { board, unit, .. } = *self;
        if board.nets.is_empty() {
            return;
        }
        list.section("nets", "Nets", Some(board.nets.len()), |list| {
            let head = |words: &str| format!(r#"<th><button type="button" data-first="descending">{words}</button>"#);
            let heads = ["Pins", "Vias", &format!("Length, {unit}")].map(head).concat();
            let by_name = r#"<th aria-sort="ascending"><button type="button" data-first="ascending">Net</button>"#;
            list.add(&format!(r#"<table class="numbers"><thead><tr>{by_name}{heads}<tbody>"#));
            for (index, net) in Nets::new(board).iter().enumerate() {
                let length = net.routed.iter().fold(Length::ZERO, |sum, &(_, length)| sum + length);
                let (id, name, pins, vias) = (format!("n{}", index + 1), prose(&net.net.name), net.pins.len(), net.vias);
                let (nm, length) = (length.nm(), rough(length, unit).number_in(unit));
                let cells = format!(
                    r##"<td data-order="{index}"><a href="#{id}">{name}</a> <td data-order="{pins}">{pins} <td data-order="{vias}">{vias} <td data-order="{nm}">{length}"##
                );
                list.table_row(&id, &cells, Target { new_nets: [index].into(), ..Target::default() });
            }
            list.add("</table>");
        });
    }

    fn stackup(&self, list: &mut List, scene: &Scene) {
        let Self { board, unit, .. } = *self;
        if board.stackup.is_empty() {
            return;
        }
        let total = board.stackup.iter().fold(Length::ZERO, |sum, sheet| sum + sheet.thickness);
        list.section("stackup", "Stackup", None, |list| {
            list.add(&format!(r#"<table class="numbers"><thead><tr><th>Layer<th>Thickness, {unit}<tbody>"#));
            for (sheet, number) in board.stackup.iter().zip(1..) {
                let properties = sheet
                    .properties
                    .iter()
                    .map(|(name, value)| format!("{} {}", name.to_lowercase().replace('_', " "), value.show(unit)));
                let facts: Vec<_> = [sheet.material.to_string()].into_iter().chain(properties).collect();
                let facts = markup(facts.join(" · ").trim_start_matches([' ', '·']));
                let (id, name) = (format!("s{number}"), markup(sheet_name(sheet)));
                let rest = format!(" <small>{facts}</small> <td>{}", sheet.thickness.number_in(unit));
                let is_copper = matches!(sheet.function, StackupFunction::Conductor | StackupFunction::Plane);
                let mut layers = scene.layers_called(Some(&sheet.name)).into_iter();
                match layers.find(|&layer| is_copper && scene.layers[layer].is_copper()) {
                    Some(layer) => {
                        let swatch = format!(r#"<i class="swatch" data-colour="{}"></i>"#, scene.layers[layer].colour);
                        let cells = format!(r##"<td>{swatch}<a href="#{id}">{name}</a>{rest}"##);
                        list.table_row(&id, &cells, Target { layers: [layer].into(), ..Target::default() });
                    }
                    None => list.add(&format!(r#"<tr class="insulator"><td>{name}{rest}"#)),
                }
            }
            list.add(&format!("<tfoot><tr><td>Total<td>{}</table>", total.number_in(unit)));
        });
    }

    fn violations(&self, list: &mut List, scene: &Scene) {
        let Some(Drc { violations, not_checked: reasons, .. }) = self.drc else { return };
        let errors = violations.iter().filter(|violation| violation.is_error()).count();
        list.section("violations", "Violations", tally(errors, reasons), |list| {
            if errors == 0 {
                list.note("The checks that ran found no live violation.");
            }
            ViolationRows::new(scene, self.unit).add(list, violations, MarkState::Live, "");
            not_checked(list, reasons, true);
        });
    }
}

fn first_of<const N: usize>(names: [&Name; N]) -> &str {
    names.into_iter().map(|name| &**name).find(|name| !name.is_empty()).unwrap_or("(no name)")
}

/// Most dielectrics have no name of their own.
pub(super) fn sheet_name(layer: &StackupLayer) -> &str {
    match layer.function {
        _ if !layer.name.is_empty() => &layer.name,
        StackupFunction::Conductor => "Conductor",
        StackupFunction::Plane => "Plane",
        StackupFunction::Dielectric => "Dielectric",
        StackupFunction::Mask => "Mask",
    }
}
