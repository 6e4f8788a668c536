//! Starts loading memory that the next step will probably need.

/// In a dense step, so many members are on their way from memory at once.
pub(crate) const AHEAD: usize = 24;

/// Asks the processor to load the element at `index`, which need not be in range. Does nothing off x86-64.
///
/// An ordinary load would hold up the instructions behind it until the memory came.
#[inline(always)]
pub(crate) fn prefetch<T>(array: *const [T], index: usize) {
    line(array.cast::<T>().wrapping_add(index).cast());
}

/// The same for all of `value`, or its first `MOST` bytes.
#[inline(always)]
pub(crate) fn prefetch_whole<T>(value: *const T) {
    const MOST: usize = 1024;
    let (start, len) = (value.cast::<u8>(), size_of::<T>().min(MOST));
    (0..len).step_by(64).chain(len.checked_sub(1)).for_each(|offset| line(start.wrapping_add(offset)));
}

#[inline(always)]
fn line(address: *const u8) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse"))]
    #[expect(unsafe_code)]
    // SAFETY: SSE is on, and a prefetch is only a hint: it reads nothing, and no address makes it fault.
    unsafe {
        core::arch::x86_64::_mm_prefetch::<{ core::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    let _ = address;
}
