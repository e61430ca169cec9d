//! Moving the bits of some bytes to other places, a byte at a time.

/// For each byte that has a wanted bit, its number and what each of its values gives.
#[derive(Default)]
pub struct Gather(Vec<(usize, [u32; 256])>);

impl Gather {
    /// Has bit `from` of the bytes, counted from the lowest of the first, go to bit `to`.
    pub fn add(&mut self, from: usize, to: u32) {
        let known = self.0.iter().position(|(byte, _)| *byte == from / 8);
        let place = known.unwrap_or_else(|| {
            self.0.push((from / 8, [0; 256]));
            self.0.len() - 1
        });
        for (value, bits) in (0u32..).zip(&mut self.0[place].1) {
            *bits |= (value >> (from % 8) & 1) << to;
        }
    }

    pub fn of(&self, bytes: &[u8]) -> u32 {
        let each = self
            .0
            .iter()
            .map(|(byte, table)| table[usize::from(bytes[*byte])]);
        each.fold(0, |all, bits| all | bits)
    }
}
