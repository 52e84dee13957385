//! Codes for the inside of an Altium file.

codes! {}
