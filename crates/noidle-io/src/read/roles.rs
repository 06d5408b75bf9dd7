//! What a column can be, and the headings by which each is known.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::wording::{Wording, words};
use crate::model::unit::Unit;
use crate::text::{is_among, key};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Job,
    Release,
    Duration,
    Delivery,
    Due,
    Deadline,
    After,
    Machine,
    Family,
    Setup,
    Weight,
    AtClosing,
    Start,
    End,
    Delivered,
    Instance,
    Plan,
    From,
    To,
    Time,
}

/// How well a heading fits its role. The lower, the surer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    pub tier: Tier,
    /// For jobs, which often have several columns that would do.
    place: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tier {
    Sure,
    /// It counts only if no heading is sure.
    Possible,
    /// It is a known heading with a word such as "planned" beside it.
    Qualified,
}

/// Words that do not change what any heading means, and those that do not change a duration's.
const QUALIFIERS: &str = "approx approximate ca about job task order";
const DURATION_QUALIFIERS: &str = "planned estimated est expected standard total required needed machine kiln oven furnace press \
     production operation";

impl Role {
    pub const OF_JOBS: &[Self] = &[
        Self::Job,
        Self::Release,
        Self::Duration,
        Self::Delivery,
        Self::Due,
        Self::Deadline,
        Self::After,
        Self::Machine,
        Self::Family,
        Self::Setup,
        Self::Weight,
        Self::AtClosing,
    ];
    pub const OF_SUCCESSIONS: &[Self] = &[Self::From, Self::To, Self::Time];
    pub const OF_PLANS: &[Self] =
        &[Self::Job, Self::Start, Self::End, Self::Delivered, Self::Instance, Self::Plan];

    pub fn name(self) -> &'static str {
        self.vocabulary().0
    }

    /// Whether files had columns of this kind before they were read, and must still run if one cannot be.
    pub fn is_optional(self) -> bool {
        matches!(self, Self::Family | Self::Setup | Self::AtClosing)
    }

    pub fn is_moment(self) -> bool {
        matches!(self, Self::Release | Self::Due | Self::Deadline | Self::Start | Self::End | Self::Delivered)
    }

    /// Its name, and its sure and its possible headings as [`key`] gives them.
    fn vocabulary(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::Job => (
                "job",
                "job jobname name jobid jobno jobnumber task taskname taskid order ordername orderid \
                 orderno ordernumber workorder id zadanie zlecenie nazwa auftrag key",
                "batch batchid batchno lot item product part label activity operation no nr number j i lp \
                 jobcode jobref jobnr ordercode orderref ordernr worksorder productionorder salesorder wo \
                 po auftragsnummer auftragsnr batchnumber lotno lotnumber",
            ),
            Self::Release => (
                "release",
                "release r rj ri releasetime releasedate released releasedat releasedon ready readytime \
                 readydate readyat readyfrom available availablefrom availableat availability \
                 availabilitytime earliest earlieststart earlieststarttime earlieststartdate notbefore \
                 arrival arrivaltime arrivaldate head freigabe dostępność czasprzygotowania",
                "start starttime startdate from est",
            ),
            Self::Duration => (
                "duration",
                "duration p pj pi processing processingtime processtime proctime execution executiontime \
                 runtime machinetime firingtime cycletime jobduration dur dauer bearbeitungszeit \
                 czaswykonania czastrwania",
                "time length work worktime run firing hours minutes mins seconds czas",
            ),
            Self::Delivery => (
                "delivery",
                "delivery q qj qi deliverytime deliveryduration tail shippingtime transittime \
                 transporttime cooling coolingtime cooldown lieferzeit czasdostarczenia czasdostawy",
                "shipping transit transport postprocessing",
            ),
            Self::Due => (
                "due",
                "due d dj di duedate duetime dueby dueat dueon termin liefertermin fällig",
                "deliverydate promised promiseddate promisedate requireddate requiredby needby neededby \
                 targetdate shipdate shipby",
            ),
            Self::Deadline => (
                "deadline",
                "deadline deadlines harddeadline deadlinedate deadlinetime mustfinishby frist",
                "latest latestdelivery",
            ),
            Self::After => (
                "after",
                "after predecessor predecessors pred preds dependson depends dependency dependencies \
                 precedence precedences precededby prerequisite prerequisites runafter follows vorgänger \
                 poprzednik poprzedniki",
                "requires predecessorid predecessorids predecessorjobs predecessortasks",
            ),
            Self::Machine => ("machine", "", ""),
            Self::Family => ("family", "family productfamily setupfamily setupgroup familie rodzina", ""),
            Self::Setup => (
                "setup",
                "setup setuptime changeover changeovertime rüstzeit przezbrojenie czasprzezbrojenia",
                "",
            ),
            Self::Weight => ("weight", "", ""),
            Self::AtClosing => ("at-closing", "atclosing", ""),
            Self::From => {
                ("from", "from fromfamily fromproduct fromjob von od", "start begin previous before date day")
            }
            Self::To => ("to", "to tofamily toproduct tojob nach bis do", "end until next after"),
            Self::Time => (
                "time",
                "time changeover changeovertime setup setuptime duration",
                "minutes hours seconds min",
            ),
            Self::Start => {
                ("start", "start starttime begin", "startdate starts startat plannedstart from beginn")
            }
            Self::End => {
                ("end", "end endtime finish", "enddate ends finishtime finishdate plannedend to ende")
            }
            Self::Delivered => ("delivered", "delivered", ""),
            Self::Instance => ("instance", "instance", "machine"),
            Self::Plan => ("plan", "plan", ""),
        }
    }
}

static KNOWN: LazyLock<HashMap<&str, Vec<(Role, Rank)>>> = LazyLock::new(|| {
    let mut known: HashMap<_, Vec<_>> = HashMap::new();
    for &role in Role::OF_JOBS.iter().chain(&Role::OF_PLANS[1..]).chain(Role::OF_SUCCESSIONS) {
        let (_, sure, possible) = role.vocabulary();
        for (tier, list) in [(Tier::Sure, sure), (Tier::Possible, possible)] {
            for (place, heading) in list.split_whitespace().enumerate() {
                let place = if role == Role::Job { place } else { 0 };
                known.entry(heading).or_default().push((role, Rank { tier, place }));
            }
        }
    }
    known
});

/// A heading's role among these, and how sure that is.
pub fn recognise(heading: &str, roles: &[Role]) -> Option<(Role, Rank)> {
    // Most of the cells that are tried are numbers.
    if heading.len() > 100 || (heading != "#" && !heading.contains(char::is_alphabetic)) {
        return None;
    }
    let find = |key: &str| KNOWN.get(key)?.iter().copied().find(|(role, _)| roles.contains(role));
    if let Some(found) = find(&if heading == "#" { "no".into() } else { key(heading) }) {
        return Some(found);
    }
    let wording = Wording::of(heading);
    let without = |lists: &[&str]| -> String {
        let is_kept = |word: &&String| !lists.iter().any(|list| is_among(word, list));
        wording.subject.iter().filter(is_kept).map(String::as_str).collect()
    };
    let qualified = |role| (role, Rank { tier: Tier::Qualified, place: 0 });
    // "Job hours" names no jobs, and "Length (mm)" is no time.
    let counts_work = matches!(wording.unit, Some(Unit::Minute | Unit::Hour));
    let fits = |&(role, rank): &(Role, Rank)| match role {
        Role::Job => !counts_work,
        Role::Duration => rank.tier == Tier::Sure || wording.unknown_remark.is_none(),
        _ => true,
    };
    let bare = without(&[QUALIFIERS, DURATION_QUALIFIERS]);
    let is_duration = find(&bare)
        .is_some_and(|(role, rank)| role == Role::Duration && rank.tier == Tier::Sure)
        || (bare.is_empty() && counts_work)
        || (without(&[DURATION_QUALIFIERS]) == "time" && wording.unknown_remark.is_none());
    let sure = |&(role, rank): &(Role, Rank)| rank.tier == Tier::Sure && role != Role::Job;
    find(&without(&[]))
        .filter(fits)
        .or_else(|| find(&without(&[QUALIFIERS])).filter(sure).map(|(role, _)| qualified(role)))
        .or_else(|| (is_duration && roles.contains(&Role::Duration)).then(|| qualified(Role::Duration)))
}

/// The role of a job's column of which this heading may be a misspelling, or a longer form.
pub fn resembled(heading: &str) -> Option<Role> {
    let subject = Some(heading).filter(|heading| heading.len() <= 100).map(Wording::of)?.subject.concat();
    let is_near = |known: &str| {
        let slips = 1 + known.len() / 7;
        known.len() >= 5
            && known.len().abs_diff(subject.len()) <= slips
            && strsim::osa_distance(known, &subject) <= slips
    };
    let words = words(heading);
    let mentions = |role: Role| {
        words
            .iter()
            .any(|word| word == role.name() || (role == Role::After && word.starts_with("predecessor")))
    };
    let mut roles = Role::OF_JOBS.iter().copied().filter(|role| {
        !matches!(role, Role::Job | Role::Machine | Role::Family | Role::Weight | Role::AtClosing)
    });
    roles.find(|&role| mentions(role) || role.vocabulary().1.split(' ').any(is_near))
}
