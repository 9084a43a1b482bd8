//! An index's folder: opening it, and writing a new one so that it appears whole or not at all.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use rustix::fs::{CWD, RenameFlags, renameat_with};
use tempfile::TempDir;

use super::manifest::{Contents, FileRecord, MANIFEST, Manifest};
use super::{FileWriter, IndexError, IndexFile};

/// An index on disk. Its files are opened one by one, so a host needs only those that it uses.
#[derive(Clone, Debug)]
pub struct Index {
    pub path: PathBuf,
    pub manifest: Manifest,
}

impl Index {
    pub fn open(path: &Path) -> Result<Self, IndexError> {
        Ok(Self { path: path.to_owned(), manifest: Manifest::read(path)? })
    }

    /// Whether the build wrote a file such as `coordinator/model.bin`.
    pub fn has(&self, name: &str) -> bool {
        self.manifest.files.contains_key(name)
    }

    /// Maps a file and verifies its checksum.
    pub fn file(&self, name: &str) -> Result<IndexFile, IndexError> {
        let unlisted = || IndexError::corrupt(&self.path.join(MANIFEST), format!("it does not list {name}"));
        IndexFile::open(self.path.join(name), self.manifest.files.get(name).ok_or_else(unlisted)?)
    }
}

/// Writes into a hidden folder beside the target. Dropping it leaves the target as it was.
pub struct IndexWriter {
    target: PathBuf,
    staging: TempDir,
    /// Held for as long as this process lives, which tells a running build from a killed one.
    _lock: File,
    files: Mutex<BTreeMap<String, FileRecord>>,
}

impl IndexWriter {
    /// Fails at once if `target` is anything but absent, an empty folder or an index.
    pub fn create(target: &Path) -> Result<Self, IndexError> {
        ensure_replaceable(target)?;
        let io = IndexError::io(target);
        // Through a symbolic link, it is the folder linked to that is replaced.
        let resolved = target.canonicalize().or_else(|_| std::path::absolute(target)).map_err(&io)?;
        let (Some(parent), Some(name)) = (resolved.parent(), resolved.file_name()) else {
            return Err(refusal(target, "it has no parent folder to build in"));
        };
        fs::create_dir_all(parent).map_err(&io)?;
        let prefix = format!(".{}.korsp-build-", name.display());
        remove_abandoned(parent, &prefix);
        let staging = tempfile::Builder::new().prefix(&prefix).tempdir_in(parent).map_err(&io)?;
        let lock = File::open(staging.path()).map_err(&io)?;
        // Where locks are unsupported, no other build can take this one's lock either.
        let _ = lock.try_lock();
        Ok(Self { target: resolved, staging, _lock: lock, files: Mutex::default() })
    }

    /// Writes one file, such as `coordinator/places.bin`. Several threads may each write one.
    pub fn file(
        &self,
        name: &str,
        fill: impl FnOnce(&mut FileWriter) -> Result<(), IndexError>,
    ) -> Result<(), IndexError> {
        let path = self.staging.path().join(name);
        let folder = path.parent().unwrap_or(&path).to_owned();
        fs::create_dir_all(&folder).map_err(IndexError::io(&folder))?;
        let mut file = FileWriter::create(path)?;
        fill(&mut file)?;
        let record = file.finish()?;
        sync_folder(&folder).map_err(IndexError::io(&folder))?;
        self.files.lock().expect("no writer panics with the lock").insert(name.to_owned(), record);
        Ok(())
    }

    /// Puts the new index in place of the old one, in one step.
    pub fn commit(self, contents: Contents) -> Result<Index, IndexError> {
        let manifest = Manifest::new(contents, self.files.into_inner().expect("no writer panicked"));
        let text = serde_json::to_string_pretty(&manifest).expect("plain data");
        let (staging, target) = (self.staging.path(), &self.target);
        ensure_replaceable(target)?;
        let publish = || {
            let mut file = File::create_new(staging.join(MANIFEST))?;
            writeln!(file, "{text}")?;
            file.sync_all()?;
            sync_folder(staging)?;
            swap_in(staging, target)?;
            target.parent().map_or(Ok(()), sync_folder)
        };
        publish().map_err(|cause| match cause.kind() {
            ErrorKind::ResourceBusy | ErrorKind::CrossesDevices => refusal(target, "it is a mount point"),
            _ => IndexError::io(target)(cause),
        })?;
        Ok(Index { path: self.target, manifest })
    }
}

/// Afterwards `staging` is gone or holds the old index.
fn swap_in(staging: &Path, target: &Path) -> io::Result<()> {
    if !target.exists() {
        return fs::rename(staging, target);
    }
    if renameat_with(CWD, staging, CWD, target, RenameFlags::EXCHANGE).is_ok() {
        return Ok(());
    }
    // Some network file systems cannot exchange. There the old index steps aside for an instant, under
    // a name that no later build cleans up.
    let aside = target.with_added_extension("previous");
    fs::rename(target, &aside)?;
    fs::rename(staging, target).inspect_err(|_| drop(fs::rename(&aside, target)))?;
    fs::rename(&aside, staging)
}

fn ensure_replaceable(target: &Path) -> Result<(), IndexError> {
    let entries = match fs::read_dir(target) {
        Ok(entries) => entries,
        Err(cause) if cause.kind() == ErrorKind::NotFound => return Ok(()),
        Err(cause) if cause.kind() == ErrorKind::NotADirectory => {
            return Err(refusal(target, "it is a file and not an index"));
        }
        Err(cause) => return Err(IndexError::io(target)(cause)),
    };
    let is_index = Manifest::is_in(target);
    for entry in entries {
        let name = entry.map_err(IndexError::io(target))?.file_name().to_string_lossy().into_owned();
        if !is_index {
            return Err(refusal(target, "it is not an index"));
        }
        let is_shard = name.strip_prefix("shard-").is_some_and(|number| number.parse::<u32>().is_ok());
        if !(is_shard || [MANIFEST, "coordinator", ".DS_Store"].contains(&name.as_str())) {
            return Err(refusal(target, &format!("it holds {name:?}, which is not part of an index")));
        }
    }
    Ok(())
}

/// Frees the space that killed builds took. Failing to is no reason not to build.
fn remove_abandoned(parent: &Path, prefix: &str) {
    for entry in fs::read_dir(parent).into_iter().flatten().flatten() {
        let is_staging = entry.file_name().to_string_lossy().starts_with(prefix);
        if is_staging && File::open(entry.path()).is_ok_and(|folder| folder.try_lock().is_ok()) {
            let _ = fs::remove_dir_all(entry.path());
        }
    }
}

fn sync_folder(folder: &Path) -> io::Result<()> {
    File::open(folder)?.sync_all()
}

fn refusal(target: &Path, reason: &str) -> IndexError {
    IndexError::NotReplaceable { path: target.to_owned(), reason: reason.to_owned() }
}
