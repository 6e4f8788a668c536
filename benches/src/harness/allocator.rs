//! The system allocator, with counts of what each thread takes from it.
#![allow(unsafe_code, reason = "`GlobalAlloc` is an unsafe trait")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

/// Counts by thread, since atomic counters would slow the engines that allocate most and so flatter the others.
#[derive(Debug)]
pub struct CountingAllocator;

/// The current thread's use of the heap. It stays zero unless [`CountingAllocator`] is the global allocator.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Heap {
    pub(crate) allocations: u64,
    /// Negative in a thread that frees what others allocated.
    pub(crate) bytes: isize,
    pub(crate) peak: isize,
}

thread_local! {
    static HEAP: Cell<Heap> = const { Cell::new(Heap { allocations: 0, bytes: 0, peak: 0 }) };
}

impl Heap {
    pub(crate) fn now() -> Self {
        HEAP.get()
    }

    pub(crate) fn reset_peak() -> Self {
        let heap = HEAP.get();
        HEAP.set(Self { peak: heap.bytes, ..heap });
        HEAP.get()
    }

    #[inline]
    fn count(allocations: u64, growth: isize) {
        let heap = HEAP.get();
        let bytes = heap.bytes + growth;
        HEAP.set(Self { allocations: heap.allocations + allocations, bytes, peak: heap.peak.max(bytes) });
    }
}

// SAFETY: every method passes its arguments to `System` unchanged. Counting neither allocates nor unwinds: the
// thread-local is initialised at compile time and has no destructor.
unsafe impl GlobalAlloc for CountingAllocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        Heap::count(1, layout.size().cast_signed());
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        Heap::count(1, layout.size().cast_signed());
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        Heap::count(1, size.cast_signed() - layout.size().cast_signed());
        unsafe { System.realloc(pointer, layout, size) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        Heap::count(0, -layout.size().cast_signed());
        unsafe { System.dealloc(pointer, layout) }
    }
}
