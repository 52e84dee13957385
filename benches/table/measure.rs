//! Times whole processes, and takes their peak memory.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

/// A command line to measure.
#[derive(Clone, Debug)]
pub struct Job {
    words: Vec<OsString>,
    /// A file that `cat` pipes into it.
    input: Option<PathBuf>,
    /// A run that ends otherwise did not do the work that is being timed.
    exit_codes: &'static [i32],
}

impl Job {
    pub fn new<S: AsRef<OsStr>>(words: impl IntoIterator<Item = S>) -> Self {
        Self { words: words.into_iter().map(|word| word.as_ref().to_owned()).collect(), input: None, exit_codes: &[0] }
    }

    pub fn cat(files: &[&Path]) -> Self {
        Self::new([Path::new("cat")].iter().chain(files))
    }

    pub fn fed(self, input: &Path) -> Self {
        Self { input: Some(input.to_owned()), ..self }
    }

    pub fn exiting(self, exit_codes: &'static [i32]) -> Self {
        Self { exit_codes, ..self }
    }

    /// Runs it once, and returns the seconds that took.
    fn run(&self) -> f64 {
        let start = Instant::now();
        let feed = |input| Command::new("cat").arg(input).stdout(Stdio::piped()).spawn().unwrap();
        let mut feeder = self.input.as_ref().map(feed);
        let stdin = feeder.as_mut().and_then(|cat| cat.stdout.take()).map_or_else(Stdio::null, Stdio::from);
        let status = Command::new(&self.words[0])
            .args(&self.words[1..])
            .stdin(stdin)
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .status();
        let seconds = start.elapsed().as_secs_f64();
        if let Some(mut cat) = feeder {
            cat.wait().unwrap();
        }
        let code = status.as_ref().ok().and_then(|status| status.code());
        assert!(code.is_some_and(|code| self.exit_codes.contains(&code)), "{self:?} gave {status:?}");
        seconds
    }

    /// The peak resident set in bytes, as GNU time reports it. `None` without GNU time.
    pub fn peak_memory(&self) -> Option<f64> {
        let version = Command::new("time").arg("--version").output().ok()?;
        version.status.success().then_some(())?;
        let report = tempfile::NamedTempFile::new().unwrap();
        let time = Self::new(["time".as_ref(), "--format=%M".as_ref(), "--output".as_ref(), report.path()]);
        Self { words: [time.words, self.words.clone()].concat(), ..self.clone() }.run();
        let kibibytes: f64 = std::fs::read_to_string(report.path()).ok()?.lines().last()?.parse().ok()?;
        Some(kibibytes * 1024.0)
    }
}

/// The median seconds of each job. The jobs take turns, so that whatever else the machine does hits all alike.
///
/// After a round to warm the caches, there are as many as fit into `seconds`, and at least three.
pub fn medians(jobs: &[&Job], seconds: f64) -> Vec<f64> {
    let warm_up: f64 = jobs.iter().map(|job| job.run()).sum();
    let rounds = ((seconds / warm_up) as usize).clamp(3, 500) | 1;
    let mut times = vec![Vec::new(); jobs.len()];
    for _ in 0..rounds {
        for (job, times) in jobs.iter().zip(&mut times) {
            times.push(job.run());
        }
    }
    let median = |mut times: Vec<f64>| {
        times.sort_by(f64::total_cmp);
        times[rounds / 2]
    };
    times.into_iter().map(median).collect()
}
