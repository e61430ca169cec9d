//! The flags of every subcommand that reads a table of SPI words.

use crate::capture::Wanted;

#[derive(clap::Args)]
#[group(skip)]
pub struct TableArgs {
    /// Takes each number as a driver or an analyser holds it that has the lowest bit first
    #[arg(long)]
    pub lowest_first: bool,
    /// The analyser whose words are read, in a table that has several
    #[arg(long, value_name = "NAME")]
    analyser: Option<String>,
}

impl TableArgs {
    pub fn wanted(&self, frame_bits: usize) -> Wanted<'_> {
        Wanted {
            frame_bits,
            is_lowest_first: self.lowest_first,
            analyser: self.analyser.as_deref(),
        }
    }

    pub fn are_given(&self) -> bool {
        self.lowest_first || self.analyser.is_some()
    }
}
