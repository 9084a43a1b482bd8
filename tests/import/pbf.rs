//! Just enough of the PBF format to write a small extract.

use prost::encoding::{bytes, encode_varint, int64};

/// A protobuf message, built field by field.
#[derive(Default)]
pub struct Message(pub Vec<u8>);

impl Message {
    pub fn number(mut self, field: u32, value: i64) -> Self {
        int64::encode(field, &value, &mut self.0);
        self
    }

    pub fn bytes(mut self, field: u32, value: impl Into<Vec<u8>>) -> Self {
        bytes::encode(field, &value.into(), &mut self.0);
        self
    }

    pub fn packed(self, field: u32, values: impl IntoIterator<Item = i64>) -> Self {
        let mut packed = Vec::new();
        values.into_iter().for_each(|value| encode_varint(value as u64, &mut packed));
        self.bytes(field, packed)
    }

    pub fn deltas(self, field: u32, values: &[i64]) -> Self {
        self.packed(
            field,
            values.iter().zip([0].iter().chain(values)).map(|(value, last)| zigzag(value - last)),
        )
    }
}

pub fn zigzag(value: i64) -> i64 {
    (value << 1) ^ (value >> 63)
}

/// A file with one block for each group of objects.
pub fn file(strings: &[String], groups: [&Message; 3]) -> Vec<u8> {
    let table = strings.iter().fold(Message::default(), |table, text| table.bytes(1, text.as_str()));
    let block =
        |group: &Message| blob("OSMData", Message::default().bytes(1, &table.0[..]).bytes(2, &group.0[..]));
    [blob("OSMHeader", Message::default().bytes(4, "OsmSchema-V0.6")), groups.map(block).concat()].concat()
}

pub fn blob(kind: &str, content: Message) -> Vec<u8> {
    frame(kind, Message::default().bytes(1, content.0))
}

pub fn frame(kind: &str, Message(body): Message) -> Vec<u8> {
    let header = Message::default().bytes(1, kind).number(3, body.len() as i64).0;
    [(header.len() as u32).to_be_bytes().to_vec(), header, body].concat()
}
