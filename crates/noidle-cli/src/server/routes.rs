//! The requests that the page makes. Those under `/api/` need the token.

use std::collections::HashMap;
use std::convert::Infallible;
use std::io;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use axum::body::{Body, Bytes};
use axum::extract::{DefaultBodyLimit, Path, State};
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Json, Router, middleware};
use clap::Command;
use noidle::Mode;
use noidle_io::{Format, Instance, Report, Request, Style, page};
use serde_json::{Value, json};
use tokio::sync::mpsc;

use super::form::{Form, locked};
use super::guard::{self, Guard};
use super::shown::shown;
use super::store::{MOST_UPLOAD_BYTES, Store};
use super::{assets, reading, search};
use crate::settings;
use crate::streams::Failure;

const MOST_SEARCHES: usize = 2;
/// Threads for the searches, and for reading and writing meanwhile.
const MOST_WORKERS: usize = MOST_SEARCHES + 2;
/// A moved job is answered at once, so its order's bound or obstacle gets no longer than this.
const TIME_FOR_A_MOVE: Duration = Duration::from_millis(3);

struct Server {
    cli: Command,
    first_form: Form,
    store: Mutex<Store>,
    /// What stops each running search.
    searches: Mutex<HashMap<u64, Arc<AtomicBool>>>,
    search_count: AtomicU64,
}

type Shared = State<Arc<Server>>;
type Answer<T> = Result<T, (StatusCode, String)>;
type Show<'a> = &'a mut dyn FnMut(Arc<Report>) -> Result<(), Failure>;

/// Answers requests until the program is ended.
pub fn serve(
    listener: std::net::TcpListener,
    token: String,
    cli: Command,
    store: Store,
    first_form: Form,
) -> io::Result<()> {
    let guard = Arc::new(Guard { port: listener.local_addr()?.port(), token });
    let server = Server {
        cli,
        first_form,
        store: store.into(),
        searches: Mutex::default(),
        search_count: AtomicU64::new(0),
    };
    let router = Router::new()
        .route("/api/start", get(async |State(server): Shared| Json(server.first_form.clone())))
        .route(
            "/api/files",
            post(async |State(server): Shared, bytes: Bytes| Json(locked(&server.store).add_file(&bytes))),
        )
        .route("/api/read", post(read))
        .route("/api/solve", post(async |server: Shared, form| stream(server, form, search::in_rounds)))
        .route("/api/pauses", post(async |server: Shared, form| stream(server, form, one_more_pause)))
        .route("/api/stop/{number}", post(stop))
        .route("/api/evaluate", post(evaluate))
        .route("/api/plans/{number}/{format}", get(plan))
        .route("/api/settings/read", post(read_settings))
        .route(
            "/api/settings/write",
            post(async |Json(form): Json<Form>| settings::written(form.settings.iter())),
        )
        .fallback(get(assets::get))
        .layer(DefaultBodyLimit::max(MOST_UPLOAD_BYTES))
        .layer(middleware::from_fn_with_state(guard, guard::check))
        .with_state(Arc::new(server));
    listener.set_nonblocking(true)?;
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .max_blocking_threads(MOST_WORKERS)
        .build()?;
    runtime.block_on(async {
        // Each plan of a search is sent as soon as it is written.
        let listener =
            axum::serve::ListenerExt::tap_io(tokio::net::TcpListener::from_std(listener)?, |socket| {
                _ = socket.set_nodelay(true)
            });
        axum::serve(listener, router).await
    })
}

/// Does slow work beside the thread that answers requests.
async fn aside<T: Send + 'static>(work: impl FnOnce() -> Result<T, Failure> + Send + 'static) -> Answer<T> {
    match tokio::task::spawn_blocking(work).await {
        Ok(result) => result.map_err(|error| (StatusCode::UNPROCESSABLE_ENTITY, error.to_string())),
        Err(error) => Err((StatusCode::INTERNAL_SERVER_ERROR, error.to_string())),
    }
}

impl Server {
    fn keep(&self, report: Arc<Report>) -> Result<Value, Failure> {
        let number = locked(&self.store).add_plan(report.clone());
        shown(&report, number)
    }
}

async fn read(State(server): Shared, Json(form): Json<Form>) -> Answer<Json<Value>> {
    aside(move || reading::read(&form, &server.store).map(Json)).await
}

async fn evaluate(State(server): Shared, Json(form): Json<Form>) -> Answer<Json<Value>> {
    aside(move || {
        let (instance, mut request) = form.task(&server.store)?;
        request.limits = request.limits.time(TIME_FOR_A_MOVE);
        server.keep(request.evaluate(&instance, &form.order.unwrap_or_default())?.into()).map(Json)
    })
    .await
}

async fn plan(State(server): Shared, Path((number, format)): Path<(u64, String)>) -> Answer<Response> {
    aside(move || {
        let report = locked(&server.store).plans.get(number).ok_or("That plan is no longer held.")?;
        let (format, mut bytes) = match format.as_str() {
            "shown" => return Ok(Json(shown(&report, number)?).into_response()),
            "whole" => return Ok(page::section(&report, true).into_response()),
            "xlsx" => (Format::Xlsx, Vec::new()),
            _ => return Err("There is no such format.".into()),
        };
        format.write(std::slice::from_ref(&report), Style::default(), &mut bytes)?;
        Ok(bytes.into_response())
    })
    .await
}

async fn read_settings(State(server): Shared, text: String) -> Answer<Json<HashMap<String, Vec<String>>>> {
    aside(move || {
        let all = settings::parse(&server.cli, &text)?;
        Ok(Json(all.into_iter().map(|setting| (setting.flag, setting.values)).collect()))
    })
    .await
}

async fn stop(State(server): Shared, Path(number): Path<u64>) {
    locked(&server.searches).get(&number).inspect(|interrupt| interrupt.store(true, Ordering::Relaxed));
}

/// The plans for up to one pause more than is allowed. They share the time.
fn one_more_pause(instance: &Instance, request: &Request, show: Show) -> Result<(), Failure> {
    let (mut request, pauses) = (request.clone(), request.most_pauses.unwrap_or(0).saturating_add(1));
    let share = request.limits.time_limit().map(|limit| limit / (pauses.min(12) as u32 + 2));
    (request.mode, request.most_pauses, request.compares_each_pause) = (Mode::NoIdle, Some(pauses), true);
    request.limits = request.limits.time(share);
    show(request.compare(instance, &mut |_| ControlFlow::Continue(()))?.into())
}

/// A search's place among those that may run at once.
struct Place(Arc<Server>, u64);

impl Drop for Place {
    fn drop(&mut self) {
        locked(&self.0.searches).remove(&self.1);
    }
}

/// The answer is dropped when its tab is closed, and that stops the search.
struct Watcher(mpsc::UnboundedReceiver<Value>, Arc<AtomicBool>);

impl Drop for Watcher {
    fn drop(&mut self) {
        self.1.store(true, Ordering::Relaxed);
    }
}

/// Answers with a line of JSON for the search's number, one for each plan, and one for the end or an error.
fn stream(
    State(server): Shared,
    Json(form): Json<Form>,
    search: fn(&Instance, &Request, Show) -> Result<(), Failure>,
) -> Answer<Response> {
    let (number, interrupt) =
        (server.search_count.fetch_add(1, Ordering::Relaxed), Arc::<AtomicBool>::default());
    let mut searches = locked(&server.searches);
    if searches.len() >= MOST_SEARCHES {
        return Err((
            StatusCode::TOO_MANY_REQUESTS,
            format!("{MOST_SEARCHES} searches are running in other tabs; stop one, or wait for it."),
        ));
    }
    searches.insert(number, interrupt.clone());
    drop(searches);
    let ((sender, receiver), place) = (mpsc::unbounded_channel(), Place(server.clone(), number));
    let watcher = Watcher(receiver, interrupt.clone());
    let _ = sender.send(json!({"search": number}));
    tokio::task::spawn_blocking(move || {
        let outcome = form.task(&server.store).and_then(|(instance, mut request)| {
            (request.limits, request.initial) = (request.limits.interrupt(interrupt), form.order);
            search(&instance, &request, &mut |report| {
                server.keep(report).map(|plan| _ = sender.send(json!({"plan": plan})))
            })
        });
        drop(place);
        let _ = sender.send(
            outcome.map_or_else(|error| json!({"error": error.to_string()}), |()| json!({"done": true})),
        );
    });
    let lines = futures_util::stream::unfold(watcher, async |mut watcher| {
        let line = format!("{}\n", watcher.0.recv().await?);
        Some((Ok::<_, Infallible>(line), watcher))
    });
    Ok(([(header::CONTENT_TYPE, "application/x-ndjson")], Body::from_stream(lines)).into_response())
}
