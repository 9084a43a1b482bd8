//! The blocks of a PBF file, each of which any thread can read and unpack.

use std::fs::File;
use std::io::{self, Read};
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::sync::Arc;

use bytes::Bytes;
use flate2::bufread::ZlibDecoder;
use prost::Message;

use super::messages::{Blob, BlobHeader, HeaderBlock};
use crate::import::error::{ImportError, quoted};

/// The format's own limits.
const MAX_HEADER_BYTES: u32 = 64 << 10;
const MAX_BLOCK_BYTES: u32 = 32 << 20;
const FEATURES: [&str; 4] = ["OsmSchema-V0.6", "DenseNodes", "HistoricalInformation", "LocationsOnWays"];

pub struct Pbf {
    path: Arc<Path>,
    file: File,
}

/// Where a block is in its file.
#[derive(Clone, Copy)]
pub struct Frame {
    /// From 1, for messages.
    number: usize,
    offset: u64,
    size: u32,
}

impl Pbf {
    pub fn new(path: Arc<Path>, file: File) -> Self {
        Self { path, file }
    }

    /// The blocks of data. Files that were joined end to end have a header each, and all are checked.
    pub fn frames(&self) -> Result<Vec<Frame>, ImportError> {
        let length = self.file.metadata().map_err(|cause| self.error(cause))?.len();
        let (mut frames, mut offset, mut number) = (Vec::new(), 0, 0);
        while offset < length {
            number += 1;
            let prefix = self.bytes(Frame { number, offset, size: 4 })?;
            let size = prefix.iter().fold(0, |size, &byte| size << 8 | u32::from(byte));
            let header = Frame { number, offset: offset + 4, size };
            if size > MAX_HEADER_BYTES {
                return Err(self.damaged(header));
            }
            let BlobHeader { kind, size } =
                Message::decode(self.bytes(header)?).map_err(|_| self.damaged(header))?;
            let frame = Frame { number, offset: header.offset + u64::from(header.size), size };
            offset = frame.offset + u64::from(size);
            match kind.as_str() {
                _ if offset > length || size > MAX_BLOCK_BYTES || kind.is_empty() => {
                    return Err(self.damaged(frame));
                }
                "OSMHeader" => self.ensure_supported(&self.read(frame)?)?,
                "OSMData" => frames.push(frame),
                _ => {}
            }
        }
        Ok(frames)
    }

    fn ensure_supported(&self, header: &HeaderBlock) -> Result<(), ImportError> {
        match header.required_features.iter().find(|feature| !FEATURES.contains(&feature.as_str())) {
            Some(feature) => {
                Err(self.error(format!("it needs the feature {}; use an ordinary extract", quoted(feature))))
            }
            None => Ok(()),
        }
    }

    pub fn read<M: Message + Default>(&self, frame: Frame) -> Result<M, ImportError> {
        let blob = Blob::decode(self.bytes(frame)?).map_err(|_| self.damaged(frame))?;
        if blob.lzma.is_some() {
            return Err(self.error("its blocks are compressed with LZMA; write it with zlib, lz4 or zstd"));
        }
        unpacked(blob).and_then(|bytes| M::decode(bytes).ok()).ok_or_else(|| self.damaged(frame))
    }

    fn bytes(&self, frame: Frame) -> Result<Bytes, ImportError> {
        let mut bytes = vec![0; frame.size as usize];
        match self.file.read_exact_at(&mut bytes, frame.offset) {
            Ok(()) => Ok(bytes.into()),
            Err(cause) if cause.kind() == io::ErrorKind::UnexpectedEof => Err(self.damaged(frame)),
            Err(cause) => Err(self.error(cause)),
        }
    }

    pub fn damaged(&self, frame: Frame) -> ImportError {
        self.error(format!(
            "block {} of the PBF is cut off or damaged; download the extract again",
            frame.number
        ))
    }

    fn error(&self, problem: impl std::fmt::Display) -> ImportError {
        ImportError::in_file(&self.path, problem)
    }
}

fn unpacked(blob: Blob) -> Option<Bytes> {
    let most = blob.raw_size.unwrap_or(MAX_BLOCK_BYTES).min(MAX_BLOCK_BYTES) as usize;
    let bytes = if let Some(packed) = blob.zlib {
        // One byte more, so that the stream's end and its checksum are reached.
        let mut bytes = Vec::with_capacity(blob.raw_size.map_or(0, |_| most + 1));
        ZlibDecoder::new(&packed[..]).take(most as u64 + 1).read_to_end(&mut bytes).ok()?;
        bytes
    } else if let Some(packed) = blob.lz4 {
        lz4_flex::block::decompress(&packed, most).ok()?
    } else if let Some(packed) = blob.zstd {
        zstd::bulk::decompress(&packed, most).ok()?
    } else {
        return blob.raw;
    };
    let is_whole = bytes.len() == most || (blob.raw_size.is_none() && bytes.len() < most);
    is_whole.then(|| bytes.into())
}
