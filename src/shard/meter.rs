//! Lets whoever asks a shard stop the work, by how much it reads or for any other reason.

/// Is told of the label entries that are read, a few at a time, and returns whether to go on.
pub type Meter<'a> = &'a mut dyn FnMut(usize) -> bool;

/// The meter said not to go on.
#[derive(Debug)]
pub struct Stopped;

pub(super) fn charge(meter: Meter, entries: usize) -> Result<(), Stopped> {
    if meter(entries) { Ok(()) } else { Err(Stopped) }
}
