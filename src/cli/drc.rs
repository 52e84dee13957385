//! `brdcheck drc`.

use super::args::{DrcArgs, Global, ReadFlags};
use super::config::Config;
use super::inputs::{Input, Inputs, Policy};
use super::{Exit, Result, verify};
use crate::board::Board;
use crate::drc::{Drc, DrcOptions, Violation};
use crate::finding::catalogue::drc::NOT_CHECKED;
use crate::finding::{Severity, Status};
use crate::geometry::Unit;
use crate::report::drc::Design;
use crate::report::verify::FileReport;
use crate::support::arrange::Arrange;

pub(super) fn run(args: &DrcArgs, global: &Global) -> Result<Exit> {
    let (config, flags) = (Config::load(global)?, &args.report);
    let policy = Policy::new(&flags.allow, &flags.deny, &config);
    let reading = ReadFlags { units: args.units, encoding: args.encoding.clone(), allow: flags.allow.clone() };
    let (options, unit) = (config.read_options(&reading), config.unit(&reading));
    let inputs = Inputs::find(&flags.inputs, &config)?;
    let check = |input: &Input| {
        let mut board = None;
        let mut file = inputs.check_with(input, &policy, |source| {
            let (mut verdict, design) = source.verify_and_read(&options)?;
            // What is only odd about a file is for `verify` to say.
            verdict.findings.retain(|finding| finding.severity == Severity::Error);
            board = design;
            Ok(verdict)
        });
        // Allowed damage passes `verify`, but may leave no design to check.
        file.skipped |= file.status == Status::Ok && !board.as_ref().is_some_and(Board::has_layout);
        FileReport { design: Some(design(board.as_ref(), unit, &policy)), ..file }
    };
    let files = verify::report_on(&inputs, flags, global, args.all, check)?;
    files.iter().filter(|file| !file.skipped).map(exit_for).max().map_or_else(|| inputs.without_a_board(), Ok)
}

fn design(board: Option<&Board>, unit: Option<Unit>, policy: &Policy) -> Design {
    let Some(board) = board else {
        let drc = Drc { not_checked: vec!["The file gave no design to check.".to_owned()], ..Drc::default() };
        return Design { drc, unit: Unit::default(), not_checked: None };
    };
    let mut drc = crate::drc(board, &DrcOptions { unit });
    drc.violations
        .iter_mut()
        .for_each(|violation| violation.severity = policy.weigh(violation.code, violation.severity));
    drc.violations.arrange_by(Violation::order);
    let not_checked = (!policy.allows(NOT_CHECKED)).then(|| policy.weigh(NOT_CHECKED, Severity::Note));
    Design { drc, unit: unit.unwrap_or(board.unit), not_checked }
}

fn exit_for(file: &FileReport) -> Exit {
    match file.status {
        Status::Ok if file.breaks_rules() => Exit::Failed,
        Status::Ok => Exit::Passed,
        Status::Damaged | Status::Unsupported | Status::Unreadable => Exit::Trouble,
    }
}
