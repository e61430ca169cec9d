//! What the kernels ask of a set of vector instructions.

/// The samples in the widest vector.
pub const WIDEST: usize = 32;

/// A vector of 16-bit lanes, in one or two *groups*. A shuffle works within a group.
///
/// A *pick* is a vector that says which byte of a load each byte takes, if any.
///
/// # Safety
/// Every method needs the processor to have the instructions, and pointers that are good for the
/// bytes that it says it touches.
pub trait Vector: Copy {
    /// The bytes in a group.
    const GROUP_BYTES: usize;
    /// The groups in a vector.
    const GROUPS: usize;
    /// The lanes in a vector.
    const SAMPLES: usize = Self::GROUP_BYTES * Self::GROUPS / 2;

    /// Reads each group from its own place.
    unsafe fn load(groups: [*const u8; 2]) -> Self;
    /// Reads every lane, from any address.
    unsafe fn load_lanes(from: *const u16) -> Self;
    /// The same in every two lanes.
    unsafe fn splat(two_lanes: u32) -> Self;
    /// One byte from each two of `first` and then `second`: the nibble at bit `pin` of the earlier
    /// one above that of the later. Each group is made from the same group of both.
    unsafe fn pack(first: Self, second: Self, pin: u8) -> Self;

    /// The pick of one load. Each byte of `places` is the low seven bits of a place among all the
    /// loads, and the same byte of `loads` says which load has that place.
    unsafe fn pick(places: Self, loads: Self, load: u8) -> Self;
    /// The bytes that `pick` takes. The others are only fit for [`Self::merge`].
    unsafe fn shuffle(loaded: Self, pick: Self) -> Self;
    /// Adds the bytes that `pick` takes to those of the loads before.
    unsafe fn merge(so_far: Self, loaded: Self, pick: Self) -> Self;
    /// As `shuffle`, of the first two loads.
    #[inline(always)]
    unsafe fn shuffle_two(loaded: [Self; 2], picks: [Self; 2]) -> Self {
        // SAFETY: the caller's promise.
        unsafe { Self::merge(Self::shuffle(loaded[0], picks[0]), loaded[1], picks[1]) }
    }

    unsafe fn and(a: Self, b: Self) -> Self;
    unsafe fn or(a: Self, b: Self) -> Self;
    unsafe fn xor(a: Self, b: Self) -> Self;
    /// The low half of each product.
    unsafe fn multiply(a: Self, b: Self) -> Self;
    /// Shifts by a distance from [`Self::splat`]. Bits that leave their lane may enter the next.
    unsafe fn shift_left(lanes: Self, by: Self) -> Self;
    /// As `shift_left`.
    unsafe fn shift_right(lanes: Self, by: Self) -> Self;
    /// Each lane from Gray code to binary.
    unsafe fn from_gray(lanes: Self) -> Self;
    /// Each lane as [`corrected`](crate::decode::correction::corrected) gives it.
    unsafe fn correct(samples: Self, dark: Self, factors: Self, max: Self) -> Self;

    /// Writes every lane, to any address.
    unsafe fn store(lanes: Self, to: *mut u16);
    /// A store past the cache, to an address that is a multiple of the vector's size.
    unsafe fn stream(lanes: Self, to: *mut u16);
    /// Orders earlier streaming stores before whatever follows.
    unsafe fn fence();
    /// A hint, for which any address will do.
    unsafe fn prefetch(at: *const u8);
    /// As `prefetch`, into the second-level cache.
    unsafe fn prefetch_far(at: *const u8);
    /// Runs `work` as a function of its own that is built with these instructions, so that its
    /// loops have all the registers. `work` must be `#[inline(always)]`.
    unsafe fn apart<T>(work: impl FnOnce() -> T) -> T;
}
