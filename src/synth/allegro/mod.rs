//! Writes Allegro files of any version, and damages and mutates them.

mod artwork;
mod audit;
mod copper;
pub mod damage;
mod database;
mod editor_state;
mod fields;
mod file;
mod film;
pub mod hostile;
mod layers;
mod markers;
mod mutate;
mod options;
mod padstacks;
mod parts;
mod rules;
mod writer;

pub use self::audit::audit;
pub(crate) use self::film::outline_film;
pub(crate) use self::mutate::{excerpt, mutate, mutate_unparsed};
pub use self::options::{Keys, Options, Order};
pub use self::writer::write;
pub use crate::formats::allegro::version::Version;
