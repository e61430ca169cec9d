//! Waveforms that are written by hand, as a row of levels for each signal.

/// Rows of `0` and `1`, one character for each tick.
#[derive(Clone)]
pub struct Table {
    pub tick_ns: usize,
    pub rows: Vec<(&'static str, String)>,
}

impl Table {
    pub fn new(tick_ns: usize, rows: &[(&'static str, &str)]) -> Self {
        let rows = rows.iter().map(|(name, row)| (*name, row.to_string()));
        Self {
            tick_ns,
            rows: rows.collect(),
        }
    }

    pub fn with(mut self, name: &str, levels: &str) -> Self {
        let row = self.rows.iter_mut().find(|row| row.0 == name).unwrap();
        row.1 = levels.to_owned();
        self
    }

    pub fn repeated(mut self, times: usize) -> Self {
        for (_, row) in &mut self.rows {
            *row = row.repeat(times);
        }
        self
    }

    pub fn ticks(&self) -> usize {
        self.rows[0].1.len()
    }

    pub fn vcd(&self) -> String {
        let code = |index: usize| char::from(b'a' + index as u8);
        let mut text = "$timescale 1 ns $end\n".to_owned();
        for (index, (name, _)) in self.rows.iter().enumerate() {
            text += &format!("$var wire 1 {} {name} $end\n", code(index));
        }
        text += "$enddefinitions $end\n";
        for tick in 0..self.ticks() {
            text += &format!("#{}\n", tick * self.tick_ns);
            for (index, (_, row)) in self.rows.iter().enumerate() {
                if tick == 0 || row[tick..=tick] != row[tick - 1..tick] {
                    text += &format!("{}{}\n", &row[tick..=tick], code(index));
                }
            }
        }
        text
    }
}

/// One pixel of the PRISM film scanner, at the pins of its TCD1708D and AD9826.
pub fn film_pixel() -> Table {
    let rows = [
        ("RS", "110000000000"),
        ("CP", "111000000000"),
        ("P1", "000000111111"),
        ("P2", "111111000000"),
        ("P2B", "111111000000"),
        ("CDSCLK1", "001110000000"),
        ("CDSCLK2", "000001111100"),
        ("ADCCLK", "110000001111"),
    ];
    Table::new(8, &rows)
}

pub fn film_scanner() -> Table {
    film_pixel().repeated(20)
}
