//! A sensor's reference page.

use afe_runtime::describe::pixel::{Elements, Output, Polarity, Shows, Window};

use super::markdown::Page;
use super::timing::typical;
use super::{opening, waves};
use crate::emit::prose::inline;
use crate::model::Sensor;
use crate::timing::words;

fn output_row(output: &Output<'_>) -> [String; 2] {
    let shows = match output.shows {
        Shows::All => "Every pixel".to_owned(),
        Shows::Odd => "The first pixel, the third and so on".to_owned(),
        Shows::Even => "The second pixel, the fourth and so on".to_owned(),
        Shows::Segment(number) => format!("Segment {} of the line", number + 1),
        Shows::Row(color) => format!("The {} row", color.name()),
    };
    [format!("`{}`", output.name), shows]
}

fn line(page: &mut Page, sensor: &Sensor<'_>) {
    let own = sensor.sensor;
    page.section(
        "A line",
        ["Output", "Gives"],
        own.outputs.iter().map(output_row),
    );
    let way = match own.polarity {
        Polarity::Negative => "falls",
        Polarity::Positive => "rises",
    };
    let start = inline(&words::event(&own.waves, own.start));
    let mut text = format!(
        "Each output {way} with light. From {start} on, each video level is the next element, from \
         number {}.",
        own.ahead
    );
    if own.row_distance > 0 {
        text += &format!(" Neighbouring rows are {} lines apart.", own.row_distance);
    }
    page.text(&text);
    let mut first = 0;
    let runs = own.line.iter().map(|run| {
        let kind = match run {
            Elements::Dummy(_) => "Dummy",
            Elements::Shielded(_) => "Shielded",
            Elements::Active(_) => "Active",
        };
        let numbers = format!("{first} to {}", first + run.count() - 1);
        first += run.count();
        [numbers, run.count().to_string(), kind.to_owned()]
    });
    page.table(["Elements", "Count", "Kind"], runs);
}

pub fn page(sensor: &Sensor<'_>) -> String {
    let own = sensor.sensor;
    let mut page = Page::default();
    let name = &sensor.named.name;
    let ours = format!("`afe-{name}` has this sensor as a constant, for the model of a part.");
    let source = sensor.datasheet.as_deref();
    opening::introduction(&mut page, &sensor.title(), &sensor.named, &ours, source);
    line(&mut page, sensor);

    page.text("## Timing");
    waves::signals(&mut page, None, &own.waves, &sensor.signals);
    let window_row = |(level, window): (&str, Option<Window>)| {
        let window = window?;
        let from = inline(&words::instant(&own.waves, window.from));
        let to = inline(&words::instant(&own.waves, window.to));
        Some([level.to_owned(), from + typical(window.is_typical), to])
    };
    let windows = [("Reference", own.reference), ("Video", Some(own.video))];
    page.table(
        ["Level", "Is good from", "To"],
        windows.into_iter().filter_map(window_row),
    );
    waves::limits(&mut page, None, &own.waves);
    opening::assumptions(&mut page, &sensor.assumptions);
    page.finish()
}
