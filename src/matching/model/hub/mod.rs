//! Fetching a model from the Hugging Face hub, once.

#[cfg(test)]
mod tests;

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;
use std::{env, io};

use tempfile::TempDir;
use ureq::tls::{RootCerts, TlsConfig};
use ureq::{Agent, Proxy};

use super::files::{self, OPTIONAL, REQUIRED};
use crate::progress;

/// Our folder among a model's cached snapshots, where the hub's own tools can list and delete it.
const SNAPSHOT: &str = "korsp";
const ATTEMPTS: u32 = 3;

pub struct Hub {
    endpoint: String,
    token: Option<String>,
    proxy: Option<Proxy>,
    cache: PathBuf,
    offline: bool,
    /// How long the hub may stay silent.
    patience: Duration,
}

enum Failure {
    Absent,
    /// Worth another attempt.
    Passing(String),
    Lasting(String),
}

impl Hub {
    /// Follows the variables of the hub's own clients.
    pub fn from_env() -> Self {
        let var = |name| env::var(name).ok().filter(|value| !value.is_empty());
        let caches =
            || var("XDG_CACHE_HOME").map(PathBuf::from).or_else(|| Some(env::home_dir()?.join(".cache")));
        let home =
            || var("HF_HOME").map_or_else(|| caches().unwrap_or_default().join("huggingface"), PathBuf::from);
        let is_on = |value: String| ["1", "on", "yes", "true"].contains(&value.to_lowercase().as_str());
        let seconds = var("HF_HUB_DOWNLOAD_TIMEOUT").and_then(|value| value.parse::<u32>().ok());
        Self {
            endpoint: var("HF_ENDPOINT").unwrap_or_else(|| "https://huggingface.co".to_owned()),
            token: var("HF_TOKEN"),
            proxy: Proxy::try_from_env(),
            cache: var("HF_HUB_CACHE").map_or_else(|| home().join("hub"), PathBuf::from),
            offline: var("HF_HUB_OFFLINE").is_some_and(is_on),
            patience: Duration::from_secs(seconds.unwrap_or(30).into()),
        }
    }

    /// Calls `load` on a folder that holds the model. A download is cached only once it has loaded.
    pub fn load<T>(&self, name: &str, load: impl Fn(&Path) -> Result<T, String>) -> Result<T, String> {
        if !is_hub_name(name) {
            return Err("it is neither a folder nor a name on the hub, such as OWNER/MODEL".to_owned());
        }
        let repository = self.cache.join(format!("models--{}", name.replace('/', "--")));
        let snapshots = repository.join("snapshots");
        if let Some(folder) = cached(&repository) {
            return load(&folder)
                .map_err(|problem| format!("{problem}; delete {} to fetch it again", folder.display()));
        }
        if self.offline {
            return Err(format!("it is not in {}, and HF_HUB_OFFLINE is set", self.cache.display()));
        }
        // A cache that cannot be written, as in a locked-down container, is done without.
        let in_cache =
            fs::create_dir_all(&self.cache).and_then(|()| TempDir::with_prefix_in(".korsp-", &self.cache));
        let staging = in_cache.or_else(|_| TempDir::new()).map_err(|cause| cause.to_string())?;
        self.download_all(name, staging.path())?;
        let loaded = load(staging.path())?;
        // Failing here costs only another download, and not even that if another build got there first.
        let _ = fs::create_dir_all(&snapshots)
            .and_then(|()| fs::rename(staging.path(), snapshots.join(SNAPSHOT)));
        Ok(loaded)
    }

    fn download_all(&self, name: &str, folder: &Path) -> Result<(), String> {
        let agent = self.agent();
        for file in REQUIRED.into_iter().chain(OPTIONAL) {
            let url = format!("{}/{name}/resolve/main/{file}", self.endpoint.trim_end_matches('/'));
            for attempt in 1.. {
                match self.download(&agent, &url, folder, file) {
                    Ok(()) => break,
                    Err(Failure::Absent) if OPTIONAL.contains(&file) => break,
                    Err(Failure::Absent) => {
                        return Err(format!("the hub has no such model, or {}", files::missing(file)));
                    }
                    Err(Failure::Passing(_)) if attempt < ATTEMPTS => {
                        std::thread::sleep(self.patience.min(Duration::from_millis(500)) * attempt)
                    }
                    Err(Failure::Passing(cause) | Failure::Lasting(cause)) => {
                        return Err(format!("fetching {file} from the hub failed: {cause}"));
                    }
                }
            }
            // No use fetching the weights of a model that cannot be run.
            files::read_config(folder)?;
        }
        Ok(())
    }

    fn download(&self, agent: &Agent, url: &str, folder: &Path, file: &str) -> Result<(), Failure> {
        let mut request = agent.get(url);
        if let Some(token) = &self.token {
            // ureq does not pass this on when it is redirected.
            request = request.header("authorization", format!("Bearer {}", token.trim()));
        }
        let body = request.call().map_err(Failure::from)?.into_body();
        let task = format!("Fetching {file}");
        let progress = body
            .content_length()
            .map_or_else(|| progress::spinner(&task), |bytes| progress::bar(&task, bytes as usize));
        let path = folder.join(file);
        let save = || {
            fs::create_dir_all(path.parent().unwrap_or(folder))?;
            let mut out = File::create(&path)?;
            io::copy(&mut progress.wrap_read(body.into_reader()), &mut out)?;
            out.sync_all()
        };
        save().map_err(|cause| ureq::Error::from(cause).into())
    }

    /// It trusts the system's certificate authorities, and so a company's own.
    fn agent(&self) -> Agent {
        #[expect(deprecated, reason = "it lacks post-quantum key exchange, but is the one that tonic brings")]
        let crypto = Arc::new(tokio_rustls::rustls::crypto::ring::default_provider());
        let tls = TlsConfig::builder()
            .root_certs(RootCerts::PlatformVerifier)
            .unversioned_rustls_crypto_provider(crypto);
        Agent::config_builder()
            .tls_config(tls.build())
            .proxy(self.proxy.clone())
            .user_agent(concat!("korsp/", env!("CARGO_PKG_VERSION")))
            .timeout_resolve(Some(self.patience))
            .timeout_connect(Some(self.patience))
            .timeout_per_read(Some(self.patience))
            .timeout_per_write(Some(self.patience))
            .build()
            .new_agent()
    }
}

impl From<ureq::Error> for Failure {
    fn from(error: ureq::Error) -> Self {
        use ureq::Error::{Io, StatusCode};
        match &error {
            StatusCode(404) => Self::Absent,
            // The hub does not tell a stranger which of the two it is.
            StatusCode(401 | 403) => {
                Self::Lasting(format!("{error}: no such model, or one that needs HF_TOKEN"))
            }
            StatusCode(429 | 500..) => Self::Passing(error.to_string()),
            Io(cause) if cause.kind() != io::ErrorKind::StorageFull => Self::Passing(cause.to_string()),
            _ => Self::Lasting(error.to_string()),
        }
    }
}

/// Our own snapshot, or else the one that sentence-transformers left, if it has all that we would fetch.
fn cached(repository: &Path) -> Option<PathBuf> {
    let snapshot = |revision: &str| repository.join("snapshots").join(revision);
    let theirs = || {
        let folder = snapshot(fs::read_to_string(repository.join("refs/main")).ok()?.trim());
        REQUIRED.iter().chain(&OPTIONAL).all(|file| folder.join(file).is_file()).then_some(folder)
    };
    Some(snapshot(SNAPSHOT)).filter(|ours| ours.is_dir()).or_else(theirs)
}

fn is_hub_name(name: &str) -> bool {
    let is_part = |part: &str| {
        part.starts_with(|c: char| c.is_ascii_alphanumeric())
            && part.chars().all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c))
    };
    name.split('/').count() <= 2 && name.split('/').all(is_part)
}
