//! Follows TLS files on disk. They are polled, since whatever renews them seldom can send a signal, and a
//! Kubernetes Secret changes by way of a link higher up the path.

use std::path::PathBuf;
use std::sync::{Arc, Weak};
use std::time::Duration;
use std::{fs, mem, thread};

use anyhow::Result;
use arc_swap::ArcSwap;
use tracing::{error, info, warn};
use x509_parser::certificate::Validity;

use super::pem::validity;
use crate::telemetry;

const POLL_INTERVAL: Duration = Duration::from_millis(500);

pub struct Files {
    /// "server" or "client".
    pub side: &'static str,
    /// The certificate chain that this process presents.
    pub chain: Option<PathBuf>,
    pub others: Vec<PathBuf>,
}

/// Of each file, or `None` where it cannot be read.
type Contents = Vec<Option<Vec<u8>>>;

impl Files {
    /// What `load` makes of the files, now and after each change, for as long as the result is kept.
    pub fn keep_loaded<T: Send + Sync + 'static>(
        self,
        load: impl Fn() -> Result<T> + Send + 'static,
    ) -> Result<Arc<ArcSwap<T>>> {
        let contents = self.contents();
        let current = Arc::new(ArcSwap::from_pointee(load()?));
        let mut follower = Follower { files: self, current: Arc::downgrade(&current), expiry: None };
        follower.note_expiry();
        thread::Builder::new().name("tls-files".into()).spawn(move || follower.follow(contents, load))?;
        Ok(current)
    }

    fn contents(&self) -> Contents {
        self.chain.iter().chain(&self.others).map(|path| fs::read(path).ok()).collect()
    }
}

struct Follower<T> {
    files: Files,
    current: Weak<ArcSwap<T>>,
    /// Of the chain in use, until it has been warned of.
    expiry: Option<Validity>,
}

impl<T> Follower<T> {
    fn follow(mut self, mut tried: Contents, load: impl Fn() -> Result<T>) {
        let mut seen = tried.clone();
        while let Some(current) = self.current.upgrade() {
            // A certificate and its key are seldom written at the same instant.
            let has_settled = mem::replace(&mut seen, self.files.contents()) == seen;
            if has_settled && seen != tried {
                tried.clone_from(&seen);
                self.replace(&current, load());
            }
            self.warn_if_invalid();
            thread::sleep(POLL_INTERVAL);
        }
    }

    fn replace(&mut self, current: &ArcSwap<T>, loaded: Result<T>) {
        telemetry::count_certificate_reload(loaded.is_ok());
        let side = self.files.side;
        match loaded {
            Ok(loaded) => {
                current.store(Arc::new(loaded));
                self.note_expiry();
                info!(side, "reloaded the TLS files");
            }
            Err(cause) => {
                error!(side, cause = format!("{cause:#}"), "refused the new TLS files; the old ones serve on")
            }
        }
    }

    fn note_expiry(&mut self) {
        self.expiry = self.files.chain.as_deref().and_then(|chain| validity(chain).ok());
        if let Some(validity) = &self.expiry {
            telemetry::record_certificate_expiry(self.files.side, validity.not_after.timestamp());
        }
        self.warn_if_invalid();
    }

    fn warn_if_invalid(&mut self) {
        if let (Some(chain), Some(validity)) =
            (&self.files.chain, self.expiry.take_if(|validity| !validity.is_valid()))
        {
            warn!(
                file = %chain.display(),
                from = %validity.not_before,
                until = %validity.not_after,
                "the certificate has expired or is not valid yet, so peers will refuse it"
            );
        }
    }
}
