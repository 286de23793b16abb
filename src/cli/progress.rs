//! A progress bar that appears once the work has turned out to be long.

use std::fmt::Write;
use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressState, ProgressStyle};

/// Shorter work shows no bar, which would only flicker.
const LONG: Duration = Duration::from_secs(1);
/// Often enough for the seconds to count evenly.
const TICK: Duration = Duration::from_millis(200);
/// A thousand rows of the largest grid are a step, so that its time left shows early.
const STEPS: u64 = 1_000_000;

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
        let style =
            ProgressStyle::with_template("{elapsed:>3} {wide_bar} {percent:>3}% {left:>17}");
        let left = |state: &ProgressState, line: &mut dyn Write| {
            let _ = line.write_str(&time_left(state.pos(), state.eta()));
        };
        let bar = ProgressBar::with_draw_target(Some(STEPS), ProgressDrawTarget::hidden())
            .with_style(style.expect("the template is valid").with_key("left", left));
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

/// Nothing until a first step tells the pace.
fn time_left(steps: u64, estimate: Duration) -> String {
    match (steps, estimate.as_secs_f64().ceil() as u64) {
        (0, _) => String::new(),
        (_, seconds @ ..60) => format!("{seconds} s left"),
        (_, seconds @ ..3600) => format!("{} min {} s left", seconds / 60, seconds % 60),
        (_, seconds) => format!("{} h {} min left", seconds / 3600, seconds / 60 % 60),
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

#[test]
fn the_time_left_is_given_once_it_is_known() {
    let left = |steps, seconds| time_left(steps, Duration::from_secs_f64(seconds));
    assert_eq!(left(0, 0.0), "");
    assert_eq!(left(1, 0.2), "1 s left");
    assert_eq!(left(1, 59.5), "1 min 0 s left");
    assert_eq!(left(1, 7500.0), "2 h 5 min left");
}
