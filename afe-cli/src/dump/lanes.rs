//! The AFEs that share each word of a bus, side by side.

use afe_runtime::describe::Layout;

/// Where one sample of a decoded pixel comes from.
#[derive(Clone, Copy)]
pub struct Source {
    pub afe: usize,
    /// Its place in a pixel of that AFE.
    pub place: usize,
}

/// Every sample of each AFE.
pub fn all_sources(afes: usize, layout: &Layout<'_>) -> Vec<Source> {
    let of_afe = |afe| (0..layout.starts.len()).map(move |place| Source { afe, place });
    (0..afes).flat_map(of_afe).collect()
}
