//! Sends each kind of content to its reader.

use super::conclusion::accounted;
use super::content::Content;
use super::formats::delimited;
use super::formats::json::Search;
use super::options::{ReadOptions, ShopKind};
use super::plant::apply::{apply, flag_for, resolved};
use super::records::header::{self, Fit, JOBS};
use super::source::Source;
use super::table::Table;
use super::{jobs, listings, sheets, shop_table};
use crate::error::{Error, Result, all_or_errors};
use crate::model::account::{Account, Spot};
use crate::model::instance::{Instance, ShopInstance};
use crate::text::quoted;

impl Source {
    /// Every one-machine instance in the file, in order.
    pub fn instances(&self, options: &ReadOptions) -> Result<Vec<Instance>> {
        let options = &*resolved(options)?;
        let header_fit = |table: &Table| header::find(table, JOBS, options).map(|header| header.fit);
        let fit = |sheet: &Table| header_fit(sheet).or(header::first_data_row(sheet).map(|_| Fit::default()));
        let read = |table: &Table, label: &str, account| jobs::read(table, label, options, account);
        let instances = self.read_each(options, fit, read, |text, account| {
            let sample = delimited::sample(text, header_fit);
            match listings::machine::separator(&sample, options).filter(|_| header_fit(&sample).is_none()) {
                Some(separator) => listings::machine::read(text, separator, &self.label, options, account),
                None => read(&delimited::read(text, &sample)?, &self.label, account),
            }
        });
        finished(instances?, Some(self), options)
    }

    /// Every shop in the file, in order. A table can only be a flow shop.
    pub fn shops(&self, kind: ShopKind, options: &ReadOptions) -> Result<Vec<ShopInstance>> {
        let read = |table: &Table, label: &str, account| match kind {
            ShopKind::Flow => Ok(vec![shop_table::read(table, label, options, account)?]),
            _ => Err(Error::new("a table can only be a flow shop; use --shop flow")),
        };
        self.read_each(options, shop_table::fit, read, |text, account| {
            if kind != ShopKind::Flow || listings::shop::is_listing(text) {
                return listings::shop::read(text, kind, &self.label, options, account);
            }
            read(&delimited::read(text, &delimited::sample(text, |_| ()))?, &self.label, account)
        })
    }

    fn read_each<T>(
        &self,
        options: &ReadOptions,
        fit: impl Fn(&Table) -> Option<Fit>,
        read_table: impl Fn(&Table, &str, Account) -> Result<Vec<T>>,
        read_text: impl FnOnce(&str, Account) -> Result<Vec<T>>,
    ) -> Result<Vec<T>> {
        let mut account = Account::default();
        let is_heading = |name: &str| options.role_of(name).is_some();
        let content =
            self.content(options, Search { keys: &["jobs"], is_heading: &is_heading }, &mut account);
        let all = content.and_then(|content| match content {
            Content::Text(text) => read_text(&text, account),
            Content::Sheets(all) => {
                let sheet =
                    sheets::choose(&all, fit, |sheet| flag_for(sheet, options), options, &mut account)?;
                read_table(sheet, &self.label, account)
                    .map_err(|error| error.within(format!("sheet {}", quoted(sheets::name(sheet)))))
            }
            Content::Json(tables) => {
                let each =
                    tables.iter().zip(1..).map(|(table, number)| match (&table.facts.name, tables.len()) {
                        (label, 1) => {
                            read_table(table, label.as_deref().unwrap_or(&self.label), account.clone())
                        }
                        (label, _) => read_table(
                            table,
                            label.as_deref().unwrap_or(&format!("{}#{number}", self.label)),
                            account.clone(),
                        )
                        .map_err(|error| error.within(format!("instance {number}"))),
                    });
                Ok(all_or_errors(each)?.into_iter().flatten().collect())
            }
        });
        all.map_err(|error| error.within(&self.name))
    }
}

impl Table {
    /// The one-machine instance that the table describes.
    pub fn instance(&self, label: &str, options: &ReadOptions) -> Result<Instance> {
        let [only] = self.instances(label, options)?.try_into().map_err(|all: Vec<_>| {
            Error::new(format!("the table holds {} machines, and so as many instances", all.len()))
        })?;
        Ok(only)
    }

    /// An instance for each machine if a column is chosen to name them, and otherwise the one.
    pub fn instances(&self, label: &str, options: &ReadOptions) -> Result<Vec<Instance>> {
        let options = &*resolved(options)?;
        finished(jobs::read(self, label, options, Account::default())?, None, options)
    }

    /// The flow shop that the table describes, with a row for each job and a column for each machine.
    pub fn flow_shop(&self, label: &str, options: &ReadOptions) -> Result<ShopInstance> {
        shop_table::read(self, label, options, Account::default())
    }
}

impl Instance {
    /// The same jobs on the machine that `options.plant` describes. Of the other options, only those apply
    /// that say how its times are written.
    pub fn with_plant(self, options: &ReadOptions) -> Result<Self> {
        apply(vec![self], None, &*resolved(options)?).map(|mut only| only.remove(0))
    }
}

/// Adds the machine, and warns of the flags that need a clock if there is none.
fn finished(
    instances: Vec<Instance>,
    source: Option<&Source>,
    options: &ReadOptions,
) -> Result<Vec<Instance>> {
    let mut instances = apply(instances, source, options)?;
    let flags = [
        ("--time-zone", options.time_zone.is_some()),
        ("--date-order", options.date_order.is_some()),
        ("--bare-date", options.bare_date.is_some()),
    ];
    let ((), account) = accounted(Account::default(), options, |account| {
        for (flag, _) in flags
            .iter()
            .filter(|flag| flag.1 && instances.iter().all(|instance| !instance.context.scale.is_clock()))
        {
            account.warn(Spot::default(), format!("{flag} has no effect, since the jobs have no dates"));
        }
        if options.encoding.is_some() && source.is_none_or(Source::is_workbook) {
            account.warn(Spot::default(), "--encoding has no effect, since the jobs are in no text file");
        }
        Ok(())
    })?;
    instances[0].context.add_remarks("", account);
    Ok(instances)
}
