//! Works through a list on every core, and keeps its order.

use std::num::NonZeroUsize;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use indicatif::{ProgressBar, ProgressStyle};

/// Maps `items` on up to `jobs` threads. A single item costs no thread and no look at the machine.
pub(super) fn map<T: Sync, R: Send + Sync>(
    items: &[T],
    jobs: Option<NonZeroUsize>,
    progress: bool,
    work: impl Fn(&T) -> R + Sync,
) -> Vec<R> {
    if items.len() < 2 {
        return items.iter().map(work).collect();
    }
    let threads = jobs.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get).min(items.len());
    let bar = progress.then(|| progress_bar(items.len()));
    let results: Vec<_> = items.iter().map(|_| OnceLock::new()).collect();
    let next = AtomicUsize::new(0);
    let worker = || loop {
        let index = next.fetch_add(1, Ordering::Relaxed);
        let Some(item) = items.get(index) else { break };
        results[index].get_or_init(|| work(item));
        bar.iter().for_each(|bar| bar.inc(1));
    };
    thread::scope(|scope| {
        for _ in 1..threads {
            // If the system refuses a thread, the others do its share.
            let _ = thread::Builder::new().spawn_scoped(scope, worker);
        }
        worker();
    });
    bar.iter().for_each(ProgressBar::finish_and_clear);
    results.into_iter().filter_map(OnceLock::into_inner).collect()
}

fn progress_bar(length: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("checking {bar:30} {pos}/{len}");
    ProgressBar::new(length as u64).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}
