//! What every request must pass, before its body is read.
//!
//! Another site can make a browser send requests here, even under its own host name. So the host and the
//! origin must be this server's, and data needs the token, which only the printed address holds.

use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::{HeaderValue, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

use super::store::MOST_UPLOAD_BYTES;

const HEADERS: [(&str, &str); 5] = [
    (
        "content-security-policy",
        "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; \
         base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    ),
    ("x-content-type-options", "nosniff"),
    ("referrer-policy", "same-origin"),
    ("cross-origin-resource-policy", "same-origin"),
    ("cache-control", "no-store"),
];

pub struct Guard {
    pub port: u16,
    pub token: String,
}

impl Guard {
    fn is_own(&self, authority: &str) -> bool {
        let (name, port) = authority.split_once(':').unwrap_or((authority, "80"));
        matches!(name, "127.0.0.1" | "localhost") && port == self.port.to_string()
    }

    /// It takes as long wherever the first difference is.
    fn is_token(&self, text: &str) -> bool {
        text.len() == self.token.len()
            && text.bytes().zip(self.token.bytes()).fold(0, |sum, (one, other)| sum | (one ^ other)) == 0
    }

    fn refusal(&self, request: &Request) -> Option<(StatusCode, String)> {
        let all = |name| request.headers().get_all(name).iter().map(|value| value.to_str().unwrap_or(""));
        let is_own_origin =
            |origin: &str| origin.strip_prefix("http://").is_some_and(|rest| self.is_own(rest));
        let is_too_long =
            |length: &str| !length.parse().is_ok_and(|length: usize| length <= MOST_UPLOAD_BYTES);
        let is_data = request.uri().path().starts_with("/api/");
        if all("host").count() != 1
            || !all("host")
                .chain(request.uri().authority().map(|authority| authority.as_str()))
                .all(|host| self.is_own(host))
            || !all("origin").all(is_own_origin)
        {
            Some((StatusCode::FORBIDDEN, "Only noidle's own page may ask.".into()))
        } else if is_data && !all("x-token").next().is_some_and(|token| self.is_token(token)) {
            Some((
                StatusCode::FORBIDDEN,
                "The token is wrong. Open the address that noidle serve printed.".into(),
            ))
        } else if all("content-length").any(is_too_long) {
            Some((
                StatusCode::PAYLOAD_TOO_LARGE,
                format!("The page takes files of up to {} MB.", MOST_UPLOAD_BYTES >> 20),
            ))
        } else if all("transfer-encoding").next().is_some() {
            Some((StatusCode::LENGTH_REQUIRED, "A request must state its length.".into()))
        } else {
            None
        }
    }
}

pub async fn check(State(guard): State<Arc<Guard>>, request: Request, next: Next) -> Response {
    let mut response = match guard.refusal(&request) {
        Some((status, text)) => (status, [(header::CONNECTION, "close")], text).into_response(),
        None => next.run(request).await,
    };
    for (name, value) in HEADERS {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}
