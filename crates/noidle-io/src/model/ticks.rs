//! Round times at which to label an axis.

use noidle::Time;

use super::scale::{Kind, Scale};

const DAY: i128 = 86_400;
/// In seconds. Beyond these, days are counted by ones, twos and fives.
const CLOCK_STEPS: [i128; 17] =
    [1, 2, 5, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200, DAY];

/// The least of 1, 2, 5, 10, 20 and so on that is at least `least`.
fn round_step(least: i128) -> i128 {
    let power = 10i128.pow(least.max(1).ilog10());
    [1, 2, 5].into_iter().map(|factor| factor * power).find(|&step| step >= least).unwrap_or(10 * power)
}

/// At most about `most` labelled times from `from` to `to`.
pub fn ticks(scale: &Scale, from: Time, to: Time, most: usize) -> Vec<(Time, String)> {
    let (one, least) = (scale.one(), i128::from(to - from) / most.max(1) as i128 + 1);
    let step = match scale.kind {
        Kind::Plain(_) => round_step(least),
        _ if least < one => round_step(least),
        _ => {
            let listed = CLOCK_STEPS.into_iter().map(|seconds| seconds * one).find(|&step| step >= least);
            listed.unwrap_or_else(|| round_step(least / (DAY * one) + 1) * DAY * one)
        }
    };
    let aligned = |time: i128, shift: i128| time + (-time - shift).rem_euclid(step);
    let (mut ticks, mut time) = (Vec::new(), i128::from(from));
    loop {
        // The clocks may change on the way to the next tick.
        let shift = scale.wall_shift(aligned(time, scale.wall_shift(time)));
        time = aligned(time, shift);
        if time > to.into() {
            return ticks;
        }
        ticks.push((time as Time, label(scale, time, step)));
        time += (step + 1) / 2;
    }
}

fn label(scale: &Scale, time: i128, step: i128) -> String {
    let Some((local, _)) = scale.local(time) else { return scale.length(time) };
    let format = match step / scale.one() {
        seconds if seconds >= 20 * DAY => "%-d %b %Y",
        seconds if seconds >= DAY || local.time() == jiff::civil::Time::midnight() => "%a %-d %b",
        60.. => "%R",
        _ => "%T%.f",
    };
    local.strftime(format).to_string()
}
