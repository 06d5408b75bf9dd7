//! `noidle serve`

use std::fs::File;
use std::io::Read;
use std::net::{Ipv4Addr, TcpListener};
use std::path::{Path, PathBuf};

use clap::Command;

use crate::server::form::{Form, base_name};
use crate::server::routes;
use crate::server::store::{MOST_UPLOAD_BYTES, Store};
use crate::settings;
use crate::streams::{Failure, Outcome, to_stdout};

/// Open the planner's page, on this computer alone
#[derive(clap::Args)]
#[command(after_help = "The first line printed is the page's address. Ctrl-C ends it.

Examples:
  noidle serve
  noidle serve orders.xlsx --settings furnace.toml")]
pub struct Arguments {
    /// The jobs to begin with
    file: Option<PathBuf>,
    /// The port on 127.0.0.1; 0 picks a free one
    #[arg(long, value_name = "N", default_value_t = 0)]
    port: u16,
    /// Leave the browser shut
    #[arg(long)]
    no_open: bool,
    /// The settings to begin with
    #[arg(long, value_name = "FILE")]
    settings: Option<PathBuf>,
}

pub fn run(arguments: &Arguments, cli: Command) -> Outcome {
    let mut store = Store::default();
    let first_form = first_form(arguments, &cli, &mut store)?;
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, arguments.port)).map_err(|error| {
        format!("cannot listen on port {}: {error}; --port 0 picks a free one", arguments.port)
    })?;
    let mut secret = [0; 16];
    getrandom::fill(&mut secret).map_err(|error| format!("cannot draw a random token: {error}"))?;
    let token = format!("{:032x}", u128::from_ne_bytes(secret));
    let address = format!("http://{}/?token={token}", listener.local_addr()?);
    let _ = ctrlc::set_handler(|| std::process::exit(0));
    to_stdout(|out| {
        writeln!(out, "{address}\nOpen this address in a browser on this computer. Ctrl-C ends it.")
    })?;
    if !arguments.no_open && open::that_detached(&address).is_err() {
        eprintln!("warning: no browser could be started");
    }
    routes::serve(listener, token, cli, store, first_form)?;
    Ok(0)
}

/// The files of the command line and of its settings are read here, since no request may name a path.
fn first_form(arguments: &Arguments, cli: &Command, store: &mut Store) -> Result<Form, Failure> {
    let mut form = Form::default();
    let mut add = |path: &Path, form: &mut Form| -> Result<String, Failure> {
        let (mut bytes, shown) = (Vec::new(), path.display());
        File::open(path)
            .and_then(|file| file.take(MOST_UPLOAD_BYTES as u64 + 1).read_to_end(&mut bytes))
            .map_err(|error| format!("{shown}: cannot read it: {error}"))?;
        if bytes.len() > MOST_UPLOAD_BYTES {
            return Err(format!(
                "{shown}: the page takes files of up to {} MB; use noidle solve",
                MOST_UPLOAD_BYTES >> 20
            )
            .into());
        }
        let name = base_name(&path.to_string_lossy()).to_owned();
        form.files.insert(name.clone(), store.pin(&bytes));
        Ok(name)
    };
    form.jobs = arguments.file.as_deref().map(|path| add(path, &mut form)).transpose()?;
    if let Some(path) = &arguments.settings {
        for setting in settings::parse(cli, &settings::read(path)?)? {
            for value in setting.values.iter().filter(|_| settings::TABLES.contains(&&*setting.flag)) {
                let table = PathBuf::from(settings::located(
                    &setting.flag,
                    value,
                    path.parent().unwrap_or(Path::new("")),
                ));
                if table.is_file() {
                    add(&table, &mut form)?;
                }
            }
            form.settings.insert(setting.flag, setting.values);
        }
    }
    Ok(form)
}
