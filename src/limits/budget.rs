//! What is left of the bounds while one exploration runs.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock, Weak};
use std::thread;
use std::time::{Duration, Instant};

use super::{Bounds, Stop, interrupted, memory};

/// How often the watcher looks at the clock and the memory.
const PULSE: Duration = Duration::from_millis(3);

/// The least time that is granted, once a bound has struck, to work out what the explored part proves.
const GRACE: Duration = Duration::from_secs(1);

/// How far an exploration has come, for display.
#[derive(Debug, Default)]
pub(crate) struct Progress {
    pub states: AtomicU64,
    pub expanded: AtomicU64,
    pub depth: AtomicU64,
}

/// The bounds on one piece of work, from its start on.
///
/// A thread watches the clock and the memory, so that any inner loop can afford to call [`Budget::check`].
#[derive(Debug)]
pub(crate) struct Budget {
    watched: Arc<Watched>,
    has_watcher: bool,
    progress: Arc<Progress>,
}

#[derive(Debug)]
struct Watched {
    bounds: Bounds,
    memory: u64,
    started: Instant,
    /// When the exploration ended and the summing up began.
    summing_since: OnceLock<Instant>,
    /// What struck while exploring, and what struck while summing up.
    struck: [OnceLock<Stop>; 2],
    /// An index into `struck`.
    phase: AtomicUsize,
}

impl Budget {
    pub fn start(bounds: Bounds) -> Self {
        memory::release();
        let memory = bounds.memory.map_or_else(memory::default_bound, |bytes| bytes.min(memory::ceiling()));
        let watched = Arc::new(Watched {
            bounds,
            memory,
            started: Instant::now(),
            summing_since: OnceLock::new(),
            struck: Default::default(),
            phase: AtomicUsize::new(0),
        });
        watched.look();
        let weak = Arc::downgrade(&watched);
        // If no thread can be had, `reserve` looks in its place.
        let has_watcher = thread::Builder::new().stack_size(1 << 17).spawn(move || watch(&weak)).is_ok();
        Self { watched, has_watcher, progress: Arc::default() }
    }

    pub fn progress(&self) -> Arc<Progress> {
        Arc::clone(&self.progress)
    }

    pub fn max_states(&self) -> Option<usize> {
        self.watched.bounds.states
    }

    #[inline]
    pub fn check(&self) -> Result<(), Stop> {
        self.watched.struck[self.watched.phase.load(Relaxed) & 1].get().map_or(Ok(()), |stop| Err(*stop))
    }

    /// Asks ahead of an allocation that is too large to be noticed in time.
    pub fn reserve(&self, bytes: usize) -> Result<(), Stop> {
        if !self.has_watcher {
            self.watched.look();
        }
        if bytes >= 1 << 20 && memory::resident().saturating_add(bytes as u64) > self.watched.memory_allowed() {
            return Err(Stop::Memory(self.watched.memory));
        }
        self.check()
    }

    /// Grants the time and memory that were held back for working out what the explored part proves.
    pub fn sum_up(&self) {
        memory::release();
        self.watched.summing_since.get_or_init(Instant::now);
        self.watched.phase.store(1, Relaxed);
    }
}

fn watch(watched: &Weak<Watched>) {
    loop {
        thread::sleep(PULSE);
        match watched.upgrade() {
            Some(watched) => watched.look(),
            None => return,
        }
    }
}

impl Watched {
    fn memory_allowed(&self) -> u64 {
        if self.phase.load(Relaxed) == 0 { self.memory / 8 * 7 } else { self.memory }
    }

    fn look(&self) {
        let phase = self.phase.load(Relaxed);
        let stop = if memory::resident() > self.memory_allowed() {
            Some(Stop::Memory(self.memory))
        } else {
            self.overdue().filter(|_| phase == 0 || self.grace_is_over())
        };
        if let Some(stop) = stop {
            self.struck[phase].get_or_init(|| stop);
        }
    }

    fn overdue(&self) -> Option<Stop> {
        if interrupted() {
            return Some(Stop::Interrupt);
        }
        let time = self.bounds.time.filter(|&time| self.started.elapsed() >= time)?;
        Some(if self.bounds.time_is_default { Stop::DefaultTime(time) } else { Stop::Time(time) })
    }

    fn grace_is_over(&self) -> bool {
        self.summing_since.get().is_some_and(|since| since.elapsed() > GRACE.max((*since - self.started) / 5))
    }
}
