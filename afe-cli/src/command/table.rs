//! Tables in columns, for a terminal.

use std::io::{self, Write};

/// Prints rows with their cells lined up, each line after `indent`.
pub fn print<const N: usize>(
    out: &mut impl Write,
    indent: &str,
    rows: &[[String; N]],
) -> io::Result<()> {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    let widths: [usize; N] = std::array::from_fn(|column| width(column).unwrap_or(0));
    for row in rows {
        let cells = row.iter().zip(widths);
        let line: String = cells
            .map(|(cell, width)| format!("{cell:<width$}  "))
            .collect();
        writeln!(out, "{indent}{}", line.trim_end())?;
    }
    Ok(())
}

/// Prints a title, and under it rows with their heads. With no rows it prints nothing.
pub fn print_titled<const N: usize>(
    out: &mut impl Write,
    title: &str,
    heads: [&str; N],
    rows: impl Iterator<Item = [String; N]>,
) -> io::Result<()> {
    let rows: Vec<_> = [heads.map(str::to_lowercase)]
        .into_iter()
        .chain(rows)
        .collect();
    if rows.len() == 1 {
        return Ok(());
    }
    writeln!(out, "\n{title}:")?;
    print(out, "  ", &rows)
}
