//! The progress line, on a terminal only, and the report of `--timings`.

use std::io::IsTerminal;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use hyperzeta::Monitor;
use indicatif::{ProgressBar, ProgressStyle};

use super::say;

/// Quicker work shows no progress.
const DELAY: Duration = Duration::from_millis(300);
const TICKS: u64 = 1000;

pub struct Progress {
    start: Instant,
    on_terminal: bool,
    many: bool,
    timings: bool,
    counted: AtomicU64,
    bar: OnceLock<ProgressBar>,
}

impl Progress {
    pub fn new(many: bool, timings: bool) -> Self {
        Self {
            start: Instant::now(),
            on_terminal: std::io::stderr().is_terminal(),
            many,
            timings,
            counted: AtomicU64::new(0),
            bar: OnceLock::new(),
        }
    }

    fn bar(&self) -> Option<&ProgressBar> {
        (self.on_terminal && self.start.elapsed() > DELAY).then(|| {
            self.bar.get_or_init(|| {
                let template = if self.many {
                    "{spinner} {elapsed} {prefix}"
                } else {
                    "{elapsed} [{bar:30}] {percent:>3}% {msg}"
                };
                let style =
                    ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
                ProgressBar::new(TICKS).with_style(style.progress_chars("=> "))
            })
        })
    }

    /// Shows how many curves have been counted, how fast, and `more`.
    pub fn counted(&self, curves: u64, more: impl FnOnce() -> String) {
        self.counted.store(curves, Ordering::Relaxed);
        if let Some(bar) = self.bar() {
            let rate = curves as f64 / self.start.elapsed().as_secs_f64();
            bar.set_prefix(format!("{curves} curves, {rate:.1} curves/s{}", more()));
        }
    }

    /// Takes the line off the screen while something else is written.
    pub fn suspend(&self, write: impl FnOnce()) {
        match self.bar.get() {
            Some(bar) => bar.suspend(write),
            None => write(),
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.finished("in all", self.start.elapsed());
        self.bar.get().inspect(|bar| bar.finish_and_clear());
    }
}

impl Monitor for Progress {
    fn progress(&self, step: &str, fraction: f64) {
        if let Some(bar) = self.bar() {
            // Until the first of many curves is done, its step is all that there is to show.
            if self.many && self.counted.load(Ordering::Relaxed) == 0 {
                bar.set_prefix(format!("{:.0}% {step}", 100.0 * fraction));
            } else if !self.many && bar.message() != step {
                bar.set_message(step.to_owned());
            }
            bar.set_position((fraction * TICKS as f64) as u64);
        }
    }

    fn finished(&self, step: &str, time: Duration) {
        self.note(&format!("{:>12.3} ms  {step}", time.as_secs_f64() * 1e3));
    }

    fn note(&self, text: &str) {
        if self.timings {
            self.suspend(|| say(text));
        }
    }
}
