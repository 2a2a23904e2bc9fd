//! Where results and refusals go.

use std::ops::ControlFlow;
use std::sync::Arc;

use hyperzeta::Record;

use super::progress::Progress;
use super::render::{Format, Style};
use super::stdout::Results;
use super::{Outcome, say, with_flags};

pub fn warn(label: &str, warning: &str) {
    say(format_args!("hyperzeta: {label}warning: {}", with_flags(warning)));
}

pub struct Printer {
    style: Style,
    progress: Arc<Progress>,
    results: Results,
    /// A refusal of the only case needs no name.
    pub single: bool,
    /// Those of a family's equation, which each member repeats.
    known_warnings: Vec<String>,
    seen: u64,
    failed: u64,
}

impl Printer {
    pub fn new(style: Style, progress: Arc<Progress>) -> Self {
        Self {
            style,
            progress,
            results: Results::new(),
            single: false,
            known_warnings: Vec::new(),
            seen: 0,
            failed: 0,
        }
    }

    /// Gives a family's warnings once, before any of its members.
    pub fn warn_once(&mut self, warnings: &[String]) {
        self.progress.suspend(|| warnings.iter().for_each(|warning| warn("", warning)));
        self.known_warnings = warnings.to_vec();
    }

    pub fn record(&mut self, record: &Record) -> ControlFlow<()> {
        let (first, text) = (self.seen == 0, self.style.render(record));
        self.seen += 1;
        self.failed += u64::from(
            text.is_err()
                || record.error().is_some()
                || record.verdict().is_some_and(|verdict| !verdict.holds()),
        );
        let name = || {
            let name = record.text("id").unwrap_or_else(|| format!("case {}", self.seen));
            record
                .text("at")
                .filter(|at| at.len() < 60)
                .map_or_else(|| name.clone(), |at| format!("{name} (at {at})"))
        };
        let label = || if self.single { String::new() } else { format!("{}: ", name()) };
        let results_are_on_screen = self.results.is_on_screen;
        let results = &mut self.results;
        let mut write = || {
            for warning in record.warnings().iter().filter(|warning| !self.known_warnings.contains(warning)) {
                results.flush();
                warn(&label(), warning);
            }
            if let Some(error) = record.error().map(ToString::to_string).or(text.as_ref().err().cloned()) {
                results.flush();
                say(format_args!("hyperzeta: {}{}", label(), with_flags(&error)));
            }
            match (&text, record.verdict()) {
                (Ok(Some(text)), _) if self.style.format == Format::Text && !first => {
                    results.line(&format!("\n{text}"))
                }
                (Ok(Some(text)), _) => results.line(text),
                (_, Some(verdict)) => results.line(&format!(
                    "{}: {}: {verdict}",
                    name(),
                    if verdict.holds() { "ok" } else { "FAILED" }
                )),
                _ => {}
            }
        };
        let is_quiet = !results_are_on_screen
            && record.warnings().is_empty()
            && record.error().is_none()
            && text.is_ok();
        if is_quiet {
            write()
        } else {
            self.progress.suspend(write)
        }
        self.progress.counted(self.seen, String::new);
        ControlFlow::Continue(())
    }

    /// Whether every case was accepted and every claim held, unless reading the input failed.
    pub fn finish(self, read_failure: Option<&String>) -> Outcome {
        self.results.flush();
        if let Some(failure) = read_failure {
            return Err(failure.clone().into());
        }
        match (self.seen, self.failed) {
            (0, _) => say("hyperzeta: the input holds no cases"),
            (1, _) | (_, 0) => {}
            (seen, failed) => self
                .progress
                .suspend(|| say(format_args!("hyperzeta: {failed} of {seen} cases did not pass"))),
        }
        Ok(self.failed == 0)
    }
}
