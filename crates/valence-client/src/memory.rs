//! One budget for all the replies and lists that this process is reading into memory.

use std::sync::atomic::{AtomicUsize, Ordering};

use crate::{Error, Result};

const BUDGET: usize = 256 * 1024 * 1024;
/// What each reply or list may hold outside the budget, so that large ones never cost a small one.
const ALLOWANCE: usize = 4 * 1024 * 1024;

static SPENT: AtomicUsize = AtomicUsize::new(0);

/// A part of the budget, given back when it is dropped.
#[derive(Default)]
pub(crate) struct Reservation {
    held: usize,
}

impl Reservation {
    /// Takes `bytes` more. It fails and does not wait, since readers could wait for each other for ever.
    pub fn grow(&mut self, bytes: usize) -> Result<()> {
        let held = self.held.saturating_add(bytes);
        let cost = held.saturating_sub(ALLOWANCE) - self.held.saturating_sub(ALLOWANCE);
        let spend = |spent: usize| spent.checked_add(cost).filter(|spent| *spent <= BUDGET);
        SPENT.try_update(Ordering::Relaxed, Ordering::Relaxed, spend).map_err(|_| {
            Error::BadReply(format!(
                "What the server is sending needs more than the limit of {} MB of memory. Ask for less at \
                 a time.",
                BUDGET >> 20
            ))
        })?;
        self.held = held;
        Ok(())
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        SPENT.fetch_sub(self.held.saturating_sub(ALLOWANCE), Ordering::Relaxed);
    }
}
