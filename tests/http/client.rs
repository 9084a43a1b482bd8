//! A plain HTTP/1.1 client that reads replies line by line.

use http::{HeaderMap, Request};
use http_body_util::{BodyExt, Full};
use hyper::body::{Bytes, Incoming};
use hyper_util::rt::TokioIo;
use korsp::internals::index::Index;
use serde_json::Value;
use tokio::net::TcpStream;
use tokio::time::timeout;

use crate::support::{Launch, PATIENCE, Process, free_address};

pub struct Http {
    pub server: Process,
    address: String,
}

impl Http {
    pub fn serve(index: &Index) -> Self {
        Self::start(Launch::serve(&index.path))
    }

    pub fn start(launch: Launch) -> Self {
        let address = free_address();
        Self { server: launch.args(["--http", &address]).start(), address }
    }

    /// Waits only until the port is open.
    pub fn spawn(launch: Launch) -> Self {
        let address = free_address();
        let server = launch.args(["--http", &address]).spawn();
        server.wait_for_log("listening for HTTP");
        Self { server, address }
    }

    pub async fn get(&self, path: &str) -> Reply {
        self.send(Request::get(path), "").await
    }

    pub async fn post(&self, path: &str, body: impl ToString) -> Reply {
        self.send(Request::post(path), body).await
    }

    pub async fn send(&self, request: http::request::Builder, body: impl ToString) -> Reply {
        let socket = TokioIo::new(TcpStream::connect(&self.address).await.unwrap());
        let (mut sender, connection) = hyper::client::conn::http1::handshake(socket).await.unwrap();
        tokio::spawn(connection);
        let request = request.header("host", &self.address).body(Full::new(Bytes::from(body.to_string())));
        let response = timeout(PATIENCE, sender.send_request(request.unwrap())).await.unwrap().unwrap();
        let (parts, body) = response.into_parts();
        Reply { status: parts.status.as_u16(), headers: parts.headers, body, unread: Vec::new() }
    }
}

pub struct Reply {
    pub status: u16,
    pub headers: HeaderMap,
    body: Incoming,
    unread: Vec<u8>,
}

impl Reply {
    /// The next line, as soon as it is there.
    pub async fn line(&mut self) -> Option<Value> {
        loop {
            if let Some(end) = self.unread.iter().position(|&byte| byte == b'\n') {
                return Some(serde_json::from_slice(self.unread.drain(..=end).as_slice()).unwrap());
            }
            let frame = timeout(PATIENCE, self.body.frame()).await.unwrap()?;
            self.unread.extend(frame.unwrap().into_data().unwrap());
        }
    }

    pub async fn lines(mut self) -> Vec<Value> {
        let mut lines = Vec::new();
        while let Some(line) = self.line().await {
            lines.push(line);
        }
        assert!(self.unread.is_empty(), "the last line has no end");
        lines
    }

    pub async fn text(self) -> String {
        String::from_utf8(self.body.collect().await.unwrap().to_bytes().into()).unwrap()
    }

    pub async fn json(self) -> Value {
        serde_json::from_str(&self.text().await).unwrap()
    }
}
