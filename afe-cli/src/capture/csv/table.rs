//! Reading rows of levels as changes.

use std::io::Read;

use anyhow::{Result, ensure};

use super::head::{Head, column};
use super::layout::Layout;
use super::rows::Rows;
use crate::capture::catalog::{Catalog, Channel};
use crate::capture::grid::Grid;
use crate::capture::levels::{Remark, Tracker};
use crate::capture::source::Source;

/// A file whose header has been read.
struct Table {
    layout: Layout,
    catalog: Catalog,
    rows: Rows,
    /// For a file that does not say how far apart its samples are.
    grid: Grid,
}

fn first_grid(layout: &Layout, head: &Head<'_>) -> Grid {
    let Some(index) = layout.timing.index().filter(|_| layout.period.is_none()) else {
        return Grid::new(&[], 1);
    };
    let rows = head.rows(layout.start);
    let cells = column(&rows, index);
    let roundings = cells.clone().map(|text| layout.timing.rounding(text));
    let times = cells.map_while(|text| layout.timing.of_cell(text, 0));
    Grid::new(&times.collect::<Vec<i128>>(), roundings.min().unwrap_or(1))
}

/// `whole` is the file from its first byte.
pub fn open(layout: Layout, head: &Head<'_>, whole: Box<dyn Read>) -> Result<Box<dyn Source>> {
    Ok(Box::new(Table {
        catalog: layout.catalog()?,
        rows: Rows::new(whole, layout.start)?,
        grid: first_grid(&layout, head),
        layout,
    }))
}

impl Source for Table {
    fn catalog(&self) -> &Catalog {
        &self.catalog
    }

    fn run(&mut self, wanted: &[Channel], tracker: &mut Tracker<'_>) -> Result<()> {
        let Self {
            layout, rows, grid, ..
        } = self;
        let warning = layout.warning.take().map(Remark::Warning);
        warning
            .into_iter()
            .chain(grid.remark())
            .for_each(tracker.remark);
        let mut levels = Vec::new();
        let mut last_levels = Vec::new();
        let mut rows_read = 0;
        while rows.advance()? {
            layout
                .cells
                .map_or(Ok(()), |cells| rows.check_length(cells))?;
            levels.clear();
            for channel in wanted {
                levels.push(layout.columns[channel.id as usize].level(rows, channel.bit)?);
            }
            rows_read += 1;
            if levels == last_levels {
                continue;
            }
            let time = layout.timing.of_row(rows, rows_read - 1)?;
            ensure!(
                tracker.advance(time)?,
                "time goes backwards at line {}",
                rows.line()
            );
            tracker.resolution = layout.period.unwrap_or_else(|| grid.add(time));
            for (place, level) in levels.iter().enumerate() {
                tracker.set(place, *level);
            }
            last_levels.clone_from(&levels);
        }
        Ok(())
    }
}
