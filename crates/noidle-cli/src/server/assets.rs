//! The page's files, which are built into the program.

use axum::http::{StatusCode, Uri, header};
use axum::response::{IntoResponse, Response};
use noidle_io::page;

const SCRIPT: &str = "text/javascript; charset=utf-8";
const STYLE: &str = "text/css; charset=utf-8";
const TEXT: &str = "text/plain; charset=utf-8";

macro_rules! built_in {
    ($name:literal, $kind:expr) => {
        (concat!("/", $name), $kind, include_str!(concat!("../../page/", $name)))
    };
}

const FILES: &[(&str, &str, &str)] = &[
    ("/", "text/html; charset=utf-8", include_str!("../../page/index.html")),
    ("/report.css", STYLE, page::STYLE),
    ("/report.js", SCRIPT, page::SCRIPT),
    built_in!("page.css", STYLE),
    built_in!("advice.js", SCRIPT),
    built_in!("changeovers.js", SCRIPT),
    built_in!("dom.js", SCRIPT),
    built_in!("drag.js", SCRIPT),
    built_in!("figures.js", SCRIPT),
    built_in!("machine.js", SCRIPT),
    built_in!("main.js", SCRIPT),
    built_in!("orders.js", SCRIPT),
    built_in!("plan.js", SCRIPT),
    built_in!("server.js", SCRIPT),
    built_in!("shifts.js", SCRIPT),
    built_in!("state.js", SCRIPT),
    built_in!("example/paint-line.csv", TEXT),
    built_in!("example/paint-line.toml", TEXT),
];

pub async fn get(uri: Uri) -> Response {
    match FILES.iter().find(|(path, ..)| *path == uri.path()) {
        Some(&(_, kind, text)) => ([(header::CONTENT_TYPE, kind)], text).into_response(),
        None => (StatusCode::NOT_FOUND, "There is no such page.").into_response(),
    }
}
