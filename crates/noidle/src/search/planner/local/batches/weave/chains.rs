//! The jobs of a stretch as one chain for each family, and the changeovers between those.

use std::ops::Range;

use super::fences::Fence;
use super::length::Length;
use super::lineup::{Place, lined_up};
use super::prices::Prices;
use super::row::ROW;
use super::temper::Temper;
use crate::search::planner::local::batches::strip::{FORBIDDEN, Order, Strip};

/// The spread is this factor of how far the best of a few changeovers is above the best of all, kept between
/// two factors of the typical one.
const SPREAD: f32 = 1.35;
const SPREADS: (f32, f32) = (0.2, 4.0);

/// A job of a chain.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub order: Order,
    pub weight: f32,
    pub deadline: f32,
    /// As in its [`Place`].
    pub end: f32,
    /// Before it and after it.
    pub fences: [Fence; 2],
    /// Its changeover from its own family.
    pub within: f32,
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
    pub earlier: Vec<Vec<u16>>,
    /// The mean changeover between two of the stretch's batches where time is dear, and how much longer
    /// a good one is if there is little choice.
    pub typical: f32,
    pub spread: f32,
    /// The share of those jobs that begin a batch.
    pub scatter: f32,
    /// By chain, and last for the beginning: all chains, by the changeover to them. Its own is first.
    pub followers: Vec<Vec<(f32, u16)>>,
}

impl Chains {
    pub fn new(
        strip: &Strip,
        stretch: Range<usize>,
        prices: &Prices,
        Temper { pull, factors, .. }: Temper,
    ) -> Self {
        let (typical, scatter) = batching(strip, stretch.clone(), prices);
        let places = lined_up(strip, stretch, prices, pull, Length::of(scatter));
        let family = |place: &Place| strip.setting(place.position).family;
        let (mut links, mut firsts) = (Vec::new(), Vec::new());
        for (members, chain) in places.chunk_by(|one, other| family(one) == family(other)).zip(0..) {
            let link = |&Place { position, end, window }: &Place| Link {
                order: *strip.order(position),
                weight: strip.weight[position],
                deadline: strip.deadline(position),
                end,
                fences: [window.0, window.1].map(Fence::at),
                within: strip.join(position, position).min(ROW as f32 * prices.cell),
                position: position as u16,
                chain,
            };
            firsts.push(links.len() as u16);
            links.extend(
                members.iter().map(link).chain([Link { position: 0, ..link(&members[members.len() - 1]) }]),
            );
        }
        let examples: Vec<_> = firsts.iter().map(|&first| links[usize::from(first)].order.setting).collect();
        let changeovers: Vec<_> = examples
            .iter()
            .flat_map(|&from| examples.iter().map(move |&to| strip.changeover(from, to)))
            .collect();
        let followers = followers(&changeovers, firsts.len());
        let shortest =
            followers.iter().filter_map(|all| all.get(1)).map(|(time, _)| time.clamp(0.0, typical));
        let spread = SPREAD * (strip.typical.changeover - shortest.sum::<f32>() / firsts.len() as f32);
        Self {
            earlier: earlier_links(strip, &links),
            spread: factors.spread * spread.clamp(SPREADS.0 * typical, SPREADS.1 * typical),
            links,
            firsts,
            typical: factors.typical * typical,
            scatter,
            followers,
        }
    }

    pub fn length(&self) -> Length {
        Length::of(self.scatter)
    }

    /// The links from this one to the last job of its chain.
    pub fn jobs_from(&self, link: usize) -> Range<usize> {
        link..link + self.links[link..].iter().take_while(|link| link.is_job()).count()
    }

    /// Whether its predecessors have run, if these are the next links of the chains.
    #[inline]
    pub fn is_free(&self, link: usize, heads: &[u16]) -> bool {
        let has_run = |&other: &u16| other < heads[usize::from(self.links[usize::from(other)].chain)];
        self.earlier.get(link).is_none_or(|earlier| earlier.iter().all(has_run))
    }
}

fn followers(changeovers: &[f32], count: usize) -> Vec<Vec<(f32, u16)>> {
    let of_chain = |from: usize| {
        let time =
            |to: usize| if from == to || from == count { -FORBIDDEN } else { changeovers[from * count + to] };
        let mut followers: Vec<_> = (0..count).map(|to| (time(to), to as u16)).collect();
        followers.sort_by(|one, other| one.0.total_cmp(&other.0));
        followers
    };
    (0..=count).map(of_chain).collect()
}

/// The mean changeover into a batch, and the share of the jobs that begin one. Each job counts by the square
/// of the price of its time.
fn batching(strip: &Strip, stretch: Range<usize>, prices: &Prices) -> (f32, f32) {
    let (mut paid, mut batches, mut jobs) = (0.0, f32::EPSILON, 0.0);
    for position in stretch {
        let share = (prices.at(strip.end(position)) / prices.of_cells[0]).powi(2);
        jobs += share;
        if strip.setting(position - 1).family != strip.setting(position).family {
            (paid, batches) = (paid + share * strip.join(position - 1, position), batches + share);
        }
    }
    ((paid / batches).max(1.0), batches / jobs)
}

fn earlier_links(strip: &Strip, links: &[Link]) -> Vec<Vec<u16>> {
    if !strip.has_precedences() {
        return Vec::new();
    }
    let mut numbers = vec![None; strip.last + 1];
    links.iter().zip(0..).for_each(|(link, number)| numbers[usize::from(link.position)] = Some(number));
    let earlier =
        |link: &Link| strip.predecessors(link.position.into()).filter_map(|at| numbers[at]).collect();
    links.iter().map(earlier).collect()
}
