//! 3D bodies.

use std::collections::BTreeSet;

use super::context::Context;
use super::document::{Document, Primitive};
use super::geometry::size;
use super::rules::UniqueNames;
use crate::board::{Name, Value};
use crate::formats::altium::record::Kind;
use crate::formats::altium::{fields, properties};
use crate::formats::text::shortened;
use crate::geometry::Length;
use crate::support::arrange::Arrange;

/// What matters of a part's 3D bodies.
#[derive(Default)]
pub(super) struct Bodies {
    models: BTreeSet<Name>,
    height: Length,
}

impl Bodies {
    pub fn add(&mut self, body: &Primitive, context: &Context) {
        self.models.extend(model(body, context));
        self.height = self.height.max(height(body));
    }

    pub fn properties(self) -> impl Iterator<Item = (Name, Value)> {
        let height = (self.height != Length::ZERO).then(|| ("3D height".into(), Value::Length(self.height)));
        let models = (!self.models.is_empty()).then(|| ("3D model".into(), Value::List(Vec::from_iter(self.models))));
        height.into_iter().chain(models)
    }
}

fn model(body: &Primitive, context: &Context) -> Option<Name> {
    body.property("MODEL.NAME").filter(|name| !name.is_empty()).map(|name| (*context.decoder.decode(name)).into())
}

fn height(body: &Primitive) -> Length {
    body.property("OVERALLHEIGHT").and_then(properties::steps).map_or(Length::ZERO, size)
}

/// The height of each body that belongs to no part, such as a heat sink or the enclosure. Its outline is a drawing.
pub(super) fn free_heights(document: &Document, context: &Context) -> impl Iterator<Item = (Name, Value)> {
    let is_free = |body: &&Primitive| body.kind == Kind::Body && body.fields().index(fields::COMPONENT).is_none();
    let named = |body: &Primitive| {
        let identifier = body.property("IDENTIFIER").and_then(properties::from_codes).filter(|name| !name.is_empty());
        let name = identifier.map(Name::from).or_else(|| model(body, context)).map(shortened);
        let name = name.unwrap_or_else(|| format!("on {}", context.layers.get(body.layer()).name).into());
        // Bodies of one name are numbered from left to right.
        let corner = body.contours().iter().flatten().map(|&vertex| context.frame.point(vertex)).min();
        (name, corner, height(body))
    };
    let mut bodies: Vec<_> = document.primitives.iter().filter(is_free).map(named).collect();
    bodies.arrange();
    let mut names = UniqueNames::default();
    bodies.into_iter().map(move |(name, _, height)| {
        (format!("height of 3D body {}", names.claim(Name::default(), &name)).into(), Value::Length(height))
    })
}
