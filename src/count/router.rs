//! Takes the cheapest route that keeps within the limits. It knows no method by name.

use std::borrow::Cow;

use super::cache::Cache;
use super::cost::Cost;
use super::methods::{Context, CountingMethod, METHODS, Route};
use super::options::{Method, Options};
use super::problem::{Outline, Problem, Subject};
use super::twist_check::check_twist;
use crate::error::{Error, ErrorKind, Result};
use crate::monitor::{Watch, size_in_words, time_in_words};
use crate::zeta::{Algorithm, Zeta};

/// To stay within the memory limit, `auto` takes a method that is this much slower, or ends this soon.
const MOST_SLOWDOWN: f64 = 10.0;
pub(super) const BEARABLE_SECONDS: f64 = 600.0;
const MOST_DAYS: f64 = 2.0;

pub(super) struct Choice {
    pub method: &'static dyn CountingMethod,
    pub route: Route,
}

/// Counts, and runs the self-checks.
pub fn count(subject: Subject, cache: &Cache, options: &Options) -> Result<Zeta> {
    let mut options = Cow::Borrowed(options);
    let mut problem = Problem::new(subject, &options)?;
    let mut undecided = Vec::new();
    loop {
        let choice = choose(&problem.outline, &options, &undecided)?;
        if let Some(zeta) = run(&choice, subject, &problem, cache, &options)? {
            return Ok(zeta);
        }
        options.watch().note(|| "that method leaves the answer open".into());
        undecided.push(choice.method.algorithm());
        if options.method != Method::Auto {
            options.to_mut().method = Method::Auto;
            problem = Problem::new(subject, &options)?;
        }
    }
}

pub fn check_memory(bytes: f64, options: &Options) -> Result<()> {
    check_memory_for(bytes, String::new, options)
}

fn check_memory_for(bytes: f64, duration: impl Fn() -> String, options: &Options) -> Result<()> {
    if bytes <= options.max_memory as f64 {
        return Ok(());
    }
    Err(ErrorKind::Limit.error(match bytes.is_finite() {
        true => format!(
            "this needs about {} of memory{}, and the limit is {}; the option max_memory raises it",
            size_in_words(bytes),
            duration(),
            size_in_words(options.max_memory as f64)
        ),
        false => crate::kernel::PAST_CAPACITY.into(),
    }))
}

/// From the fastest, without the methods that have left the answer open; and the first method's refusal.
fn ranked(
    outline: &Outline,
    options: &Options,
    undecided: &[Algorithm],
) -> Result<(Vec<Choice>, Option<Error>)> {
    let mut choices: Vec<Choice> = Vec::new();
    let mut refusal = None;
    for method in METHODS {
        let is_faster = |Choice { route, .. }: &Choice| {
            route.cost.seconds() <= method.least_seconds() && route.cost.bytes <= options.max_memory as f64
        };
        if !method.is_allowed_by(options.method)
            || outline.size.genus < method.least_genus()
            || undecided.contains(&method.algorithm())
            || choices.iter().any(is_faster)
        {
            continue;
        }
        match method.routes(outline, options) {
            Ok(routes) => choices.extend(routes.into_iter().map(|route| Choice { method, route })),
            Err(error) => refusal = refusal.or(Some(error)),
        }
    }
    if choices.is_empty() {
        return Err(
            refusal.unwrap_or_else(|| ErrorKind::Unsupported.error("no method applies to this curve"))
        );
    }
    choices.sort_by(|a, b| a.route.cost.seconds().total_cmp(&b.route.cost.seconds()));
    Ok((choices, refusal))
}

pub(super) fn choose(outline: &Outline, options: &Options, undecided: &[Algorithm]) -> Result<Choice> {
    let (mut choices, refusal) = ranked(outline, options, undecided)?;
    for Choice { method, route } in &choices {
        options.watch().note(|| {
            let cost = Cost { bytes: route.cost.threads_within(options.max_memory).1, ..route.cost };
            format!("estimate: {cost} for {}", method.describe(route, outline))
        });
    }
    let bearable = (MOST_SLOWDOWN * choices[0].route.cost.seconds()).max(BEARABLE_SECONDS);
    let fits = |cost: Cost| cost.bytes <= options.max_memory as f64 && cost.seconds() <= bearable;
    let choice = choices.swap_remove(choices.iter().position(|choice| fits(choice.route.cost)).unwrap_or(0));
    let cost = choice.route.cost;
    check_memory_for(cost.bytes, || format!(" for {}", time_in_words(cost.seconds())), options)
        .and_then(|()| check_time(cost.seconds(), choice.method.algorithm(), options))
        .map_err(|error| match refusal {
            Some(other) => error.kind().error(format!("{error}. Another method is ruled out, since {other}")),
            None => error,
        })?;
    Ok(choice)
}

pub(super) fn check_time(seconds: f64, algorithm: Algorithm, options: &Options) -> Result<()> {
    if seconds <= MOST_DAYS * 86400.0 || options.method != Method::Auto {
        return Ok(());
    }
    Err(ErrorKind::Limit.error(format!(
        "this would take about {}, past the limit of {MOST_DAYS} days; the method {algorithm} runs it anyway",
        time_in_words(seconds)
    )))
}

/// `None` if the method leaves the answer open.
pub(super) fn run(
    choice: &Choice,
    subject: Subject,
    problem: &Problem,
    cache: &Cache,
    options: &Options,
) -> Result<Option<Zeta>> {
    let Choice { method, route } = choice;
    let watch = options.watch();
    watch.note(|| format!("method: {}", method.describe(route, &problem.outline)));
    watch.note(|| format!("effort:{}", route.cost.effort));
    let work = |watch: Watch| method.run(route, problem, Context { options, cache, watch });
    let Some(counted) = options.within_memory(route.cost, work)? else { return Ok(None) };
    let size = subject.size();
    let degree = counted.degree;
    let counted = Zeta::checked(size.prime, degree, counted.charpoly, method.algorithm())?;
    // The check is cheaper over a subfield, but an elliptic curve's twist may not be defined there.
    let is_checked_below = degree < size.degree && degree == problem.outline.size.degree && size.genus > 1;
    if method.needs_twist_check() && is_checked_below {
        check_twist(Subject::Plain(&*problem.any_curve()?, None), &counted, route.cost, watch)?;
    }
    let extended = counted.extended_to(size.degree)?;
    let zeta = if problem.is_twisted { extended.twist() } else { extended };
    if problem.is_twisted || method.needs_twist_check() && !is_checked_below {
        check_twist(subject, &zeta, route.cost, watch)?;
    }
    Ok(Some(zeta))
}
