//! What a command tells the terminal beside its output.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use lastbit_engine::support::progress::Progress;

/// A line on standard error. If that is closed there is no one to tell.
pub(super) fn remark(line: &str) {
    let _ = writeln!(io::stderr(), "{line}");
}

pub(super) fn warn(warnings: impl IntoIterator<Item = impl Display>) {
    for warning in warnings {
        remark(&format!("warning: {warning}"));
    }
}

/// Draws a bar from a tenth of a second on, until the other end of `running` is dropped.
fn show_bar(label: &'static str, progress: &Progress, running: &Receiver<()>) {
    let is_running = || running.recv_timeout(Duration::from_millis(100)) == Err(RecvTimeoutError::Timeout);
    if !is_running() {
        return;
    }
    let style = ProgressStyle::with_template("{msg} {wide_bar} {percent:>3}%").expect("the template is valid");
    let bar = ProgressBar::new(1000).with_style(style).with_message(label);
    while is_running() {
        bar.set_position((progress.share() * 1000.0) as u64);
    }
    bar.finish_and_clear();
}

/// Runs a job, with a progress bar if it takes a while and a terminal is watching.
pub(super) fn watched<T: Send>(label: &'static str, job: impl FnOnce(&Progress) -> T + Send) -> T {
    let progress = &Progress::default();
    if !io::stderr().is_terminal() {
        return job(progress);
    }
    let (sender, running) = channel();
    std::thread::scope(|scope| {
        scope.spawn(move || show_bar(label, progress, &running));
        let outcome = job(progress);
        drop(sender);
        outcome
    })
}
