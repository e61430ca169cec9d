//! Which output of the sensor goes to which AFE, and where its sample is in a pixel.

use afe_runtime::describe::Layout;
use afe_runtime::describe::pixel::{Output, Shows};

use super::hookup::Hookup;
use super::unfit::{About, Unfit};
use crate::diagnostic::{At, list};
use crate::model::Fault;

/// The most pins that a word of the bus has.
pub const WORD_PINS: usize = 16;

/// One output that is wired.
#[derive(Clone, Copy, Debug)]
pub struct Input<'a> {
    pub output: &'a Output<'a>,
    /// The AFE, from 0.
    pub afe: usize,
    /// Its sample's place in a pixel of that AFE.
    pub place: usize,
    /// The channel, where the mode or the board says.
    pub channel: Option<usize>,
}

/// How the sensor is wired to the AFEs.
#[derive(Clone, Debug)]
pub struct Inputs<'a> {
    /// In the order of a picture: odd before even, and red, green, blue. Empty with no sensor.
    pub wired: Vec<Input<'a>>,
    /// The AFEs on the same clocks.
    pub afes: usize,
}

impl<'a> Inputs<'a> {
    pub fn new(hookup: &Hookup<'a>) -> Result<Self, Unfit> {
        let mut inputs = Self {
            wired: Vec::new(),
            afes: hookup.wiring.afes.unwrap_or(1).into(),
        };
        let Some(sensor) = hookup.sensor else {
            return Ok(inputs);
        };
        let outputs = sensor.sensor.outputs;
        if hookup.wiring.inputs.is_empty() {
            inputs.wire_all(hookup, outputs);
        }
        for (output, channel) in &hookup.wiring.inputs {
            let names = outputs.iter().map(|output| output.name);
            let index = Fault::find("output", output, names);
            let found = &outputs[index.map_err(|fault| Unfit::at(output.span, fault))?];
            if inputs.wired.iter().any(|one| one.output.name == found.name) {
                let about = About::Board(output.span);
                return Err(Unfit::new(about, "this output is wired twice", "keep one"));
            }
            let (place, channel) = place_of(hookup, channel)?;
            inputs.wire(found, place, Some(channel));
        }
        inputs.wired.sort_by_key(|input| input.output.shows);
        Ok(inputs)
    }

    /// The bits from one lane to the next: as the board's pins have it if that fits a word, or else
    /// with no gap.
    pub fn spacing(&self, hookup: &Hookup<'_>) -> Result<usize, Unfit> {
        let afes = self.afes;
        let layout = &hookup.output_mode().layout;
        let pins = usize::from(layout.pins);
        let on_board = match &hookup.wiring.bus.pins[..] {
            [first, second, ..] => second.checked_sub(first.value).map(usize::from),
            _ => None,
        };
        let fits = |spacing: &usize| *spacing >= pins && (afes - 1) * spacing + pins <= WORD_PINS;
        let found = on_board.into_iter().chain([pins]).find(fits);
        let has_room = afes * layout.starts.len() <= Layout::MAX_CHANNELS;
        found.filter(|_| has_room).ok_or_else(|| {
            let message = format!(
                "{afes} AFEs of {pins} pins do not fit the {WORD_PINS} bits of a word, or the {} \
             samples of a pixel",
                Layout::MAX_CHANNELS
            );
            let (about, fewer) = match hookup.sensor {
                Some(_) => (About::Sensor, "wire fewer outputs with `inputs` in a board"),
                None => (About::Part, "fewer `afes`"),
            };
            let help = format!("choose a mode with more channels or fewer pins, or {fewer}");
            Unfit::new(about, message, help)
        })
    }

    /// Wires an output to the first AFE on which its place is free.
    fn wire(&mut self, output: &'a Output<'a>, place: usize, channel: Option<usize>) {
        let afe = self.wired.iter().filter(|one| one.place == place).count();
        self.afes = self.afes.max(afe + 1);
        self.wired.push(Input {
            output,
            afe,
            place,
            channel,
        });
    }

    /// A row goes to the channel of its colour if all can, and else outputs go in order.
    fn wire_all(&mut self, hookup: &Hookup<'_>, outputs: &'a [Output<'a>]) {
        let channels = sorted_channels(hookup);
        let names = hookup.part.chip.channels;
        let by_color = |output: &Output<'_>| match output.shows {
            Shows::Row(color) => channels.iter().position(|one| names[*one] == color.name()),
            _ => None,
        };
        let colors_match = outputs.iter().all(|output| by_color(output).is_some());
        let mut in_order: Vec<&Output<'_>> = outputs.iter().collect();
        in_order.sort_by_key(|output| output.shows);
        for (index, output) in in_order.into_iter().enumerate() {
            let matched = by_color(output).filter(|_| colors_match);
            let place = matched.unwrap_or(index % channels.len().max(1));
            self.wire(output, place, channels.get(place).copied());
        }
    }
}

/// The channels of a decoded pixel; none if it is one sample.
fn sorted_channels(hookup: &Hookup<'_>) -> Vec<usize> {
    let mode = hookup.output_mode();
    let mut channels: Vec<usize> = mode.channels.iter().copied().map(usize::from).collect();
    channels.sort_unstable();
    channels
}

/// Whether a pixel of one sample is ever of this channel, as far as the description says.
fn converts(hookup: &Hookup<'_>, channel: usize) -> bool {
    let chip = hookup.part.chip;
    let all: Vec<usize> = (0..chip.channels.len()).collect();
    chip.pattern(hookup.image, &all).is_none_or(|pattern| {
        (0..pattern.lines()).any(|line| pattern.line(line).contains(&channel))
    })
}

/// The place in a pixel of a channel that the board names, and its index.
fn place_of(hookup: &Hookup<'_>, name: &At<String>) -> Result<(usize, usize), Unfit> {
    let part = hookup.part;
    let found = part.registers.channel(name);
    let channel = found.map_err(|fault| Unfit::at(name.span, fault))?;
    let channels = sorted_channels(hookup);
    if let Some(place) = channels.iter().position(|one| *one == channel) {
        return Ok((place, channel));
    }
    if channels.is_empty() && converts(hookup, channel) {
        return Ok((0, channel));
    }
    let help = if channels.is_empty() {
        let setting = hookup.setting_for(|trial| converts(trial, channel));
        setting.map_or("choose another".to_owned(), |one| format!("set {one}"))
    } else {
        let names = channels.iter().map(|one| part.chip.channels[*one]);
        format!("the mode has {}", list(names))
    };
    let message = format!(
        "the {} does not convert `{name}` as it is set",
        part.title()
    );
    Err(Unfit::new(About::Board(name.span), message, help))
}
