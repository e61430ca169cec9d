//! A capture of any format: choosing its channels, and running through it.

use afe_codegen::list;
use anyhow::{Context, Result, anyhow, ensure};

use super::catalog::Channel;
use super::levels::{Change, Remark, Tracker};
use super::lookup::{self, Miss};
use super::source::Source;

/// The most signals that a message lists.
const LISTED: usize = 40;

/// A capture that is ready to be run through.
pub struct Capture {
    source: Box<dyn Source>,
    /// What messages call it.
    shown: String,
}

fn listed(names: &[String]) -> String {
    list(names.iter().map(String::as_str))
}

impl Capture {
    pub(super) fn new(source: Box<dyn Source>, shown: &str) -> Self {
        Self {
            source,
            shown: shown.to_owned(),
        }
    }

    /// The last bit of each signal.
    pub fn channels(&self) -> impl Iterator<Item = Channel> {
        let signals = self.source.catalog().signals().iter();
        signals.map(|signal| signal.channel(0))
    }

    /// The channel that the user named.
    pub fn channel(&self, name: &str) -> Result<Channel> {
        let shown = &self.shown;
        lookup::named(self.source.catalog(), name).map_err(|miss| match miss {
            Miss::NoChannel => anyhow!(
                "{shown} has no channel `{name}`; its channels are {}",
                self.listed()
            ),
            Miss::SeveralChannels(names) => anyhow!(
                "{shown} has more than one channel `{name}`; give more of its path, as in {}",
                listed(&names)
            ),
        })
    }

    /// The channel of a name that the user did not give, if there is one. Where several have the
    /// name, the error says which `flag` chooses.
    pub fn channel_if_any(&self, name: &str, flag: &str) -> Result<Option<Channel>> {
        match lookup::named(self.source.catalog(), name) {
            Ok(channel) => Ok(Some(channel)),
            Err(Miss::NoChannel) => Ok(None),
            Err(Miss::SeveralChannels(names)) => Err(anyhow!(
                "{} has more than one channel `{name}`; choose with {flag} among {}",
                self.shown,
                listed(&names)
            )),
        }
    }

    /// The channel that one of these pin names most likely is. Earlier names win.
    pub fn guess(&self, pins: &[&str]) -> Option<Channel> {
        let catalog = self.source.catalog();
        for pin in pins {
            match lookup::named(catalog, pin).or_else(|miss| match miss {
                Miss::NoChannel => lookup::mentioning(catalog, pin).or(Err(miss)),
                several => Err(several),
            }) {
                Ok(channel) => return Some(channel),
                // A later name would give a channel that is less likely than any of these.
                Err(Miss::SeveralChannels(_)) => return None,
                Err(Miss::NoChannel) => {}
            }
        }
        None
    }

    /// The channel that `--flag` names, or else the one for these pin names.
    pub fn pick(&self, flag: &str, named: Option<&str>, pins: &[&str]) -> Result<Channel> {
        if let Some(name) = named {
            return self.channel(name);
        }
        if let Some(channel) = self.guess(pins) {
            return Ok(channel);
        }
        for pin in pins {
            self.channel_if_any(pin, &format!("--{flag}"))?;
        }
        Err(self.ask_for(flag))
    }

    /// The error for a channel that cannot be guessed.
    pub fn ask_for(&self, flag: &str) -> anyhow::Error {
        anyhow!(
            "say which channel is the {flag} with --{flag}; the channels of {} are {}",
            self.shown,
            self.listed()
        )
    }

    /// Its signals, for a message.
    pub fn listed(&self) -> String {
        let catalog = self.source.catalog();
        let first = catalog.signals().iter().take(LISTED);
        let names: Vec<String> = first.map(|one| catalog.shown(one, None)).collect();
        match catalog.signals().len() - names.len() {
            0 => listed(&names),
            more => format!("{} and {more} more", listed(&names)),
        }
    }

    /// Gives `sink` each change of the `wanted` channels. Of a corrupt file, it gets all that comes
    /// before the fault.
    pub fn run(
        mut self,
        wanted: &[Channel],
        mut sink: impl FnMut(Change) -> Result<()>,
        remark: impl Fn(Remark),
    ) -> Result<()> {
        ensure!(wanted.len() <= 32, "at most 32 channels can be followed");
        let catalog = self.source.catalog();
        let names: Vec<String> = wanted
            .iter()
            .map(|one| catalog.shown_channel(*one))
            .collect();
        for (place, channel) in wanted.iter().enumerate() {
            let name = &names[place];
            let is_new = !wanted[..place].contains(channel);
            ensure!(is_new, "channel `{name}` cannot be two pins at once");
        }
        let mut tracker = Tracker::new(&names, &mut sink, &remark);
        let reading = self.source.run(wanted, &mut tracker);
        let finishing = tracker.finish(reading.is_ok());
        reading.and(finishing).context(self.shown)
    }
}
