//! A loopback relay that counts bytes and can delay requests, as a network between hosts would.

use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::{Duration, Instant};

/// Relays connections to `target` until this process ends, and returns the address to use for it.
pub fn start(target: &str, delay: Duration, bytes: &Arc<AtomicU64>) -> io::Result<String> {
    let listener = TcpListener::bind("127.0.0.1:0")?;
    let (address, target, bytes) = (listener.local_addr()?.to_string(), target.to_owned(), bytes.clone());
    thread::spawn(move || -> io::Result<()> {
        loop {
            let (client, server) = (listener.accept()?.0, TcpStream::connect(&target)?);
            relay(client.try_clone()?, server.try_clone()?, delay, bytes.clone())?;
            relay(server, client, Duration::ZERO, bytes.clone())?;
        }
    });
    Ok(address)
}

/// Reading goes on while a chunk waits, so that delays do not pile up.
fn relay(mut from: TcpStream, mut to: TcpStream, delay: Duration, bytes: Arc<AtomicU64>) -> io::Result<()> {
    to.set_nodelay(true)?;
    let (sender, chunks) = mpsc::channel::<(Instant, Vec<u8>)>();
    thread::spawn(move || {
        let mut buffer = vec![0; 1 << 18];
        while let Ok(len @ 1..) = from.read(&mut buffer) {
            bytes.fetch_add(len as u64, Relaxed);
            if sender.send((Instant::now() + delay, buffer[..len].to_vec())).is_err() {
                break;
            }
        }
    });
    thread::spawn(move || {
        for (due, chunk) in chunks {
            thread::sleep(due.saturating_duration_since(Instant::now()));
            to.write_all(&chunk)?;
        }
        to.shutdown(Shutdown::Both)
    });
    Ok(())
}
