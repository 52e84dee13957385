//! Reports of `diff` that draw the board.
