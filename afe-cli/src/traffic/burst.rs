//! A burst as the frames that would do the same.

use afe_runtime::Frame;
use afe_runtime::describe::Chip;

use super::page::Page;
use super::problem::Problem;

/// Its whole writes, and a problem if bits are left over.
pub fn frames(chip: &Chip<'_>, page: Page, levels: &[bool]) -> (Vec<Frame>, Option<Problem>) {
    let mut frames = Vec::new();
    let mut used = 0;
    for write in chip.writes_in_burst(page.number, levels.len(), |bit| levels[bit]) {
        frames.push(write.frame);
        used = write.end;
    }
    let clocks = levels.len();
    let message = match clocks - used {
        0 => return (frames, None),
        _ if used == 0 => format!("{clocks} clocks are too many for a read"),
        left => format!("the last {left} of this burst's {clocks} clocks fill no register"),
    };
    (frames, Some(Problem::new("long-frame", message)))
}
