//! Three fixed paths, on the loopback address. No request names a file.

use std::net::Ipv4Addr;
use std::sync::PoisonError;

use serde_json::json;
use tiny_http::{Header, Method, Request, Response};

use super::Latest;
use crate::error::Result;

const HEADERS: [(&str, &str); 5] = [
    ("Allow", "GET, HEAD"),
    ("Cache-Control", "no-store"),
    ("Cross-Origin-Resource-Policy", "same-origin"),
    ("X-Content-Type-Options", "nosniff"),
    ("X-Frame-Options", "DENY"),
];

pub struct Server {
    http: tiny_http::Server,
    port: u16,
    latest: Latest,
}

impl Server {
    pub(super) fn bind(port: u16, latest: Latest) -> Result<Self> {
        let http = tiny_http::Server::http((Ipv4Addr::LOCALHOST, port));
        let http = http.map_err(|error| failed!("cannot listen on port {port}: {error}"))?;
        let port = http.server_addr().to_ip().map_or(port, |address| address.port());
        Ok(Self { http, port, latest })
    }

    pub fn url(&self) -> String {
        format!("http://127.0.0.1:{}/", self.port)
    }

    /// A reader that is slow holds up no other.
    pub fn serve(&self) {
        std::thread::scope(|scope| {
            for request in self.http.incoming_requests() {
                scope.spawn(move || {
                    let (status, kind, body) = self.answer(&request);
                    let mut response = Response::from_data(body).with_status_code(status);
                    for (name, value) in HEADERS.into_iter().chain([("Content-Type", kind)]) {
                        Header::from_bytes(name, value)
                            .into_iter()
                            .for_each(|one| response.add_header(one));
                    }
                    let _ = request.respond(response.with_chunked_threshold(usize::MAX));
                });
            }
        });
    }

    fn answer(&self, request: &Request) -> (u16, &'static str, String) {
        let refuse = |status, cause: &str| (status, "text/plain", format!("{cause}\n"));
        if !self.is_meant(request) {
            return refuse(403, &format!("this server answers only as {}", self.url()));
        } else if !matches!(request.method(), Method::Get | Method::Head) {
            return refuse(405, "this page can only be read");
        }
        let (edition, trouble) = self.latest.lock().unwrap_or_else(PoisonError::into_inner).clone();
        match request.url().split('?').next() {
            Some("/") => (200, "text/html; charset=utf-8", edition.html.clone()),
            Some("/update") => (200, "application/json", edition.update.clone()),
            Some("/status") => {
                let now = trouble.map_or_else(
                    || edition.now.line(),
                    |cause| format!("This page is out of date: {cause}"),
                );
                (
                    200,
                    "application/json",
                    json!({"version": edition.version, "now": now}).to_string(),
                )
            }
            _ => refuse(404, "there is only the run's page"),
        }
    }

    /// Another site can point its own name at this address, and its script could then read the run.
    fn is_meant(&self, request: &Request) -> bool {
        let mut hosts = request.headers().iter().filter(|header| header.field.equiv("Host"));
        let host =
            hosts.next().filter(|_| hosts.next().is_none()).map_or("", |host| host.value.as_str());
        let (name, port) = host.split_once(':').unwrap_or((host, "80"));
        (name == "127.0.0.1" || name.eq_ignore_ascii_case("localhost"))
            && port == self.port.to_string()
    }
}
