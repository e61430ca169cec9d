//! Writing rows on a thread of their own, since that takes as long as all the rest.

use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;

use anyhow::{Result, anyhow};

use super::write::Writer;

/// The buffers that go round between the two threads. There are no more, which bounds the memory.
const BUFFERS: usize = 3;

/// The way to the writing thread.
pub struct RowQueue {
    full: Sender<Vec<u16>>,
    written: Receiver<Vec<u16>>,
}

impl RowQueue {
    /// Waits for a free buffer, has `fill` append rows to it, and sends those to be written.
    pub fn send(&self, fill: impl FnOnce(&mut Vec<u16>)) -> Result<()> {
        let mut rows = self.written.recv()?;
        rows.clear();
        fill(&mut rows);
        Ok(self.full.send(rows)?)
    }
}

fn write_all(
    writer: &mut Writer,
    full: Receiver<Vec<u16>>,
    written: Sender<Vec<u16>>,
) -> Result<()> {
    for rows in full {
        writer.rows(&rows)?;
        // After its last rows, the other thread takes no buffer back.
        let _ = written.send(rows);
    }
    Ok(())
}

/// Writes the rows that `produce` sends, and returns its result. If writing fails, that error is
/// returned in its place, since `produce` then only sees the queue close.
pub fn write_in_background<T>(
    writer: &mut Writer,
    produce: impl FnOnce(RowQueue) -> T,
) -> Result<T> {
    let (send_full, receive_full) = mpsc::channel();
    let (send_written, receive_written) = mpsc::channel();
    for _ in 0..BUFFERS {
        send_written.send(Vec::new())?;
    }
    thread::scope(|scope| {
        let writing = scope.spawn(|| write_all(writer, receive_full, send_written));
        let produced = produce(RowQueue {
            full: send_full,
            written: receive_written,
        });
        writing
            .join()
            .map_err(|_| anyhow!("the writer stopped"))??;
        Ok(produced)
    })
}
