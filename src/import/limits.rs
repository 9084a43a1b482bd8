//! How large an input may be. `docs/input-formats.md` states each of these.

/// Of a row, a line, a feature or an XML element. It is all that a reader holds of a file's text.
pub const MAX_RECORD_BYTES: usize = 32 << 20;
/// Of the cells in a row, as in Excel, and of the properties and the keywords of a place.
pub const MAX_CELLS: usize = 16_384;
/// Of vertices, of edges and of places, each. The roads of the United States have 58 million arcs.
pub const MAX_ITEMS: usize = 200_000_000;

/// Real exports shrink to no less than about a hundredth.
const MAX_EXPANSION: u64 = 300;
/// What any compressed file may hold, however well it shrinks.
const FREE_BYTES: u64 = 16 << 20;
/// For the tables that grow beside a list until the next check of memory.
const HEADROOM: usize = 64 << 20;

pub fn too_long(record: &str) -> String {
    format!(
        "the {record} is longer than the limit of {} MiB; shorten it, or look for a quote or bracket that is not closed",
        MAX_RECORD_BYTES >> 20
    )
}

/// Refuses a small file that would take minutes to read.
pub fn ensure_plausible_expansion(packed: u64, unpacked: u64) -> Result<(), String> {
    if unpacked <= FREE_BYTES + packed.saturating_mul(MAX_EXPANSION) {
        return Ok(());
    }
    Err(format!(
        "it unpacks to more than the limit of {MAX_EXPANSION} times its size; if that is right, unpack it first"
    ))
}

/// Adds to a list that grows with the input, or says that there is no room for it.
pub fn push<T>(list: &mut Vec<T>, item: T, things: &str) -> Result<(), String> {
    /// A power of two, so that a check comes before each doubling of the list.
    const CHECK_EVERY: usize = 1 << 16;

    let count = list.len();
    if count >= MAX_ITEMS {
        return Err(format!("there are more {things} than the limit of {MAX_ITEMS}; use a smaller area"));
    }
    if count > 0 && count.is_multiple_of(CHECK_EVERY) {
        ensure_room(2 * size_of_val(&list[..]), count, things)?;
    }
    list.push(item);
    Ok(())
}

/// Counts what the items of a list own, where that may be far more than the list itself takes up.
#[derive(Default)]
pub struct Owned {
    bytes: usize,
    next_check: usize,
}

impl Owned {
    /// Makes sure, now and then, that there is room for as much again. `count` is the length of the list.
    pub fn add(&mut self, bytes: usize, count: usize, things: &str) -> Result<(), String> {
        self.bytes += bytes;
        if self.bytes < self.next_check.max(HEADROOM / 4) {
            return Ok(());
        }
        self.next_check = self.bytes + self.bytes / 4;
        ensure_room(self.bytes, count, things)
    }
}

/// A failed allocation ends the process, unless it is asked for like this. The memory is never touched.
fn ensure_room(bytes: usize, count: usize, things: &str) -> Result<(), String> {
    let mut probe = Vec::<u8>::new();
    if probe.try_reserve_exact(bytes + HEADROOM).is_err() {
        return Err(format!(
            "memory ran out after {count} {things}; use a smaller area, or give the build more memory"
        ));
    }
    std::hint::black_box(probe);
    Ok(())
}
