//! Clients below gRPC, which can stop half-way and send what no stub would.

use std::io::{Read, Write};
use std::net::TcpStream;

use bytes::Bytes;
use h2::client::{ResponseFuture, SendRequest};
use h2::{RecvStream, SendStream};
use tokio::task::JoinHandle;
use tokio::time::timeout;
use tonic::Status;

use crate::support::{PATIENCE, Process};

pub struct Connection {
    requests: SendRequest<Bytes>,
    /// Ends when the connection does.
    pub driver: JoinHandle<Result<(), h2::Error>>,
}

impl Connection {
    /// With HTTP/2's default windows, of 64 KiB for each stream and for all together.
    pub async fn to(server: &Process) -> Self {
        Self::with(server, &h2::client::Builder::new()).await
    }

    pub async fn with(server: &Process, settings: &h2::client::Builder) -> Self {
        let socket = tokio::net::TcpStream::connect(&server.address).await.unwrap();
        let (requests, connection) = settings.handshake(socket).await.unwrap();
        Self { requests, driver: tokio::spawn(connection) }
    }

    /// Sends only the headers of a call to the public service.
    pub async fn begin(&self, method: &str, headers: &[(&str, &str)]) -> Call {
        let request = http::Request::post(format!("http://korsp/korsp.v1.RouteService/{method}"));
        let request = (headers.iter().chain(&[("content-type", "application/grpc")]))
            .fold(request, |request, &(name, value)| request.header(name, value));
        let mut requests = self.requests.clone().ready().await.unwrap();
        let (response, upload) = requests.send_request(request.body(()).unwrap(), false).unwrap();
        Call { response, upload }
    }

    pub async fn call(&self, method: &str, headers: &[(&str, &str)], body: Vec<u8>) -> Call {
        let mut call = self.begin(method, headers).await;
        // It may have been refused already.
        let _ = call.upload.send_data(body.into(), true);
        call
    }
}

pub struct Call {
    response: ResponseFuture,
    pub upload: SendStream<Bytes>,
}

impl Call {
    /// The status of a call that fails before any message.
    pub async fn failure(self) -> Status {
        let response = timeout(PATIENCE, self.response).await.unwrap().unwrap();
        Status::from_header_map(response.headers()).expect("the call has failed")
    }

    /// The reply, of which nothing is read.
    pub async fn reply(self) -> RecvStream {
        let response = timeout(PATIENCE, self.response).await.unwrap().unwrap();
        assert!(Status::from_header_map(response.headers()).is_none(), "{response:?}");
        response.into_body()
    }
}

/// A message with gRPC's prefix.
pub fn framed(is_compressed: bool, message: &[u8]) -> Vec<u8> {
    [&[is_compressed.into()], &(message.len() as u32).to_be_bytes()[..], message].concat()
}

/// Sends these bytes, and leaves the connection open.
pub fn send(address: &str, bytes: impl AsRef<[u8]>) -> TcpStream {
    let mut socket = TcpStream::connect(address).unwrap();
    socket.set_read_timeout(Some(PATIENCE)).unwrap();
    socket.write_all(bytes.as_ref()).unwrap();
    socket
}

/// All that comes until the server closes the connection.
pub fn rest(mut socket: TcpStream) -> String {
    let mut reply = Vec::new();
    socket.read_to_end(&mut reply).expect("the server closes the connection");
    String::from_utf8_lossy(&reply).into_owned()
}

/// An HTTP/1.1 request, given its method and path, and any headers on lines after them.
pub fn request(head: &str, body: &str) -> String {
    let (start, headers) = head.split_once('\n').unwrap_or((head, "Host: localhost"));
    let (headers, length) = (headers.replace('\n', "\r\n"), body.len());
    format!("{start} HTTP/1.1\r\n{headers}\r\nConnection: close\r\nContent-Length: {length}\r\n\r\n{body}")
}

pub fn exchange(address: &str, head: &str, body: &str) -> String {
    rest(send(address, request(head, body)))
}

#[track_caller]
pub fn assert_has(text: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| text.contains(part)), "expected {parts:?} in: {text:.2000}");
}
