//! What a column can be, and the headings by which each is known.

use super::values::parser::ColumnStyle;
use crate::Unit;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Job,
    Release,
    Duration,
    Delivery,
    Due,
    Deadline,
    After,
}

impl Role {
    pub const ALL: [Self; 7] =
        [Self::Job, Self::Release, Self::Duration, Self::Delivery, Self::Due, Self::Deadline, Self::After];

    pub fn name(self) -> &'static str {
        ["job", "release", "duration", "delivery", "due", "deadline", "after"][self as usize]
    }

    /// Headings as [`key`] gives them: the sure ones, then those that count only if there is no sure one.
    /// For jobs, which often have several columns that would do, the earlier wins.
    fn headings(self) -> [&'static str; 2] {
        match self {
            Self::Job => [
                "job jobname name jobid jobno jobnumber task taskname taskid order ordername orderid orderno ordernumber \
                 workorder id zadanie zlecenie nazwa auftrag",
                "batch batchid batchno lot item product part label activity operation no nr number j i lp",
            ],
            Self::Release => [
                "release r rj ri releasetime releasedate released releasedat releasedon ready readytime readydate readyat \
                 readyfrom available availablefrom availableat availability availabilitytime earliest earlieststart \
                 earlieststarttime earlieststartdate notbefore arrival arrivaltime arrivaldate head freigabe dostępność \
                 czasprzygotowania",
                "start starttime startdate from est",
            ],
            Self::Duration => [
                "duration p pj pi processing processingtime processtime proctime execution executiontime runtime \
                 machinetime firingtime cycletime jobduration dur dauer bearbeitungszeit czaswykonania czastrwania",
                "time length work worktime run firing hours minutes mins seconds czas",
            ],
            Self::Delivery => [
                "delivery q qj qi deliverytime deliveryduration tail shippingtime transittime transporttime cooling \
                 coolingtime cooldown lieferzeit czasdostarczenia czasdostawy",
                "shipping transit transport postprocessing",
            ],
            Self::Due => [
                "due d dj di duedate duetime dueby dueat dueon termin liefertermin fällig",
                "deliverydate promised promiseddate promisedate requireddate requiredby needby neededby targetdate shipdate shipby",
            ],
            Self::Deadline => [
                "deadline deadlines harddeadline deadlinedate deadlinetime mustfinishby frist",
                "latest latestdelivery",
            ],
            Self::After => [
                "after predecessor predecessors pred preds dependson depends dependency dependencies precedence precedences \
                 precededby prerequisite prerequisites runafter follows vorgänger poprzednik poprzedniki",
                "requires",
            ],
        }
    }
}

/// Lower-case letters and digits alone.
pub fn key(text: &str) -> String {
    text.chars().filter(|character| character.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The part of a heading before any remark, such as `(min)` or `– r`.
fn stem(heading: &str) -> &str {
    let end = [heading.find(['(', '[', ',', '–', '—', '/']), heading.find(" - ")].into_iter().flatten().min();
    &heading[..end.unwrap_or(heading.len())]
}

fn words(heading: &str) -> impl DoubleEndedIterator<Item = &str> {
    heading.split(|character: char| !character.is_alphanumeric()).filter(|word| !word.is_empty())
}

/// A heading's role, and its rank among that role's headings: the lower, the surer.
pub fn recognise(heading: &str) -> Option<(Role, usize)> {
    if heading.len() > 100 {
        return None;
    }
    let mut words: Vec<&str> = words(stem(heading)).collect();
    while words.len() > 1 && words.last().is_some_and(|&word| word == "in" || Unit::named(word).is_some()) {
        words.pop();
    }
    let keys = [if heading == "#" { "no".into() } else { key(heading) }, key(&words.concat())];
    keys.iter().find_map(|key| {
        Role::ALL.into_iter().find_map(|role| {
            let mut tiers = role.headings().into_iter().enumerate();
            let (tier, place) = tiers
                .find_map(|(tier, list)| Some((tier, list.split(' ').position(|known| known == key)?)))?;
            Some((role, 100 * tier + if role == Role::Job { place } else { 0 }))
        })
    })
}

/// The role of which this heading may be a misspelling, or a longer form.
pub fn resembled(heading: &str) -> Option<Role> {
    let key = key(stem(heading));
    let is_near =
        |known: &str| known.len() >= 5 && strsim::damerau_levenshtein(known, &key) <= 1 + known.len() / 7;
    let mentions = |role: Role| words(heading).any(|word| word.eq_ignore_ascii_case(role.name()));
    let mut roles = Role::ALL.into_iter().skip(1).filter(|_| key.len() <= 40);
    roles.find(|&role| mentions(role) || role.headings()[0].split(' ').any(is_near))
}

/// The unit that a heading names: as in `Duration (min)`, `duration_h` or `Hours`.
pub fn style(heading: &str) -> ColumnStyle {
    let lower = heading.to_lowercase();
    let says_colon = lower.contains("h:mm") || lower.contains("m:ss");
    let last = words(&lower).next_back().filter(|last| last.len() > 1 || words(&lower).count() > 1);
    // In "Due (d)" the letter is the due date's symbol.
    let is_symbol = last == Some("d") && matches!(recognise(heading), Some((Role::Due | Role::Deadline, _)));
    ColumnStyle {
        unit: last.filter(|_| !says_colon && !is_symbol).and_then(Unit::named),
        counts_minutes_and_seconds: lower.contains("m:ss") && !lower.contains("h:mm"),
        is_limit: false,
    }
}
