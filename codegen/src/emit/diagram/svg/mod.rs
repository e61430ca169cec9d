//! A diagram like a datasheet's.

mod canvas;
mod page;

use self::canvas::Canvas;
use self::page::WIDTH;
use super::{line_start, pixel};
use crate::timing::{Pairing, Solution};

const STYLE: &str = "text{font:13px sans-serif;fill:#111}.title{font-size:15px;font-weight:bold}\
    .small{font-size:11px}.name{text-anchor:end}.mid{text-anchor:middle}\
    path{fill:none;stroke:#111;stroke-width:1.4}.grid{stroke:#e6e6e6;stroke-width:1}\
    .thin{stroke:#7f9cc0;stroke-width:.6}.dim{stroke:#1a4f9c;stroke-width:1}\
    text.dim{fill:#1a4f9c;stroke:#fff;stroke-width:3;paint-order:stroke}\
    .head{fill:#1a4f9c;stroke:none}.good{fill:#dff0d8}.band{fill:#c8c8c8}.dot{fill:#c22}";

/// A pixel and the start of a line, as the chips' pins see them.
pub fn svg(pairing: &Pairing<'_>, solution: &Solution) -> String {
    let title = pairing.hookup.title();
    let mut canvas = Canvas::default();
    canvas.text("title", 12.0, 24.0, &title);
    let mut y = canvas.figure(&pixel::figure(pairing, solution), 48.0);
    if let Some(figure) = line_start::figure(solution) {
        y = canvas.figure(&figure, y + 28.0);
    }
    let height = (y + 4.0).round();
    let Canvas { back, front } = canvas;
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{height}\" \
         viewBox=\"0 0 {WIDTH} {height}\">\n<title>{title}</title>\n<style>{STYLE}</style>\n\
         <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{back}{front}</svg>\n"
    )
}
