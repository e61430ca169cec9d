//! Seeded layouts of every kind that a description can give.

use afe_runtime::describe::{Layout, Piece, Recoding};
use fastrand::Rng;

/// The pins in a lane. Common widths are there twice.
const WIDTHS: [u8; 12] = [2, 4, 4, 5, 6, 7, 8, 8, 10, 12, 14, 16];

/// A layout that owns its lists.
pub struct Drawn {
    pins: u8,
    /// The pins in a lane.
    width: u8,
    words: u8,
    starts: Vec<u8>,
    lanes: Vec<u8>,
    pieces: Vec<Piece>,
    recoding: Recoding,
}

/// A sample cut into words. The last piece may lie at the top of the lane or at its bottom, and
/// the lowest bits may come first.
fn pieces(random: &mut Rng, bits: u8, width: u8) -> Vec<Piece> {
    let is_at_top = random.bool();
    let mut pieces = Vec::new();
    let mut left = bits;
    while left > 0 {
        let own = width.min(left);
        let pin = if is_at_top { width - own } else { 0 };
        pieces.push(Piece::new(left - 1, left - own, 0, pin));
        left -= own;
    }
    if random.u8(..4) == 0 {
        pieces.reverse();
    }
    for (word, piece) in (0..).zip(&mut pieces) {
        piece.word = word;
    }
    pieces
}

/// Half are straight binary. The others are inverted, two's complement or Gray code.
fn recoding(random: &mut Rng, bits: u8) -> Recoding {
    let (flip, is_gray) = match random.u8(..6) {
        0 => (u16::MAX >> (16 - bits), false),
        1 => (1 << (bits - 1), false),
        2 => (0, true),
        _ => (0, false),
    };
    Recoding { flip, is_gray }
}

impl Drawn {
    pub fn new(seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        let width = WIDTHS[random.usize(..WIDTHS.len())];
        let lane_count = [1, 1, 2, 4][random.usize(..4)].min(16 / width);
        let bits = 2 * random.u8(5..=8);
        let pieces = pieces(&mut random, bits, width);
        let sample_words = pieces.len() as u8;

        let most_turns = (16 / lane_count).min(60 / sample_words);
        let limit = if random.bool() { 4 } else { most_turns };
        let turns = random.u8(1..=limit);
        let idle = if random.u8(..4) == 0 {
            random.u8(1..=4)
        } else {
            0
        };
        let mut order = Vec::from_iter(0..turns * lane_count);
        random.shuffle(&mut order);

        let start_of = |turn: &u8| turn / lane_count * sample_words;
        let lane_of = |turn: &u8| turn % lane_count * width;
        let in_lanes = order.iter().filter(|_| lane_count > 1);
        Self {
            pins: width * lane_count,
            width,
            words: turns * sample_words + idle,
            starts: order.iter().map(start_of).collect(),
            lanes: in_lanes.map(lane_of).collect(),
            pieces,
            recoding: recoding(&mut random, bits),
        }
    }

    pub fn layout(&self) -> Layout<'_> {
        Layout {
            pins: self.pins,
            words: self.words,
            starts: &self.starts,
            lanes: &self.lanes,
            pieces: &self.pieces,
            recoding: self.recoding,
        }
    }

    /// What kind of layout it is, for a report.
    pub fn summary(&self) -> String {
        let bits = self.layout().present_bits().count_ones();
        let width = self.width;
        let lane_count = self.pins / width;
        let code = if self.recoding.is_gray { " Gray" } else { "" };
        let channels = self.starts.len();
        let words = self.words;
        format!("{channels} x {bits}{code} bits in {words} words of {lane_count} x {width} pins")
    }
}
