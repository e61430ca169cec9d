//! The descriptors of the pixel side, for a part and for a sensor.

use afe_runtime::describe::pixel::{
    Bus, Case, Count, Elements, Event, Instant, Length, Limit, Mark, Measure, Output, Role, Sample,
    Sensor, Shape, Shows, Signal, Timing, Waves, Window,
};
use proc_macro2::TokenStream;
use quote::quote;

use super::constants::{Constants, upper_case};
use super::literal::{in_full, option, over_base, plain, slice, variant};
use super::setting::tests;
use crate::emit::rust::tokens::{ident, number};

/// Spells the descriptors of one chip.
pub struct Speller<'s> {
    /// The part's; `None` for a sensor, which names no modes or fields.
    pub constants: Option<&'s Constants<'s, 's>>,
    pub waves: &'s Waves<'s>,
}

fn picos(picos: i64) -> TokenStream {
    if picos == 0 || picos % 1_000 != 0 {
        return number(picos);
    }
    let nanos = number(picos / 1_000);
    quote!(nanos(#nanos))
}

/// A module with a constant for the index of each name.
fn indexes<'n>(module: &str, names: impl Iterator<Item = &'n str>) -> TokenStream {
    let module = ident(module);
    let constants = names.enumerate().map(|(index, name)| {
        let name = ident(&upper_case(name));
        let index = number(index);
        quote!(pub const #name: u8 = #index;)
    });
    let constants: TokenStream = constants.collect();
    if constants.is_empty() {
        return constants;
    }
    quote! {
        #[allow(dead_code, reason = "not every one has a limit")]
        mod #module { #constants }
    }
}

impl Speller<'_> {
    /// The modules that give signals and marks their names.
    pub fn names(&self) -> TokenStream {
        let pins = indexes("pin", self.waves.signals.iter().map(|signal| signal.name));
        let marks = indexes("mark", self.waves.marks.iter().map(|mark| mark.name));
        quote!(#pins #marks)
    }

    fn pin(&self, index: u8) -> TokenStream {
        let name = ident(&upper_case(self.waves.signals[usize::from(index)].name));
        quote!(pin::#name)
    }

    fn event(&self, event: Event) -> TokenStream {
        let (kind, index) = match event {
            Event::Rise(signal) => (quote!(Rise), self.pin(signal)),
            Event::Fall(signal) => (quote!(Fall), self.pin(signal)),
            Event::Edge(signal) => (quote!(Edge), self.pin(signal)),
            Event::Mark(mark) => {
                let name = ident(&upper_case(self.waves.marks[usize::from(mark)].name));
                (quote!(Mark), quote!(mark::#name))
            }
        };
        quote!(Event::#kind(#index))
    }

    fn instant(&self, instant: Instant) -> TokenStream {
        in_full!(
            instant,
            Instant {
                event: |one| self.event(one),
                delay: picos
            }
        )
    }

    fn cases<T: Copy>(
        &self,
        cases: &[Case<'_, T>],
        spell: impl Fn(T) -> TokenStream,
    ) -> TokenStream {
        slice(cases, |case| {
            let value = spell(case.value);
            let has_condition = case.modes != 0 || !case.when.is_empty();
            let Some(constants) = self.constants.filter(|_| has_condition) else {
                return quote!(Case::always(#value));
            };
            let modes = constants.modes(case.modes);
            let when = tests(constants, case.when);
            quote!(Case { modes: #modes, when: #when, value: #value })
        })
    }

    fn role(&self, role: Role) -> TokenStream {
        let (kind, inside) = match role {
            Role::Pixel(cycles) => (quote!(Pixel), number(cycles)),
            Role::During(region) => (quote!(During), variant("Region", region)),
            Role::Lamp(color) => (quote!(Lamp), variant("Color", color)),
            Role::Same(signal) => (quote!(Same), self.pin(signal)),
            Role::Opposite(signal) => (quote!(Opposite), self.pin(signal)),
            plain => return variant("Role", plain),
        };
        quote!(Role::#kind(#inside))
    }

    fn signal(&self, signal: Signal<'_>) -> TokenStream {
        let shape = |shape: Shape| {
            over_base!(
                shape,
                Shape {
                    role: |role| self.role(role),
                    idle: |level| variant("Level", level),
                    pauses: plain,
                }
            )
        };
        in_full!(
            signal,
            Signal {
                name: plain,
                cases: |all| self.cases(all, shape)
            }
        )
    }

    fn mark(&self, mark: Mark<'_>) -> TokenStream {
        let field = |bits| {
            self.constants
                .map_or(quote!(Bits::NONE), |known| known.bits(bits))
        };
        let count = |count: Count| {
            in_full!(
                count,
                Count {
                    nth: number,
                    plus: field,
                    edge: |one| self.event(one),
                    after: |one| self.event(one),
                    each_pixel: plain,
                }
            )
        };
        in_full!(
            mark,
            Mark {
                name: plain,
                cases: |all| self.cases(all, count)
            }
        )
    }

    fn measure(&self, measure: Measure) -> TokenStream {
        match measure {
            Measure::Between { from, to, steady } => {
                let [from, to] = [from, to].map(|event| self.event(event));
                let steady = variant("Steady", steady);
                quote!(Measure::Between { from: #from, to: #to, steady: #steady })
            }
            Measure::Width(signal, level) => {
                let pin = self.pin(signal);
                let level = variant("Level", level);
                quote!(Measure::Width(#pin, #level))
            }
            // This is that of `Limit::BASE`, which is spelled only to be compared.
            Measure::Period(u8::MAX) => quote!(),
            Measure::Period(signal) => {
                let pin = self.pin(signal);
                quote!(Measure::Period(#pin))
            }
            Measure::Around { from, to, inside } => {
                let [from, to, inside] = [from, to, inside].map(|event| self.event(event));
                quote!(Measure::Around { from: #from, to: #to, inside: #inside })
            }
        }
    }

    fn length(&self, length: Length) -> TokenStream {
        match length {
            Length::Picos(time) => {
                let time = picos(time);
                quote!(Length::Picos(#time))
            }
            Length::Periods { thousandths, of } => {
                let thousandths = number(thousandths);
                let pin = self.pin(of);
                quote!(Length::Periods { thousandths: #thousandths, of: #pin })
            }
        }
    }

    fn waves(&self, waves: Waves<'_>) -> TokenStream {
        let figure = |figure| option(figure, |length| self.length(length));
        let limit = |limit: Limit<'_>| {
            over_base!(
                limit,
                Limit {
                    name: plain,
                    measure: |one| self.measure(one),
                    min: figure,
                    max: figure,
                    force: |force| variant("Force", force),
                }
            )
        };
        in_full!(
            waves,
            Waves {
                signals: |all| slice(all, |one| self.signal(one)),
                marks: |all| slice(all, |one| self.mark(one)),
                limits: |all| self.cases(all, limit),
            }
        )
    }

    pub fn timing(&self, timing: &Timing<'_>) -> TokenStream {
        let sample = |sample: Sample| {
            in_full!(
                sample,
                Sample {
                    at: |one| self.instant(one),
                    clamps_from: |one| option(one, |event| self.event(event)),
                    setup: picos,
                    hold: picos,
                    is_typical: plain,
                }
            )
        };
        let bus = |bus: Bus| {
            in_full!(
                bus,
                Bus {
                    changes: |one| self.event(one),
                    origin: |one| self.event(one),
                    valid_after: |time| option(time, picos),
                    hold: picos,
                    is_typical: plain,
                }
            )
        };
        in_full!(
            timing,
            Timing {
                waves: |waves| self.waves(waves),
                cycles: |all| slice(all, number),
                reference: |all| self.cases(all, sample),
                video: |all| self.cases(all, sample),
                polarity: |all| self.cases(all, |one| variant("Polarity", one)),
                bus: |all| self.cases(all, bus),
                lead_in: number,
            }
        )
    }

    pub fn sensor(&self, sensor: &Sensor<'_>) -> TokenStream {
        let window = |window: Window| {
            in_full!(
                window,
                Window {
                    from: |one| self.instant(one),
                    to: |one| self.instant(one),
                    is_typical: plain,
                }
            )
        };
        in_full!(
            sensor,
            Sensor {
                name: plain,
                outputs: |all| slice(all, output),
                row_distance: number,
                polarity: |one| variant("Polarity", one),
                line: |all| slice(all, elements),
                waves: |waves| self.waves(waves),
                start: |one| self.event(one),
                ahead: number,
                reference: |found| option(found, window),
                video: window,
            }
        )
    }
}

fn output(output: Output<'_>) -> TokenStream {
    let shows = |shows: Shows| match shows {
        Shows::Row(color) => {
            let color = variant("Color", color);
            quote!(Shows::Row(#color))
        }
        Shows::Segment(index) => {
            let index = number(index);
            quote!(Shows::Segment(#index))
        }
        plain => variant("Shows", plain),
    };
    in_full!(
        output,
        Output {
            name: plain,
            shows: shows
        }
    )
}

fn elements(run: Elements) -> TokenStream {
    let count = number(run.count());
    match run {
        Elements::Dummy(_) => quote!(Elements::Dummy(#count)),
        Elements::Shielded(_) => quote!(Elements::Shielded(#count)),
        Elements::Active(_) => quote!(Elements::Active(#count)),
    }
}
