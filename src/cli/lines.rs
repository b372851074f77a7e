//! The lines of standard input, which end at an interrupt without waiting for another.

use std::io::{self, BufRead, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use crate::limits;
use crate::syntax::Diagnostic;

/// How often a wait for a line looks for an interrupt.
const PULSE: Duration = Duration::from_millis(50);

/// In bytes.
const LONGEST_LINE: usize = 1 << 20;

pub(super) struct Lines(Receiver<io::Result<String>>);

impl Lines {
    pub fn of_stdin() -> Self {
        let (sender, receiver) = mpsc::sync_channel(1);
        let spare = sender.clone();
        let read = move || std::iter::from_fn(|| read_line().transpose()).try_for_each(|line| sender.send(line));
        if let Err(cause) = thread::Builder::new().spawn(read) {
            spare.send(Err(cause)).expect("the receiver is at hand");
        }
        Self(receiver)
    }
}

fn read_line() -> io::Result<Option<String>> {
    let mut line = Vec::new();
    match io::stdin().lock().take(LONGEST_LINE as u64 + 1).read_until(b'\n', &mut line)? {
        0 => Ok(None),
        length if length > LONGEST_LINE => Err(io::Error::other("a line is longer than 1 MiB")),
        _ => Ok(Some(String::from_utf8_lossy(&line).into_owned())),
    }
}

impl Iterator for Lines {
    type Item = Result<String, Diagnostic>;

    fn next(&mut self) -> Option<Self::Item> {
        while !limits::interrupted() {
            match self.0.recv_timeout(PULSE) {
                Ok(line) => {
                    return Some(
                        line.map_err(|cause| Diagnostic::error(format!("cannot read standard input: {cause}"))),
                    );
                }
                Err(RecvTimeoutError::Disconnected) => break,
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
        None
    }
}
