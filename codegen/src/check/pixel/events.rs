//! Events such as `RS fall + 2 ns` name signals and marks that exist, and cases name modes that do.

use afe_runtime::describe::pixel::{Case, Event, Instant, Mark, Role, Signal};

use crate::check::checker::Checker;
use crate::check::{amounts, conditions, rules};
use crate::diagnostic::At;
use crate::limits;
use crate::model::{Fault, Mode};
use crate::number::Amount;
use crate::syntax::{Many, Opt, Tests};

/// What has been declared so far.
pub struct Names<'a, 'm> {
    /// The output modes; `None` in a sensor, which has none.
    pub modes: Option<&'m [Mode]>,
    pub signals: Vec<Signal<'a>>,
    pub marks: Vec<Mark<'a>>,
}

impl<'a> Names<'a, '_> {
    pub fn signal(&self, cx: &mut Checker<'_>, name: &At<String>) -> Option<u8> {
        self.signal_as("signal", cx, name)
    }

    /// As [`Self::signal`], while the signals are still being declared.
    pub fn earlier_signal(&self, cx: &mut Checker<'_>, name: &At<String>) -> Option<u8> {
        self.signal_as("earlier signal", cx, name)
    }

    fn signal_as(&self, what: &str, cx: &mut Checker<'_>, name: &At<String>) -> Option<u8> {
        let names = self.signals.iter().map(|signal| signal.name);
        let index = cx.found(name.span, Fault::find(what, name, names))?;
        Some(index as u8)
    }

    /// What a signal does in its first case, or what the one does that it follows.
    pub fn role(&self, signal: u8) -> Role {
        match self.signals[usize::from(signal)].cases[0].value.role {
            Role::Same(other) | Role::Opposite(other) => self.role(other),
            role => role,
        }
    }

    /// `RS rise`, `RS fall`, `RS edge`, or the name of a mark.
    pub fn event(&self, cx: &mut Checker<'_>, text: &At<String>) -> Option<Event> {
        let words: Vec<&str> = text.split_whitespace().collect();
        let (name, event): (&str, fn(u8) -> Event) = match words[..] {
            [name, "rise"] => (name, Event::Rise),
            [name, "fall"] => (name, Event::Fall),
            [name, "edge"] => (name, Event::Edge),
            [name] if !self.signals.iter().any(|signal| signal.name == name) => {
                let names = self.marks.iter().map(|mark| mark.name);
                let index = cx.found(text.span, Fault::find("earlier mark", name, names))?;
                return Some(Event::Mark(index as u8));
            }
            _ => {
                let name = words.first().unwrap_or(&"CLK");
                let help = format!("write `{name} rise`, `{name} fall` or `{name} edge`");
                return cx.fail_with_help(text.span, format!("`{text}` is not an event"), help);
            }
        };
        let signal = self.signal(cx, &At::new(name.to_owned(), text.span))?;
        Some(event(signal))
    }

    /// As [`Self::event`], where both edges cannot be meant.
    pub fn single_event(&self, cx: &mut Checker<'_>, text: &At<String>) -> Option<Event> {
        let event = self.event(cx, text)?;
        let is_single = !matches!(event, Event::Edge(_));
        cx.require(is_single, text.span, "say `rise` or `fall` here")?;
        Some(event)
    }

    /// An event, perhaps with `+ 2 ns` or `- 2 ns` after it.
    pub fn instant(&self, cx: &mut Checker<'_>, text: &At<String>) -> Option<Instant> {
        let sign = text.find('+').or_else(|| text.find(" -"));
        let (event, delay) = text.split_at(sign.unwrap_or(text.len()));
        let event = self.event(cx, &At::new(event.to_owned(), text.span))?;
        if delay.is_empty() {
            return Some(Instant { event, delay: 0 });
        }
        let delay = match Amount::parse(&delay.replace("+ ", "+")) {
            Ok(amount) => amounts::signed_picos(cx, &At::new(amount, text.span))?,
            Err(message) => return cx.fail(text.span, message),
        };
        Some(Instant { event, delay })
    }

    /// A value with its conditions. It is `None` if it had a fault.
    pub fn case<T>(
        &self,
        cx: &mut Checker<'a>,
        modes: &Opt<Many<String>>,
        when: &Opt<Tests>,
        value: Option<T>,
    ) -> Option<Case<'a, T>> {
        let Some(declared) = self.modes else {
            let spans = [
                modes.as_ref().map(|at| at.span),
                when.as_ref().map(|at| at.span),
            ];
            return match spans.into_iter().flatten().next() {
                Some(span) => cx.fail(span, "a sensor has no modes or settings"),
                None => value.map(Case::always),
            };
        };
        let modes = cx.optional_or(modes, 0, |cx, listed| {
            rules::mode_mask(cx, &listed.items, declared)
        });
        let when = conditions::optional_tests(cx, when);
        Some(Case {
            modes: modes?,
            when: when?,
            value: value?,
        })
    }
}

/// Checks each case of a list.
pub fn cases<'a, S, T: Copy>(
    cx: &mut Checker<'a>,
    given: &Many<S>,
    check: impl FnMut(&mut Checker<'a>, &At<S>) -> Option<Case<'a, T>>,
) -> Option<&'a [Case<'a, T>]> {
    let items = cx.limited(&given.items, limits::CASES, "cases");
    let cases = cx.all(items, check)?;
    (!cases.is_empty()).then(|| cx.slice(&cases))
}
