//! Each technique alone against an exact oracle, and the engine with any of them switched off.

mod ablation;
mod engine;
mod known_plan;
mod rules;
mod searches;
mod structures;
pub mod switches;

use rand::RngExt;

use super::meter::Meter;
use super::windows::Windows;
use crate::model::job::Time;
use crate::model::problem::Mode;
use crate::search::limits::{Limits, Monitor};
use crate::support::{Random, for_each_order, shuffled};

pub fn with_meter<T>(action: impl FnOnce(&mut Meter) -> T) -> T {
    action(&mut Meter::unlimited(&mut Monitor::new(&Limits::new(), None)))
}

/// Windows around a hidden schedule, some tight and some disturbed, so that about half can be met.
/// Durations are often on a grid, equal or zero.
fn small_windows(random: &mut Random, mode: Mode) -> Windows {
    let count = random.random_range(2..=7u32);
    let (step, most) = [(1, 3), (1, 12), (5, 3), (7, 2)][random.random_range(0..4)];
    let (mut windows, mut now) = (Windows::default(), 0);
    windows.reset(mode, -1000, 1000);
    for _ in 0..count {
        let duration = step * random.random_range(0..=most) + Time::from(random.random_bool(0.1));
        let width = step * most * [0, 0, 1, 2, 4][random.random_range(0..5)] + 1;
        let shift = if random.random_bool(0.3) { random.random_range(-step - 2..=step + 2) } else { 0 };
        let mut margin = || random.random_range(0..=width);
        windows.push(now + shift - margin(), duration, now + shift + duration + margin());
        now += duration;
    }
    let density = if random.random_bool(0.3) { 0.15 } else { 0.0 };
    let pairs = (0..count).flat_map(|later| (0..later).map(move |earlier| (earlier, later)));
    windows.finish(pairs.filter(|_| random.random_bool(density)), 0..count);
    if random.random_bool(0.5) {
        windows.mirror();
    }
    windows
}

/// Windows of a machine that is nearly full, and a plan that fits them. About one job in four has almost no
/// slack. The durations are few, on a grid, or of any scale.
pub fn planted_windows(random: &mut Random, mode: Mode, count: usize) -> (Windows, Vec<u32>) {
    let (step, most): (Time, Time) = [(1, 9), (5, 6), (1, 60), (1, 5000)][random.random_range(0..4)];
    let kinds = [2, 3, 5, count][random.random_range(0..4)];
    let durations: Vec<Time> = (0..kinds).map(|_| step * random.random_range(0..=most)).collect();
    let plan: Vec<u32> = shuffled(random, count).into_iter().map(|job| job as u32).collect();
    let (slack, reach) = (random.random_range(0..=step * most / 4), step * most * count as Time);
    let (mut times, mut now) = (vec![(0, 0, 0); count], 0);
    for &job in &plan {
        now += Time::from(mode == Mode::AllowIdle && random.random_bool(0.1));
        let duration = durations[random.random_range(0..kinds)];
        let width = [slack, reach / 3, reach, 4 * reach][random.random_range(0..4)];
        let mut margin = || random.random_range(0..=width);
        times[job as usize] = (now - margin(), duration, now + duration + margin());
        now += duration;
    }
    let mut windows = Windows::default();
    windows.reset(mode, -random.random_range(0..=slack), now + random.random_range(0..=slack));
    windows.extend(times.into_iter());
    let density = if random.random_bool(0.2) { 0.2 } else { 0.0 };
    let neighbours = plan.windows(2).map(|pair| (pair[0], pair[1]));
    windows.finish(
        neighbours.filter(|(earlier, later)| earlier < later && random.random_bool(density)),
        0..count as u32,
    );
    (windows, plan)
}

/// Each job's start in the earliest schedule of an order, if that obeys the windows and precedences.
pub fn starts(windows: &Windows, order: &[u32]) -> Option<Vec<Time>> {
    let mut free =
        if windows.mode() == Mode::NoIdle { windows.end_of(order) - windows.work() } else { Time::MIN };
    let (mut starts, mut positions) = (vec![0; windows.len()], vec![None; windows.len()]);
    for (position, &job) in order.iter().enumerate() {
        (starts[job as usize], positions[job as usize]) = (free.max(windows.release(job)), Some(position));
        free = starts[job as usize] + windows.duration(job);
    }
    let is_on_time = windows.jobs().all(|job| starts[job as usize] <= windows.latest_start(job));
    let is_in_order =
        windows.arcs().all(|(earlier, later)| positions[earlier as usize] < positions[later as usize]);
    (is_on_time && is_in_order && positions.iter().all(Option::is_some)).then_some(starts)
}

/// Every order that fits the windows.
fn feasible_orders(windows: &Windows) -> Vec<Vec<u32>> {
    let mut orders = Vec::new();
    for_each_order(windows.len(), |order| {
        let order: Vec<u32> = order.iter().map(|&job| job as u32).collect();
        orders.extend(starts(windows, &order).map(|_| order));
    });
    orders
}
