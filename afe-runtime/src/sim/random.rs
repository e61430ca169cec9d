//! Seeded random numbers: `SplitMix64`. A crate for this would be a dependency of all firmware.

#[derive(Clone, Debug)]
pub struct Random(pub u64);

impl Random {
    pub fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    }

    /// Even over `low..=high`.
    pub fn between(&mut self, low: i32, high: i32) -> i32 {
        let span = u64::from(high.abs_diff(low)) + 1;
        low.wrapping_add((((self.next() >> 32) * span) >> 32) as i32)
    }

    /// Bell-shaped about zero: the sum of four even draws, scaled to this RMS.
    pub fn noise(&mut self, rms: i64) -> i64 {
        /// The RMS of that sum: 65536 times the root of 4/12.
        const SUM_RMS: i64 = 37_837;
        let draws = self.next();
        let sum: i64 = (0..4)
            .map(|draw| i64::from((draws >> (16 * draw)) as u16))
            .sum();
        (sum - 2 * 65_535).saturating_mul(rms) / SUM_RMS
    }
}
