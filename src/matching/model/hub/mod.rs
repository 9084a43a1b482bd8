//! Fetching a model from the Hugging Face hub, once.

mod client;
mod proxies;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{env, fs};

use client::{Client, Failure};
use proxies::Proxies;
use tempfile::TempDir;

use super::files::{self, BULK, OPTIONAL, SETTINGS, Settings};

/// Our folder among a model's cached snapshots, where the hub's own tools can list and delete it.
const SNAPSHOT: &str = "korsp";
const DEFAULT_REVISION: &str = "main";

pub struct Hub {
    client: Client,
    cache: PathBuf,
    offline: bool,
}

/// `OWNER/MODEL`, or `OWNER/MODEL@REVISION` for a commit, tag or branch.
struct Source<'a> {
    repository: &'a str,
    revision: &'a str,
}

impl Hub {
    pub fn from_env() -> Self {
        Self::new(|name| env::var(name).ok())
    }

    /// Follows the variables of the hub's own clients.
    fn new(variable: impl Fn(&str) -> Option<String>) -> Self {
        let var = |name: &str| {
            variable(name).map(|value| value.trim().to_owned()).filter(|value| !value.is_empty())
        };
        let caches =
            || var("XDG_CACHE_HOME").map(PathBuf::from).or_else(|| Some(env::home_dir()?.join(".cache")));
        let home =
            || var("HF_HOME").map_or_else(|| caches().unwrap_or_default().join("huggingface"), PathBuf::from);
        let is_on = |value: String| ["1", "on", "yes", "true"].contains(&value.to_lowercase().as_str());
        let seconds = var("HF_HUB_DOWNLOAD_TIMEOUT").and_then(|value| value.parse::<u32>().ok());
        let endpoint = var("HF_ENDPOINT").unwrap_or_else(|| "https://huggingface.co".to_owned());
        Self {
            client: Client {
                endpoint: endpoint.trim_end_matches('/').to_owned(),
                token: var("HF_TOKEN"),
                proxies: Proxies::new(var),
                patience: Duration::from_secs(seconds.unwrap_or(30).into()),
            },
            cache: var("HF_HUB_CACHE").map_or_else(|| home().join("hub"), PathBuf::from),
            offline: var("HF_HUB_OFFLINE").is_some_and(is_on),
        }
    }

    /// Calls `load` on a folder that holds the model. A download is cached only once it has loaded.
    pub fn load<T>(&self, name: &str, load: impl Fn(&Path) -> Result<T, String>) -> Result<T, String> {
        let source = Source::parse(name).ok_or(
            "it is neither a folder nor a name on the hub, such as OWNER/MODEL or OWNER/MODEL@REVISION",
        )?;
        let repository = self.cache.join(format!("models--{}", source.repository.replace('/', "--")));
        let snapshots = repository.join("snapshots");
        if let Some(folder) = source.cached(&repository) {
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
        self.download_all(&source, staging.path())?;
        let loaded = load(staging.path())?;
        // Failing here costs only another download, and not even that if another build got there first.
        let _ = fs::create_dir_all(&snapshots)
            .and_then(|()| fs::rename(staging.path(), snapshots.join(source.snapshot())));
        Ok(loaded)
    }

    fn download_all(&self, source: &Source, folder: &Path) -> Result<(), String> {
        let download = |file| {
            let path =
                format!("{}/resolve/{}/{file}", source.repository, source.revision.replace('/', "%2F"));
            match self.client.download(&path, &folder.join(file)) {
                Ok(()) => Ok(()),
                Err(Failure::Absent) if OPTIONAL.contains(&file) => Ok(()),
                Err(Failure::Absent) => {
                    Err(format!("the hub has no such model or revision, or {}", files::missing(file)))
                }
                Err(failure) => Err(format!("fetching {file} from the hub failed: {failure}")),
            }
        };
        SETTINGS.into_iter().try_for_each(download)?;
        // No use fetching the weights of a model that cannot be run.
        Settings::read(folder)?;
        BULK.into_iter().try_for_each(download)
    }
}

impl<'a> Source<'a> {
    fn parse(name: &'a str) -> Option<Self> {
        let is_part = |part: &str| {
            part.starts_with(|c: char| c.is_ascii_alphanumeric())
                && part.chars().all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c))
        };
        let (repository, revision) = name.split_once('@').unwrap_or((name, DEFAULT_REVISION));
        let is_sound = repository.split('/').count() <= 2
            && repository.split('/').chain(revision.split('/')).all(is_part);
        is_sound.then_some(Self { repository, revision })
    }

    fn snapshot(&self) -> String {
        match self.revision {
            DEFAULT_REVISION => SNAPSHOT.to_owned(),
            revision => format!("{SNAPSHOT}@{}", revision.replace('/', "@")),
        }
    }

    /// Our own snapshot, or else the one that sentence-transformers left, if it has all that we would fetch.
    fn cached(&self, repository: &Path) -> Option<PathBuf> {
        let snapshot = |name: &str| repository.join("snapshots").join(name);
        let theirs = || {
            // A branch or tag has a file that names its commit.
            let commit = fs::read_to_string(repository.join("refs").join(self.revision));
            let folder = snapshot(commit.as_deref().unwrap_or(self.revision).trim());
            SETTINGS.iter().chain(&BULK).all(|file| folder.join(file).is_file()).then_some(folder)
        };
        Some(snapshot(&self.snapshot())).filter(|ours| ours.is_dir()).or_else(theirs)
    }
}
