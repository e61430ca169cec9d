//! Finding a channel by a name that need not be spelled as the capture spells it.

/// Why a name does not give one channel.
pub enum Miss {
    NoChannel,
    SeveralChannels,
}

/// A name without case or punctuation, so that `/CE`, `ce#` and `CE` are one.
fn bare(name: &str) -> String {
    name.chars()
        .filter(|char| char.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

/// What follows the last `.` of a name.
fn without_scope(name: &str) -> &str {
    name.rsplit_once('.').map_or(name, |(_, leaf)| leaf)
}

/// The index of the one name that `matches`.
fn only(names: &[String], matches: impl Fn(&str) -> bool) -> Result<usize, Miss> {
    let mut found = (0..names.len()).filter(|index| matches(&names[*index]));
    let first = found.next().ok_or(Miss::NoChannel)?;
    match found.next() {
        None => Ok(first),
        Some(_) => Err(Miss::SeveralChannels),
    }
}

/// The channel that has a name: exactly, or else when bare, or else without its scope.
pub fn named(names: &[String], wanted: &str) -> Result<usize, Miss> {
    let bare_wanted = bare(wanted);
    only(names, |name| name == wanted)
        .or_else(|_| only(names, |name| bare(name) == bare_wanted))
        .or_else(|_| only(names, |name| bare(without_scope(name)) == bare_wanted))
}

/// The channel that has a pin's name as one of its words, as in `nCS`, `CS#` or `CH3 CS`.
pub fn mentioning(names: &[String], pin: &str) -> Option<usize> {
    let pin = bare(pin);
    let spellings = [format!("n{pin}"), format!("{pin}n"), format!("{pin}b"), pin];
    let mentions_pin = |name: &str| {
        let mut words = name.split(|char: char| !char.is_alphanumeric());
        words.any(|word| spellings.contains(&bare(word)))
    };
    only(names, mentions_pin).ok()
}
