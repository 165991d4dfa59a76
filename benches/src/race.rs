//! Times runners in turn, so that a change in the machine's load hits them all alike.

use std::time::Duration;

use ll1gen_benches::Result;

/// How often each runner runs, unless the variable `ROUNDS` says otherwise.
pub fn rounds(usual: usize) -> usize {
    std::env::var("ROUNDS").ok().and_then(|rounds| rounds.parse().ok()).unwrap_or(usual).max(1)
}

pub struct Times {
    pub median: Duration,
    pub best: Duration,
}

/// Calls `run` with each runner once a round. Every round starts with another one, so none always has the first turn.
pub fn race<T>(runners: &[T], rounds: usize, mut run: impl FnMut(&T) -> Result<Duration>) -> Result<Vec<Times>> {
    let mut samples = vec![Vec::with_capacity(rounds); runners.len()];
    for round in 0..rounds {
        for turn in 0..runners.len() {
            let runner = (round + turn) % runners.len();
            samples[runner].push(run(&runners[runner])?);
        }
    }
    let summarise = |mut times: Vec<Duration>| {
        times.sort();
        Times { median: times[times.len() / 2], best: times[0] }
    };
    Ok(samples.into_iter().map(summarise).collect())
}

/// Prints each runner's speed over `bytes`, and how many times as fast as it the first runner is.
pub fn print_speeds<'a>(title: &str, bytes: usize, names: impl IntoIterator<Item = &'a str>, times: &[Times]) {
    let speed = |time: Duration| bytes as f64 / 1e6 / time.as_secs_f64();
    println!("\n{title}, {:.2} MB", bytes as f64 / 1e6);
    println!("  {:<24}{:>12}{:>12}{:>14}", "", "median MB/s", "best MB/s", "ll1gen's lead");
    for (name, time) in names.into_iter().zip(times) {
        let lead = time.median.div_duration_f64(times[0].median);
        println!("  {name:<24}{:>12.1}{:>12.1}{lead:>13.2}x", speed(time.median), speed(time.best));
    }
}
