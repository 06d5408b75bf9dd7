//! Sends each kind of content to its reader.

use super::formats::delimited;
use super::formats::json::Search;
use super::options::{ReadOptions, ShopKind};
use super::records::header::{self, Fit, JOBS};
use super::source::{Content, Source};
use super::table::Table;
use super::{jobs, listings, sheets, shop_table};
use crate::error::{Error, Result, all_or_errors};
use crate::model::account::Account;
use crate::model::instance::{Instance, ShopInstance};
use crate::text::quoted;

impl Source {
    /// Every one-machine instance in the file, in order.
    pub fn instances(&self, options: &ReadOptions) -> Result<Vec<Instance>> {
        let header_fit = |table: &Table| header::find(table, JOBS, options).map(|header| header.fit);
        let fit = |sheet: &Table| header_fit(sheet).or(header::first_data_row(sheet).map(|_| Fit::default()));
        let read = |table: &Table, label: &str, account| jobs::read(table, label, options, account);
        self.read_each(options, fit, read, |text, account| {
            let sample = delimited::sample(text, header_fit);
            match listings::machine::separator(&sample, options).filter(|_| header_fit(&sample).is_none()) {
                Some(separator) => listings::machine::read(text, separator, &self.label, options, account),
                None => read(&delimited::read(text, &sample)?, &self.label, account),
            }
        })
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
                let sheet = sheets::choose(&all, fit, options, &mut account)?;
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
        jobs::read(self, label, options, Account::default())
    }

    /// The flow shop that the table describes, with a row for each job and a column for each machine.
    pub fn flow_shop(&self, label: &str, options: &ReadOptions) -> Result<ShopInstance> {
        shop_table::read(self, label, options, Account::default())
    }
}
