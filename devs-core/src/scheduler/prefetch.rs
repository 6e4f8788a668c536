//! Starts loading memory that the next step will probably need.

/// Asks the processor to load the element at `index`, which need not be in range. Does nothing off x86-64.
///
/// This is the crate's one `unsafe`. An ordinary load would hold up the instructions behind it until the memory came.
#[inline(always)]
pub(super) fn prefetch<T>(array: &[T], index: usize) {
    let address = array.as_ptr().wrapping_add(index);
    #[cfg(all(target_arch = "x86_64", target_feature = "sse"))]
    #[expect(unsafe_code)]
    // SAFETY: SSE is on, and a prefetch is only a hint: it reads nothing, and no address makes it fault.
    unsafe {
        core::arch::x86_64::_mm_prefetch::<{ core::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    let _ = address;
}
