//! Well-known binary, as ISO 13249 has it in GeoParquet and with PostGIS's flags.

use super::position::{Fault, Positions, ensure_degrees, position};
use crate::network::Point;

const HAS_Z: u32 = 1 << 31;
const HAS_M: u32 = 1 << 30;
const HAS_SRID: u32 = 1 << 29;

pub fn positions(bytes: &[u8]) -> Positions {
    let mut reader = Reader { bytes, is_little_endian: true, points: Vec::new() };
    // The members of a collection follow it, each with its own header, so counting them is enough.
    let mut awaited: u64 = 1;
    while awaited > 0 {
        awaited = awaited - 1 + u64::from(reader.geometry()?);
    }
    if reader.bytes.is_empty() { Ok(reader.points) } else { Err(malformed()) }
}

struct Reader<'a> {
    bytes: &'a [u8],
    is_little_endian: bool,
    points: Vec<Point>,
}

impl Reader<'_> {
    /// Reads one geometry, or the header of a collection and then gives the number of its members.
    fn geometry(&mut self) -> Result<u32, Fault> {
        self.is_little_endian = match self.take()? {
            [order @ (0 | 1)] => order == 1,
            _ => return Err(malformed()),
        };
        let flagged = self.number()?;
        if flagged & HAS_SRID != 0 {
            ensure_degrees(&format!("EPSG:{}", self.number()?))?;
        }
        // ISO adds 1000 for Z, 2000 for M and 3000 for both.
        let code = flagged & !(HAS_Z | HAS_M | HAS_SRID);
        let extra_axes = (flagged & (HAS_Z | HAS_M)).count_ones() + (code / 1000).count_ones();
        match code % 1000 {
            _ if code >= 4000 => return Err(malformed()),
            1 => self.positions(1, extra_axes)?,
            2 => self.line(extra_axes)?,
            3 => (0..self.number()?).try_for_each(|_| self.line(extra_axes))?,
            4..=7 => return self.number(),
            _ => return Err(malformed()),
        }
        Ok(0)
    }

    fn line(&mut self, extra_axes: u32) -> Result<(), Fault> {
        let count = self.number()?;
        self.positions(count, extra_axes)
    }

    fn positions(&mut self, count: u32, extra_axes: u32) -> Result<(), Fault> {
        for _ in 0..count {
            let (x, y) = (f64::from_le_bytes(self.take()?), f64::from_le_bytes(self.take()?));
            (0..extra_axes).try_for_each(|_| self.take::<8>().map(drop))?;
            // That is how an empty point is written.
            if !(x.is_nan() && y.is_nan()) {
                self.points.push(position(x, y)?);
            }
        }
        Ok(())
    }

    fn number(&mut self) -> Result<u32, Fault> {
        self.take().map(u32::from_le_bytes)
    }

    /// The next bytes, least significant first.
    fn take<const N: usize>(&mut self) -> Result<[u8; N], Fault> {
        let (first, rest) = self.bytes.split_first_chunk::<N>().ok_or_else(malformed)?;
        let mut bytes = *first;
        self.bytes = rest;
        if !self.is_little_endian {
            bytes.reverse();
        }
        Ok(bytes)
    }
}

fn malformed() -> Fault {
    Fault::Malformed("the geometry is not whole WKB of points, lines or polygons".into())
}
