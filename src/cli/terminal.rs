//! What a command tells the terminal beside its output.

use std::io::{self, IsTerminal, Write};

use lastbit_engine::support::progress::Progress;

/// A line on standard error. If that is closed there is no one to tell.
pub(super) fn remark(line: &str) {
    let _ = writeln!(io::stderr(), "{line}");
}

/// Runs a job, with a progress bar if it takes a while and a terminal is watching.
pub(super) fn watched<T: Send>(label: &'static str, job: impl FnOnce(&Progress) -> T + Send) -> T {
    let progress = &Progress::default();
    if !io::stderr().is_terminal() {
        return job(progress);
    }
    let (finished, waiting) = std::sync::mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let mut bar = None;
            while waiting.recv_timeout(std::time::Duration::from_millis(100))
                == Err(std::sync::mpsc::RecvTimeoutError::Timeout)
            {
                let style = || {
                    indicatif::ProgressStyle::with_template("{msg} {wide_bar} {percent:>3}%")
                        .unwrap_or_else(|_| indicatif::ProgressStyle::default_bar())
                };
                let bar = bar
                    .get_or_insert_with(|| indicatif::ProgressBar::new(1000).with_style(style()).with_message(label));
                bar.set_position((progress.share() * 1000.0) as u64);
            }
            bar.inspect(indicatif::ProgressBar::finish_and_clear);
        });
        let outcome = job(progress);
        drop(finished);
        outcome
    })
}
