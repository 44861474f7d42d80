//! Ctrl-C: the first ends the search, and a second ends the program.

use std::process;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Signals closer than this are one: `timeout` and some shells send each twice.
const ECHO: Duration = Duration::from_millis(50);

/// What a shell reports for a program that Ctrl-C killed.
const KILLED: i32 = 130;

/// A flag that Ctrl-C sets from now on.
pub(super) fn flag() -> Arc<AtomicBool> {
    let flag = Arc::new(AtomicBool::new(false));
    let raised = Arc::clone(&flag);
    let mut first: Option<Instant> = None;
    // Where no handler can be set, Ctrl-C keeps its usual meaning.
    let _ = ctrlc::set_handler(move || {
        if first.get_or_insert_with(Instant::now).elapsed() > ECHO {
            process::exit(KILLED);
        }
        raised.store(true, Ordering::Relaxed);
    });
    flag
}
