//! Files that are written whole or not at all, and never over an input.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::format::Format;
use super::style::Style;
use super::xlsx;
use crate::error::{Error, Result};
use crate::model::instance::{Instance, ShopInstance};
use crate::report::content::Report;
use crate::report::sheet::Data;

const PLAN_FORMATS: [(&str, Format); 7] = [
    ("csv", Format::Csv),
    ("json", Format::Json),
    ("jsonl", Format::Json),
    ("xlsx", Format::Xlsx),
    ("svg", Format::Svg),
    ("html", Format::Html),
    ("txt", Format::Table),
];
const TREE_FORMATS: [(&str, Format); 3] =
    [("json", Format::TreeJson), ("svg", Format::TreeSvg), ("dot", Format::TreeDot)];

/// A path that has been found writable, and the format that its extension names.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OutputFile {
    name: String,
    path: PathBuf,
    format: Format,
}

impl OutputFile {
    /// A file for plans. It must not be any of `taken`, in which `-` is standard input.
    pub fn for_plans(path: &Path, taken: &[PathBuf]) -> Result<Self> {
        Self::new(path, &PLAN_FORMATS, taken).map_err(|error| error.within(path.display()))
    }

    /// As [`OutputFile::for_plans`], for search trees.
    pub fn for_trees(path: &Path, taken: &[PathBuf]) -> Result<Self> {
        Self::new(path, &TREE_FORMATS, taken).map_err(|error| error.within(path.display()))
    }

    /// The format that the extension names.
    pub fn format(&self) -> Format {
        self.format
    }

    /// Fails, before any search, if the format cannot hold this many plans of the instance.
    pub fn check_room(&self, instance: &Instance, plans: usize) -> Result<()> {
        self.check_rows(instance.problem.job_count() * plans, instance.context.jobs.longest())
    }

    /// As [`OutputFile::check_room`], for a flow shop's timetable.
    pub fn check_room_for_shop(&self, instance: &ShopInstance) -> Result<()> {
        let longest = instance.context.jobs.longest().max(instance.machines.longest());
        self.check_rows(instance.shop.job_count() * instance.shop.modes().len(), longest)
    }

    fn check_rows(&self, rows: usize, longest_name: usize) -> Result<()> {
        match self.format {
            Format::Xlsx => {
                xlsx::check_room(rows, longest_name).map_err(|cause| Error::at(&self.name, cause))
            }
            _ => Ok(()),
        }
    }

    /// Writes the reports beside the file, and then puts them in its place.
    pub fn save(&self, reports: &[Report]) -> Result<()> {
        let save = || -> io::Result<()> {
            let mut draft = self.draft()?;
            if self.format == Format::Csv && reports.iter().any(has_names_beyond_ascii) {
                // Without the byte-order mark, Excel reads UTF-8 as its own code page.
                draft.write_all("\u{FEFF}".as_bytes())?;
            }
            self.format.write(
                reports,
                Style { shows_all_rows: true, ..Style::default() },
                draft.as_file_mut(),
            )?;
            if let Ok(old) = fs::metadata(&self.path) {
                inherit(draft.as_file(), &old)?;
            }
            draft.as_file().sync_all()?;
            draft.persist(&self.path).map(drop).map_err(|failure| failure.error)
        };
        save().map_err(|error| Error::io("write it", &error).within(&self.name))
    }

    fn new(path: &Path, formats: &[(&str, Format)], taken: &[PathBuf]) -> Result<Self> {
        let extension = path.extension().unwrap_or_default();
        let Some(&(_, format)) = formats.iter().find(|(known, _)| extension.eq_ignore_ascii_case(known))
        else {
            let known: Vec<_> = formats.iter().map(|(known, _)| format!(".{known}")).collect();
            return Err(Error::new(format!("the name must end in one of {}", known.join(" "))));
        };
        let cannot_write = |error: io::Error| Error::io("write it", &error);
        let file =
            Self { name: path.display().to_string(), path: resolved(path).map_err(cannot_write)?, format };
        let is_same = |other: &PathBuf| {
            resolved(if other == Path::new("-") { Path::new("/dev/stdin") } else { other })
                .is_ok_and(|other| other == file.path)
        };
        if taken.iter().any(is_same) {
            return Err(Error::new("it is an input or another output, and would be overwritten"));
        }
        if fs::metadata(&file.path)
            .is_ok_and(|existing| !existing.is_file() || existing.permissions().readonly())
        {
            return Err(Error::new("cannot write it: it is read-only, or not an ordinary file"));
        }
        file.draft().map_err(|error| cannot_write(error.kind().into()))?;
        Ok(file)
    }

    fn draft(&self) -> io::Result<NamedTempFile> {
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(
            fs::metadata(&self.path)
                .map_or(std::os::unix::fs::PermissionsExt::from_mode(0o666), |old| old.permissions()),
        );
        builder.prefix(".noidle-").tempfile_in(self.path.parent().unwrap_or(Path::new(".")))
    }
}

/// Gives a file the mode of the one that it replaces, and its owner and group as far as the system allows.
fn inherit(file: &fs::File, old: &fs::Metadata) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        let _ =
            fchown(file, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(file, None, Some(old.gid())));
    }
    file.set_permissions(old.permissions())
}

/// The path without links, for a file that need not exist yet, even at the end of a link.
fn resolved(path: &Path) -> io::Result<PathBuf> {
    const MOST_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        if let Ok(existing) = path.canonicalize() {
            return Ok(existing);
        }
        let folder = path
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."))
            .canonicalize()?;
        match fs::read_link(&path) {
            Ok(target) => path = folder.join(target),
            Err(_) => return Ok(folder.join(path.file_name().unwrap_or_default())),
        }
    }
    Err(io::Error::other("its links lead in a circle"))
}

fn has_names_beyond_ascii(report: &Report) -> bool {
    !report.label().is_ascii()
        || report.0.own_columns().iter().any(|column| !column.heading.is_ascii() || !column.texts.is_ascii())
        || report
            .0
            .sheet
            .columns
            .iter()
            .any(|column| matches!(&column.data, Data::Names(names, _) if !names.is_ascii()))
}
