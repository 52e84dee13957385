//! The table, in Markdown.

use crate::measure::Job;

pub const MB: f64 = 1e6;

pub fn head() {
    let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = info.lines().find_map(|line| line.strip_prefix("model name")?.split_once(": "));
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    println!("{}, {cores} cores, {}\n", model.map_or(std::env::consts::ARCH, |(_, name)| name), std::env::consts::OS);
    println!("| Case | Median | × `cat` | Peak memory | Target |\n|---|--:|--:|--:|---|");
}

/// A job with its median seconds, and those of `cat` in the same rounds.
pub struct Row<'a> {
    pub case: &'a str,
    pub job: &'a Job,
    pub seconds: f64,
    pub cat: f64,
}

impl Row<'_> {
    /// `target` is given the peak memory, if that is known.
    pub fn print(self, target: impl FnOnce(Option<f64>) -> String) {
        let Self { case, job, seconds, cat } = self;
        let memory = job.peak_memory();
        let shown = memory.map_or_else(|| "needs GNU time".to_owned(), |bytes| format!("{:.1} MB", bytes / MB));
        println!("| {case} | {:.2} ms | {:.1} | {shown} | {} |", seconds * 1e3, seconds / cat, target(memory));
    }
}

/// A row that sums up others.
pub fn conclusion(case: &str, target: &str) {
    println!("| {case} | | | | {target} |");
}

/// `1.40 × cat, at most 3: met`
pub fn at_most(value: f64, what: &str, limit: f64) -> String {
    format!("{value:.2} {what}, at most {}: {}", (limit * 100.0).round() / 100.0, verdict(value <= limit))
}

pub fn at_least(value: f64, what: &str, limit: f64) -> String {
    format!("{value:.2} {what}, at least {limit}: {}", verdict(value >= limit))
}

fn verdict(is_met: bool) -> &'static str {
    if is_met { "met" } else { "**missed**" }
}
