//! The whole-process table of `docs/performance.md`.
//!
//! `cargo bench --bench table -- --peer 'other-parser {}'`

#[path = "../../tests/common/mod.rs"]
mod common;
mod measure;
mod print;

use std::fs;
use std::path::{Path, PathBuf};

use brdcheck::synth::{self, Revision};
use clap::{Parser, ValueEnum};

use self::measure::{Job, medians};
use self::print::{MB, Row, at_least, at_most};

/// Times brdcheck beside `cat`, and prints a Markdown table
#[derive(Parser)]
struct Options {
    /// Another tool to time on the real Allegro board; {} stands for the file
    #[arg(long, value_name = "COMMAND")]
    peer: Vec<String>,
    /// Measure only these parts of the table
    #[arg(long, value_delimiter = ',')]
    only: Vec<Part>,
    /// The sizes of the generated boards, in MB; the first is also that of the hostile files
    #[arg(long, value_delimiter = ',', default_value = "4,40,400")]
    sizes: Vec<usize>,
    /// How many boards the folder holds
    #[arg(long, default_value_t = 200)]
    folder: usize,
    /// About how long to time each group of rows
    #[arg(long, default_value_t = 10.0)]
    seconds: f64,
    /// The brdcheck to time
    #[arg(long, default_value = env!("CARGO_BIN_EXE_brdcheck"))]
    binary: PathBuf,
    /// Passed by cargo
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Part {
    Real,
    Sizes,
    Folder,
    Hostile,
}

fn main() {
    let bench =
        Bench { options: Options::parse(), scratch: tempfile::tempdir().unwrap(), real: common::boards_if_present() };
    print::head();
    for part in
        Part::value_variants().iter().filter(|part| bench.options.only.is_empty() || bench.options.only.contains(part))
    {
        match part {
            Part::Real => bench.real.iter().for_each(|boards| bench.real_boards(boards)),
            Part::Sizes => bench.sizes(),
            Part::Folder => bench.folder(),
            Part::Hostile => bench.hostile(),
        }
    }
}

struct Bench {
    options: Options,
    scratch: tempfile::TempDir,
    real: Option<PathBuf>,
}

impl Bench {
    fn brdcheck(&self, command: &[&str], files: &[&Path]) -> Job {
        Job::new([&*self.options.binary].into_iter().chain(command.iter().map(Path::new)).chain(files.iter().copied()))
    }

    fn verify(&self, file: &Path) -> Job {
        self.brdcheck(&["verify"], &[file])
    }

    fn diff(&self, old: &Path, new: &Path) -> Job {
        self.brdcheck(&["diff"], &[old, new]).exiting(&[1])
    }

    fn drc(&self, file: &Path) -> Job {
        self.brdcheck(&["drc"], &[file]).exiting(&[0, 1])
    }

    /// Times the cases in the same rounds as `cat`.
    fn rows<'a>(&self, cat: &Job, cases: &'a [(String, Job)]) -> Vec<Row<'a>> {
        let jobs: Vec<_> = [cat].into_iter().chain(cases.iter().map(|(_, job)| job)).collect();
        let times = medians(&jobs, self.options.seconds);
        cases.iter().zip(&times[1..]).map(|((case, job), &seconds)| Row { case, job, seconds, cat: times[0] }).collect()
    }

    fn generated(&self, megabytes: usize, revision: Revision) -> PathBuf {
        let path = self.scratch.path().join(format!("{megabytes}-{revision:?}.brd"));
        if !path.exists() {
            let board = synth::large(megabytes * MB as usize, revision);
            fs::write(&path, synth::allegro::write(&board, &Default::default())).unwrap();
        }
        path
    }

    fn real_boards(&self, boards: &Path) {
        let [board, old, new] =
            ["2.3", "1.1", "1.2"].map(|version| boards.join(format!("allegro/cutiepi-{version}.brd")));
        let mut cases = vec![
            ("`verify` cutiepi-2.3.brd".to_owned(), self.verify(&board)),
            (
                "`diff --no-drc` cutiepi 1.1 and 1.2".to_owned(),
                self.brdcheck(&["diff", "--no-drc"], &[&old, &new]).exiting(&[1]),
            ),
            ("`diff` cutiepi 1.1 and 1.2".to_owned(), self.diff(&old, &new)),
        ];
        cases.extend(self.options.peer.iter().map(|peer| {
            let words = peer.split_whitespace().map(|word| word.replace("{}", &board.to_string_lossy()));
            (format!("`{peer}`"), Job::new(words))
        }));
        self.against_cat(&board, &cases, &[3.0, 12.0, 45.0]);

        let board = boards.join("altium/odrive-a.PcbDoc");
        self.against_cat(&board, &[("`verify` odrive-a.PcbDoc".to_owned(), self.verify(&board))], &[3.0]);

        for name in ["cm4-sata.brd", "heron-hidden-nets.PcbDoc"] {
            let board = boards.join("drc").join(name);
            self.against_cat(&board, &[(format!("`drc` {name}"), self.drc(&board))], &[40.0]);
        }
    }

    /// The first cases have `limits`, as multiples of `cat` on `file`. The others are peers of the very first.
    fn against_cat(&self, file: &Path, cases: &[(String, Job)], limits: &[f64]) {
        let cat = Job::cat(&[file]);
        let rows = self.rows(&cat, cases);
        let case = format!("`cat` {} ({:.1} MB)", file.file_name().unwrap().display(), size(file) / MB);
        Row { case: &case, job: &cat, seconds: rows[0].cat, cat: rows[0].cat }.print(|_| String::new());
        let first = rows[0].seconds;
        for (index, row) in rows.into_iter().enumerate() {
            let target = match limits.get(index) {
                Some(&limit) => at_most(row.seconds / row.cat, "× `cat`", limit),
                None => at_most(first / row.seconds, "× this for `verify`", 0.65),
            };
            row.print(|_| target);
        }
    }

    fn sizes(&self) {
        let stdin = Path::new("-");
        for command in ["verify", "drc", "diff"] {
            let mut rates = [Vec::new(), Vec::new()];
            for &megabytes in &self.options.sizes {
                let [old, new] = [Revision::A, Revision::B].map(|revision| self.generated(megabytes, revision));
                let (files, jobs, memory_limit): (&[&Path], _, _) = match command {
                    "verify" => (&[&old], [self.verify(&old), self.verify(stdin)], verify_memory_limit(size(&old))),
                    "drc" => (&[&old], [self.drc(&old), self.drc(stdin)], 8.0 * MB + 4.0 * size(&old)),
                    _ => (
                        &[&old, &new],
                        [self.diff(&old, &new), self.diff(stdin, &new)],
                        3.0 * (size(&old) + size(&new)),
                    ),
                };
                let [from_file, from_pipe] = jobs;
                let case = |from| format!("`{command}` generated {:.1} MB, {from}", size(&old) / MB);
                let cases = [(case("file"), from_file), (case("pipe"), from_pipe.fed(&old))];
                for (row, rates) in self.rows(&Job::cat(files), &cases).into_iter().zip(&mut rates) {
                    rates.push(row.seconds / size(&old));
                    row.print(|peak| peak.map(|peak| at_most(peak / MB, "MB", memory_limit / MB)).unwrap_or_default());
                }
            }
            for (from, mut rates) in ["file", "pipe"].into_iter().zip(rates) {
                rates.sort_by(f64::total_cmp);
                let spread = at_most(rates[rates.len() - 1] / rates[0], "× from least to most", 2.0);
                print::conclusion(&format!("`{command}` time per byte across the sizes, {from}"), &spread);
            }
        }
    }

    /// Copies of the real Allegro boards in turn, or without them of a generated one.
    fn folder(&self) {
        let real = self.real.as_ref().map(|boards| common::files_in(&boards.join("allegro")));
        let originals = real.unwrap_or_else(|| vec![self.generated(2, Revision::A)]);
        let folder = tempfile::tempdir_in(&self.scratch).unwrap();
        let copies: Vec<_> = (0..self.options.folder).map(|index| folder.path().join(format!("{index}.brd"))).collect();
        for (copy, original) in copies.iter().zip(originals.iter().cycle()) {
            fs::copy(original, copy).unwrap();
        }
        let cases = ["1", "2"].map(|jobs| {
            let case = format!("`verify --jobs {jobs}`, a folder of {} boards", copies.len());
            (case, self.brdcheck(&["verify", "--jobs", jobs], &[folder.path()]))
        });
        let rows = self.rows(&Job::cat(&copies.iter().map(PathBuf::as_path).collect::<Vec<_>>()), &cases);
        let targets = [String::new(), at_least(rows[0].seconds / rows[1].seconds, "× faster", 1.7)];
        rows.into_iter().zip(targets).for_each(|(row, target)| row.print(|_| target));
    }

    fn hostile(&self) {
        let healthy = self.generated(self.options.sizes[0], Revision::A);
        let mut cases = vec![(format!("`verify` healthy {:.1} MB", size(&healthy) / MB), self.verify(&healthy))];
        let mut sizes = vec![size(&healthy)];
        for (name, bytes) in synth::allegro::hostile::all(sizes[0] as usize) {
            let path = self.scratch.path().join(format!("{name}.brd"));
            fs::write(&path, bytes).unwrap();
            sizes.push(size(&path));
            cases.push((format!("`verify` hostile: {name}"), self.verify(&path).exiting(&[0, 1])));
        }
        let rows = self.rows(&Job::cat(&[&healthy]), &cases);
        let healthy_rate = rows[0].seconds / sizes[0];
        for (index, (row, size)) in rows.into_iter().zip(sizes).enumerate() {
            let target = (index > 0).then(|| at_most(row.seconds / size / healthy_rate, "× healthy", 5.0));
            row.print(|_| target.unwrap_or_default());
        }
    }
}

/// A large file's links are packed.
fn verify_memory_limit(size: f64) -> f64 {
    if size > 300.0 * MB { 0.4 * size } else { 8.0 * MB + 0.75 * size }
}

fn size(file: &Path) -> f64 {
    file.metadata().unwrap().len() as f64
}
