//! A progress bar that appears once the work has turned out to be long.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// Shorter work shows no bar, which would only flicker.
const LONG: Duration = Duration::from_secs(1);
/// Often enough for the seconds to count evenly.
const TICK: Duration = Duration::from_millis(200);
/// More positions than a terminal has columns.
const STEPS: u64 = 10_000;

/// Clears its line when dropped.
pub(super) struct Progress {
    bar: ProgressBar,
    /// The clock runs in a thread of its own, since one step of the work may itself be long.
    clock: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    /// Gives none unless standard error is a terminal.
    pub(super) fn start() -> Option<Progress> {
        if !io::stderr().is_terminal() {
            return None;
        }
        let style = ProgressStyle::with_template("{elapsed:>3} {wide_bar} {percent:>3}%");
        let bar = ProgressBar::with_draw_target(Some(STEPS), ProgressDrawTarget::hidden())
            .with_style(style.expect("the template is valid"));
        let (stop, stopped) = mpsc::channel();
        let shown = bar.clone();
        let clock = thread::Builder::new().spawn(move || {
            let outlasts = |time| stopped.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
            if outlasts(LONG) {
                shown.set_draw_target(ProgressDrawTarget::stderr());
                while outlasts(TICK) {
                    shown.tick();
                }
            }
        });
        let clock = Some((stop, clock.ok()?));
        Some(Progress { bar, clock })
    }

    pub(super) fn set(&self, fraction: f64) {
        self.bar.set_position((fraction * STEPS as f64) as u64);
    }

    /// Takes the bar off the screen while `print` runs.
    pub(super) fn suspend<R>(&self, print: impl FnOnce() -> R) -> R {
        self.bar.suspend(print)
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((stop, clock)) = self.clock.take() {
            drop(stop);
            let _ = clock.join();
        }
        self.bar.finish_and_clear();
    }
}
