//! Vectors of doubles whose memory is reused.
//!
//! Aligned allocations miss the system allocator's fast path, and fresh pages fault, so each thread
//! shelves a few freed buffers of every size.

use std::cell::RefCell;
use std::ops::{Deref, DerefMut};

use super::lanes::{Quad, floats_mut};

/// A shelf holds this many buffers, or this many vectors if that is more.
const SHELF_BUFFERS: usize = 4;
const SHELF_QUADS: usize = 1 << 12;
/// Past this many vectors in all (32 MiB), a thread's shelves are emptied.
const MOST_QUADS: usize = 1 << 20;

#[derive(Default)]
struct Shelves {
    by_size: Vec<Vec<Vec<Quad>>>,
    quads: usize,
}

thread_local!(static SHELVES: RefCell<Shelves> = RefCell::default());

/// The shelf for a length, and its buffers' capacity. There are four sizes to an octave.
fn shelf(len: usize) -> (usize, usize) {
    let shift = len.max(8).ilog2() as usize - 2;
    let steps = (len.max(8) + (1 << shift) - 1) >> shift;
    (4 * shift + steps, steps << shift)
}

#[derive(Debug, PartialEq)]
pub struct Buffer(Vec<Quad>);

impl Buffer {
    /// With whatever finite numbers it held before.
    #[inline]
    pub fn stale(len: usize) -> Self {
        let (index, capacity) = shelf(len);
        let mut data = Vec::new();
        let _ = SHELVES.try_with(|shelves| {
            let shelves = &mut *shelves.borrow_mut();
            if let Some(shelf) = shelves.by_size.get_mut(index)
                && let Some(last) = shelf.last_mut()
            {
                std::mem::swap(&mut data, last);
                shelf.truncate(shelf.len() - 1);
                shelves.quads -= capacity;
            }
        });
        if data.capacity() == 0 {
            data.reserve_exact(capacity);
        }
        data.truncate(len);
        if data.len() < len {
            data.resize(len, Quad::default());
        }
        Self(data)
    }

    pub fn zero(len: usize) -> Self {
        let mut buffer = Self::stale(len);
        floats_mut(&mut buffer).fill(0.0);
        buffer
    }

    pub fn truncate(&mut self, len: usize) {
        self.0.truncate(len);
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        let (index, capacity) = shelf(self.0.capacity());
        // While a thread ends its shelves may be gone, and the memory is simply freed.
        let _ = SHELVES.try_with(|shelves| {
            let mut shelves = shelves.borrow_mut();
            if shelves.quads + capacity > MOST_QUADS {
                *shelves = Shelves::default();
                return;
            }
            if shelves.by_size.len() <= index {
                shelves.by_size.resize_with(index + 1, Vec::new);
            }
            let held = shelves.by_size[index].len();
            if held < SHELF_BUFFERS || held * capacity < SHELF_QUADS {
                shelves.by_size[index].push(std::mem::take(&mut self.0));
                shelves.quads += capacity;
            }
        });
    }
}

impl Clone for Buffer {
    fn clone(&self) -> Self {
        let mut copy = Self::stale(self.len());
        copy.copy_from_slice(self);
        copy
    }
}

impl Deref for Buffer {
    type Target = [Quad];
    #[inline(always)]
    fn deref(&self) -> &[Quad] {
        &self.0
    }
}

impl DerefMut for Buffer {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [Quad] {
        &mut self.0
    }
}
