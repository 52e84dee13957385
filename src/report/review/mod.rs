//! Reports of `diff` that draw the board.
//!
//! [`scene`] turns a comparison into shapes, and says which of them stand out. The page and the still picture only
//! write those down. The page's script and style are in `assets/`.

mod list;
mod page;
mod page_data;
mod path_data;
mod picture;
mod scene;

pub(crate) use self::page::html;
pub(crate) use self::picture::svg;
