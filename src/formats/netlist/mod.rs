//! Netlists, which `diff` takes in place of a board. To `verify` they are files of no known format.

mod cadence;
mod ipc356;
mod protel;
#[cfg(test)]
mod tests;

use super::lines::{self, LineError};
use super::options::ReadOptions;
use super::{Format, HEAD, allegro, altium};
use crate::board::{Dialect, Netlist};
use crate::support::limits::MAX_TEXT_FILE_BYTES;

/// What kind of netlist a file is, if it is one, from its first [`HEAD`] bytes.
pub(crate) fn dialect(bytes: &[u8]) -> Option<Dialect> {
    if !Format::of(bytes).is_foreign() {
        return None;
    }
    let head = lines::normalized(&bytes[..bytes.len().min(HEAD)], &ReadOptions::default());
    let head = head.trim_start();
    let tests = [
        (Dialect::Cadence, cadence::recognizes(head)),
        (Dialect::Protel, protel::recognizes(head)),
        (Dialect::Ipc356, ipc356::recognizes(head)),
    ];
    tests.into_iter().find_map(|(dialect, fits)| fits.then_some(dialect))
}

pub(crate) fn read(bytes: &[u8], dialect: Dialect, options: &ReadOptions) -> Result<Netlist, LineError> {
    if bytes.len() >= MAX_TEXT_FILE_BYTES {
        let line = memchr::memchr_iter(b'\n', &bytes[..MAX_TEXT_FILE_BYTES]).count() + 1;
        return Err(LineError { line, problem: format!("the file goes on past {MAX_TEXT_FILE_BYTES} bytes") });
    }
    let text = lines::normalized(bytes, options);
    let (parts, nodes) = match dialect {
        Dialect::Cadence => (Vec::new(), lines::parse(&text, cadence::netlist)?),
        Dialect::Protel => lines::parse(&text, protel::netlist)?,
        Dialect::Ipc356 => (Vec::new(), lines::parse(&text, ipc356::netlist)?),
    };
    let auto_named = nodes.iter().filter_map(|node| node.net.clone()).filter(|net| is_auto_named(net)).collect();
    Ok(Netlist { dialect, parts, nodes, auto_named })
}

/// Any tool may have written any dialect, and in capitals.
fn is_auto_named(net: &str) -> bool {
    let after_net = net.strip_prefix("NET").or_else(|| net.strip_prefix("Net"));
    allegro::read::nets::is_auto_name(net)
        || after_net.is_some_and(|rest| {
            let is_number = !rest.is_empty() && rest.bytes().all(|byte| byte.is_ascii_digit());
            let has_designator =
                rest.split('_').next().is_some_and(|part| part.ends_with(|c: char| c.is_ascii_digit()));
            is_number || (has_designator && rest.contains('_'))
        })
        || altium::read::is_auto_named(net)
}
