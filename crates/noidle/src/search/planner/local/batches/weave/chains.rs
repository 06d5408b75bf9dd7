//! The jobs of a stretch as one chain for each family, and what it is worth to enter or leave a family.

use std::collections::HashMap;
use std::ops::Range;

use crate::model::precedence::Precedences;
use crate::search::planner::local::batches::strip::{FORBIDDEN, Order, Strip};

/// A changeover that is longer by this share of a typical one is taken e times less often.
const SOFTNESS: f64 = 0.25;
/// Longer changeovers than so many such shares count alike, so that no sum of likings is zero.
const LEAST_LIKED: f64 = 40.0;
const BALANCINGS: usize = 12;
/// The most jobs' lengths by which a job is drawn towards its due date.
const LONGEST_PULL: f32 = 40.0;
/// Followers are screened as if the forecast charged only this share of a typical changeover.
const SCREENING: f32 = 0.9;

/// A job of a chain.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub order: Order,
    pub weight: f32,
    pub deadline: f32,
    pub end: f32,
    /// Where it is in the strip; 0 for the link that ends each chain, which is no job.
    pub position: u16,
    pub chain: u16,
}

impl Link {
    pub fn is_job(&self) -> bool {
        self.position > 0
    }
}

pub(super) struct Chains {
    /// Chain after chain.
    pub links: Vec<Link>,
    pub firsts: Vec<u16>,
    /// By link: those that must run before it. Empty if there are no precedences.
    earlier: Vec<Vec<u16>>,
    /// The mean changeover between two of the stretch's batches.
    pub typical: f32,
    /// By chain: how much more than that a batch costs to enter, and to leave.
    pub entry: Vec<f32>,
    pub exit: Vec<f32>,
    /// By chain, and last for the beginning: all chains, by how much longer than the forecast assumes
    /// the changeover to them is.
    pub followers: Vec<Vec<(f32, u16)>>,
}

impl Chains {
    /// A chain is in the strip's order if `pull` is 0, and nearer to that of its due dates as it goes to 1.
    /// The strip's order suits its present batches, so it would hold every weave near them.
    pub fn new(strip: &Strip, stretch: Range<usize>, precedences: &Precedences, pull: f32) -> Self {
        let family = |position: usize| strip.setting(position).family;
        let longest = if precedences.is_empty() { LONGEST_PULL * strip.typical.job } else { 0.0 };
        let time =
            |position: usize| strip.end(position) - pull * strip.lateness[position].clamp(-longest, longest);
        let mut positions: Vec<_> = stretch.collect();
        positions.sort_by_key(|&position| (family(position), time(position) as i64));
        let (mut links, mut firsts, mut batches, mut paid) = (Vec::new(), Vec::new(), Vec::new(), 0.0);
        for members in positions.chunk_by(|&one, &other| family(one) == family(other)) {
            let link = |&position: &usize| Link {
                order: *strip.order(position),
                weight: strip.weight[position],
                deadline: strip.end(position) + strip.room[position],
                end: strip.end(position),
                position: position as u16,
                chain: batches.len() as u16,
            };
            firsts.push(links.len() as u16);
            links.extend(members.iter().map(link).chain([Link { position: 0, ..link(&members[0]) }]));
            let entries = members.iter().filter(|&&position| family(position - 1) != family(position));
            paid += entries.clone().map(|&position| strip.join(position - 1, position)).sum::<f32>();
            batches.push(entries.count().max(1) as f64);
        }
        let (earlier, typical) =
            (earlier_links(&links, precedences), (paid / batches.iter().sum::<f64>() as f32).max(1.0));
        let setting = |&first: &u16| links[usize::from(first)].order.setting;
        let changeovers: Vec<Vec<_>> = firsts
            .iter()
            .map(|from| firsts.iter().map(|to| strip.changeover(setting(from), setting(to))).collect())
            .collect();
        let [entry, exit] = tolls(&changeovers, &batches, SOFTNESS * f64::from(typical));
        let followers = (0..=firsts.len()).map(|from| {
            let excess = |to: usize| match changeovers.get(from) {
                Some(times) if from != to => times[to] - entry[to] - SCREENING * typical,
                _ => -FORBIDDEN,
            };
            let mut followers: Vec<_> = (0..firsts.len()).map(|to| (excess(to), to as u16)).collect();
            followers.sort_by(|one, other| one.0.total_cmp(&other.0));
            followers
        });
        Self { followers: followers.collect(), links, firsts, earlier, typical, entry, exit }
    }

    /// Whether its predecessors have run, if these are the next links of the chains.
    #[inline]
    pub fn is_free(&self, link: usize, heads: &[u16]) -> bool {
        let has_run = |&other: &u16| other < heads[usize::from(self.links[usize::from(other)].chain)];
        self.earlier.get(link).is_none_or(|earlier| earlier.iter().all(has_run))
    }
}

/// What entering and leaving each chain costs above the mean, by Sinkhorn's scaling: with these taken off
/// the changeovers, a walk that favours short ones would visit each chain as often as it has batches.
fn tolls(changeovers: &[Vec<f32>], batches: &[f64], softness: f64) -> [Vec<f32>; 2] {
    let chains = || 0..batches.len();
    let liking = |from: usize, to: usize| {
        let time = if from == to { FORBIDDEN } else { changeovers[from][to] };
        (-(f64::from(time) / softness).min(LEAST_LIKED)).exp()
    };
    let likings: Vec<Vec<_>> = chains().map(|from| chains().map(|to| liking(from, to)).collect()).collect();
    let (mut entering, mut leaving) = (batches.to_vec(), batches.to_vec());
    for _ in 0..BALANCINGS {
        for to in chains() {
            entering[to] = batches[to] / chains().map(|from| leaving[from] * likings[from][to]).sum::<f64>();
        }
        for from in chains() {
            leaving[from] = batches[from] / chains().map(|to| entering[to] * likings[from][to]).sum::<f64>();
        }
    }
    [entering, leaving].map(|scales| {
        let tolls = chains().map(|chain| softness * (scales[chain] / batches[chain]).ln());
        let mean = tolls.clone().sum::<f64>() / batches.len() as f64;
        tolls.map(|toll| (toll - mean) as f32).collect()
    })
}

fn earlier_links(links: &[Link], precedences: &Precedences) -> Vec<Vec<u16>> {
    if precedences.is_empty() {
        return Vec::new();
    }
    let numbers: HashMap<_, _> = links
        .iter()
        .zip(0..)
        .filter(|(link, _)| link.is_job())
        .map(|(link, number)| (link.order.job, number))
        .collect();
    let earlier = |link: &Link| {
        precedences
            .predecessors(link.order.job as usize)
            .iter()
            .filter_map(|job| numbers.get(job).copied())
            .collect()
    };
    links.iter().map(earlier).collect()
}
