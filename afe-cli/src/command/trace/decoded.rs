//! One pass through a table of words that an analyser has decoded.

use afe_runtime::describe::Port;
use anyhow::Result;

use super::report::Report;
use crate::capture::{Remark, Transfer, Transfers, Wanted};
use crate::traffic::{Follower, replay};

/// The report is completed even if the file turns out to be corrupt.
pub fn through(
    table: Transfers,
    wanted: &Wanted<'_>,
    port: Port<'static>,
    mut follower: Follower<'_, Report>,
) -> Result<()> {
    eprintln!("note: a table of words has no edges, so no timing is checked");
    let mut has_begun = false;
    let follow = |transfer: Transfer| {
        has_begun = true;
        let mut events = replay::events(port, &transfer).into_iter();
        events.try_for_each(|event| follower.on_event(event, 0))
    };
    let reading = table.run(wanted, follow, |remark: Remark| eprintln!("{remark}"));
    if !has_begun && reading.is_err() {
        follower.timeline.abandon();
        return reading;
    }
    follower.close_read(None)?;
    reading.and(
        follower
            .timeline
            .finish(follower.state.as_ref(), None, true),
    )
}
