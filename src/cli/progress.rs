//! One line on a terminal that shows how a long run is going.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

/// A run shows nothing until it has taken this long.
const SILENCE: Duration = Duration::from_millis(700);
const REFRESH: Duration = Duration::from_millis(200);

/// Does `work`, and meanwhile shows the time and what `status` says, if standard error is a terminal.
pub(super) fn showing<T>(status: impl Fn() -> String + Sync, work: impl FnOnce() -> T) -> T {
    let line = ProgressBar::new_spinner();
    if line.is_hidden() {
        return work();
    }
    let style = ProgressStyle::with_template("{spinner} {wide_msg}");
    line.set_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()));
    let (running, ended) = mpsc::channel::<()>();
    let (started, status) = (Instant::now(), &status);
    thread::scope(|scope| {
        scope.spawn(move || {
            let mut wait = SILENCE;
            while ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                line.set_message(format!("{} s: {}", started.elapsed().as_secs(), status()));
                line.tick();
                wait = REFRESH;
            }
            line.finish_and_clear();
        });
        let _running = running;
        work()
    })
}
