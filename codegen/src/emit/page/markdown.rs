//! Paragraphs and tables, gathered into a page.

use crate::emit::prose::wrap;

/// Blocks of Markdown, with blank lines between them.
#[derive(Default)]
pub struct Page {
    blocks: Vec<String>,
}

impl Page {
    /// Adds text, with its lines broken to fit.
    pub fn text(&mut self, text: &str) {
        self.blocks.push(wrap(text));
    }

    /// Adds a drawing, which stays as it is.
    pub fn drawing(&mut self, drawing: &str) {
        self.blocks.push(format!("```text\n{drawing}\n```"));
    }

    /// Adds a table, or nothing if it has no rows.
    pub fn table<const N: usize>(
        &mut self,
        head: [&str; N],
        rows: impl IntoIterator<Item = [String; N]>,
    ) {
        let rows: Vec<[String; N]> = rows.into_iter().collect();
        if rows.is_empty() {
            return;
        }
        let mut lines = vec![
            format!("| {} |", head.join(" | ")),
            format!("|{}", "---|".repeat(N)),
        ];
        lines.extend(rows.iter().map(|row| format!("| {} |", row.join(" | "))));
        self.blocks.push(lines.join("\n"));
    }

    /// Adds a table under a heading, or nothing if it has no rows.
    pub fn section<const N: usize>(
        &mut self,
        heading: &str,
        head: [&str; N],
        rows: impl Iterator<Item = [String; N]>,
    ) {
        let mut rows = rows.peekable();
        if rows.peek().is_some() {
            self.text(&format!("## {heading}"));
            self.table(head, rows);
        }
    }

    pub fn finish(self) -> String {
        self.blocks.join("\n\n") + "\n"
    }
}
