//! An Altium project, `.PrjPcb`: the boards that belong to it, its variants, and the values of its special strings.

mod apply;
mod sections;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use foldhash::HashMap;

use self::sections::Section;
use crate::board::{Board, DesignKind, Name};
use crate::formats::lines::{self, LineError, name};
use crate::formats::options::ReadOptions;
use crate::support::limits::MAX_VARIANTS;

/// Names and values, by the name in lower case, since Altium ignores its case.
type Parameters = BTreeMap<String, (Name, Name)>;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Project {
    parameters: Parameters,
    variants: Vec<ProjectVariant>,
}

#[derive(Clone, Debug, PartialEq)]
struct ProjectVariant {
    name: Name,
    identity: Name,
    parameters: Parameters,
    parts: Vec<VariedPart>,
}

#[derive(Clone, Debug, Default, PartialEq)]
struct VariedPart {
    refdes: Name,
    /// The part's path in the schematic.
    identity: Name,
    is_left_off: bool,
    /// The library item and the footprint of an alternate part.
    device: Name,
    footprint: Name,
    parameters: Parameters,
}

pub(crate) fn can_have_one(board: &Board) -> bool {
    board.source.tool == "Altium" && board.source.kind == DesignKind::Board
}

/// The paths of the files that a project names, from its own folder. Even a damaged project gives those that are left.
pub(crate) fn documents(bytes: &[u8], options: &ReadOptions) -> Vec<String> {
    let text = lines::normalized(bytes, options);
    let entries = text.lines().filter_map(|line| line.split_once('='));
    let paths = entries.filter(|(key, _)| key.trim().eq_ignore_ascii_case("DocumentPath"));
    paths.map(|(_, path)| path.trim().replace('\\', "/")).collect()
}

impl Project {
    pub fn read(bytes: &[u8], options: &ReadOptions) -> Result<Self, LineError> {
        let text = lines::normalized(bytes, options);
        let sections = sections::parse(&text)?;
        // `[Parameter2]` is the project's second parameter, and `[Parameter2_1]` the first of its second variant.
        let mut parameters = HashMap::<Option<&str>, Parameters>::default();
        for section in &sections {
            if let Some(number) = section.number_after("Parameter") {
                let owner = parameters.entry(number.split_once('_').map(|(variant, _)| variant)).or_default();
                insert(owner, section.get("Name").unwrap_or_default(), section.get("Value").unwrap_or_default());
            }
        }
        let mut variants = Vec::new();
        for section in &sections {
            if let Some(number) = section.number_after("ProjectVariant") {
                if variants.len() == MAX_VARIANTS {
                    return Err(section.error(format!("there are more than {MAX_VARIANTS} variants")));
                }
                variants.push(variant(section, parameters.remove(&Some(number)).unwrap_or_default())?);
            }
        }
        Ok(Self { parameters: parameters.remove(&None).unwrap_or_default(), variants })
    }
}

fn variant(section: &Section, parameters: Parameters) -> Result<ProjectVariant, LineError> {
    let title = section.get("Description").ok_or_else(|| section.error("the variant has no Description".into()))?;
    let mut parts = Vec::new();
    for (_, text) in section.list("Variation")? {
        let get = |key| name(field(text, key).unwrap_or_default());
        let kind = field(text, "Kind").and_then(|kind| kind.trim().parse::<u8>().ok()).filter(|&kind| kind <= 2);
        let kind =
            kind.ok_or_else(|| section.error(format!("the variation of `{}` has no Kind", get("Designator"))))?;
        let of_alternate = |key| if kind == 2 { get(key) } else { Name::default() };
        parts.push(VariedPart {
            refdes: get("Designator"),
            identity: get("UniqueId"),
            is_left_off: kind == 1,
            device: Some(of_alternate("AltLibLink_DesignItemID"))
                .filter(|device| !device.is_empty())
                .unwrap_or_else(|| of_alternate("AlternatePart")),
            footprint: of_alternate("AltLibLink_Footprint"),
            parameters: Parameters::new(),
        });
    }
    let mut places: HashMap<_, _> = parts.iter().map(|part| part.refdes.clone()).zip(0..).collect();
    for (number, text) in section.list("ParamVariation")? {
        let refdes = name(section.get(&format!("ParamDesignator{number}")).unwrap_or_default());
        let place = *places.entry(refdes.clone()).or_insert_with(|| {
            parts.push(VariedPart { refdes, ..VariedPart::default() });
            parts.len() - 1
        });
        // The value is last, and may have bars of its own.
        let value = text.split_once("VariantValue=").map_or("", |(_, value)| value);
        insert(&mut parts[place].parameters, field(text, "ParameterName").unwrap_or_default(), value);
    }
    let identity = name(section.get("UniqueID").unwrap_or_default());
    Ok(ProjectVariant { name: name(title), identity, parameters, parts })
}

/// One value of `Key=value|Key=value`.
fn field<'a>(text: &'a str, key: &str) -> Option<&'a str> {
    let mut fields = text.split('|').filter_map(|field| field.split_once('='));
    fields.find(|(found, _)| found.trim().eq_ignore_ascii_case(key)).map(|(_, value)| value)
}

fn insert(parameters: &mut Parameters, key: &str, value: &str) {
    let key = name(key);
    if !key.is_empty() {
        parameters.insert(key.to_lowercase(), (key, name(value)));
    }
}
