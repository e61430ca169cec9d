//! Slices in a `const fn`, which can use neither `for` nor `get`.

/// Runs `$body` for each item of a slice.
macro_rules! each {
    ($item:pat in $slice:expr => $body:block) => {{
        let mut rest: &[_] = $slice;
        while let [$item, tail @ ..] = rest {
            rest = tail;
            $body
        }
    }};
}
pub(crate) use each;

/// `slice.get(index)`.
#[inline(always)]
pub(crate) const fn at<T>(slice: &[T], index: usize) -> Option<&T> {
    if index < slice.len() {
        Some(&slice[index])
    } else {
        None
    }
}
