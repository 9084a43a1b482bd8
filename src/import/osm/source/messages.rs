//! The protobuf messages of the PBF format, with the fields that are read.
//!
//! They are decoded with prost and not with the osmpbf crate, which unpacks neither lz4 nor zstd blocks, and
//! drops the versions of dense nodes that lack any other metadata.

use bytes::Bytes;
use prost::Message;

#[derive(Message)]
pub struct BlobHeader {
    #[prost(string, tag = 1)]
    pub kind: String,
    #[prost(uint32, tag = 3)]
    pub size: u32,
}

/// A block in one of its compressions.
#[derive(Message)]
pub struct Blob {
    #[prost(bytes = "bytes", optional, tag = 1)]
    pub raw: Option<Bytes>,
    #[prost(uint32, optional, tag = 2)]
    pub raw_size: Option<u32>,
    #[prost(bytes = "bytes", optional, tag = 3)]
    pub zlib: Option<Bytes>,
    #[prost(bytes = "bytes", optional, tag = 4)]
    pub lzma: Option<Bytes>,
    #[prost(bytes = "bytes", optional, tag = 6)]
    pub lz4: Option<Bytes>,
    #[prost(bytes = "bytes", optional, tag = 7)]
    pub zstd: Option<Bytes>,
}

#[derive(Message)]
pub struct HeaderBlock {
    #[prost(string, repeated, tag = 4)]
    pub required_features: Vec<String>,
}

#[derive(Message)]
pub struct Block {
    #[prost(message, required, tag = 1)]
    pub table: StringTable,
    #[prost(message, repeated, tag = 2)]
    pub groups: Vec<Group>,
    /// In billionths of a degree, as the offsets are.
    #[prost(int32, optional, tag = 17, default = 100)]
    pub granularity: Option<i32>,
    #[prost(int64, tag = 19)]
    pub lat_offset: i64,
    #[prost(int64, tag = 20)]
    pub lon_offset: i64,
}

#[derive(Message)]
pub struct StringTable {
    #[prost(bytes = "bytes", repeated, tag = 1)]
    pub strings: Vec<Bytes>,
}

#[derive(Message)]
pub struct Group {
    #[prost(message, repeated, tag = 1)]
    pub nodes: Vec<Node>,
    #[prost(message, optional, tag = 2)]
    pub dense: Option<DenseNodes>,
    #[prost(message, repeated, tag = 3)]
    pub ways: Vec<Way>,
    #[prost(message, repeated, tag = 4)]
    pub relations: Vec<Relation>,
}

#[derive(Clone, Copy, Message)]
pub struct Info {
    #[prost(int32, tag = 1)]
    pub version: i32,
    #[prost(bool, optional, tag = 6)]
    pub visible: Option<bool>,
}

#[derive(Message)]
pub struct Node {
    #[prost(sint64, tag = 1)]
    pub id: i64,
    #[prost(uint32, repeated, tag = 2)]
    pub keys: Vec<u32>,
    #[prost(uint32, repeated, tag = 3)]
    pub values: Vec<u32>,
    #[prost(message, optional, tag = 4)]
    pub info: Option<Info>,
    #[prost(sint64, tag = 8)]
    pub lat: i64,
    #[prost(sint64, tag = 9)]
    pub lon: i64,
}

/// Each `_steps` field, here and below, holds the differences between one value and the next.
#[derive(Message)]
pub struct DenseNodes {
    #[prost(sint64, repeated, tag = 1)]
    pub id_steps: Vec<i64>,
    #[prost(sint64, repeated, tag = 8)]
    pub lat_steps: Vec<i64>,
    #[prost(sint64, repeated, tag = 9)]
    pub lon_steps: Vec<i64>,
    /// Each node's keys and values in turn, and then a 0. Empty if no node has any.
    #[prost(uint32, repeated, tag = 10)]
    pub tags: Vec<u32>,
}

#[derive(Message)]
pub struct Way {
    #[prost(int64, tag = 1)]
    pub id: i64,
    #[prost(uint32, repeated, tag = 2)]
    pub keys: Vec<u32>,
    #[prost(uint32, repeated, tag = 3)]
    pub values: Vec<u32>,
    #[prost(message, optional, tag = 4)]
    pub info: Option<Info>,
    #[prost(sint64, repeated, tag = 8)]
    pub node_steps: Vec<i64>,
    /// Empty but in a file with locations on ways.
    #[prost(sint64, repeated, tag = 9)]
    pub lat_steps: Vec<i64>,
    #[prost(sint64, repeated, tag = 10)]
    pub lon_steps: Vec<i64>,
}

#[derive(Message)]
pub struct Relation {
    #[prost(int64, tag = 1)]
    pub id: i64,
    #[prost(uint32, repeated, tag = 2)]
    pub keys: Vec<u32>,
    #[prost(uint32, repeated, tag = 3)]
    pub values: Vec<u32>,
    #[prost(message, optional, tag = 4)]
    pub info: Option<Info>,
    #[prost(uint32, repeated, tag = 8)]
    pub roles: Vec<u32>,
    #[prost(sint64, repeated, tag = 9)]
    pub member_steps: Vec<i64>,
    /// 0 for a node, 1 for a way and 2 for a relation.
    #[prost(uint32, repeated, tag = 10)]
    pub kinds: Vec<u32>,
}

/// The values that some steps lead to.
pub fn sums(steps: &[i64]) -> impl Iterator<Item = i64> {
    steps.iter().scan(0i64, |sum, &step| {
        *sum = sum.wrapping_add(step);
        Some(*sum)
    })
}

pub fn steps(values: impl Iterator<Item = i64>) -> Vec<i64> {
    values.scan(0i64, |last, value| Some(value.wrapping_sub(std::mem::replace(last, value)))).collect()
}
