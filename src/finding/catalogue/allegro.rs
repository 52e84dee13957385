//! Codes for the inside of an Allegro file.

codes! {}
