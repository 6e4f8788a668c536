//! How the members of a component are numbered. The scheduler knows them by number, and couplings by index.
//!
//! In a list the two are the same. A grid numbers its members row by row, so it has one event queue as a list has.

use super::component::Component;
use crate::scheduler::watching::path::Member;
#[cfg(feature = "alloc")]
use alloc::{boxed::Box, vec, vec::Vec};

/// An index, and the length of the row that it is past.
#[derive(Clone, Copy, Debug)]
pub struct OutOfRange {
    pub(crate) index: usize,
    pub(crate) len: usize,
}

/// What names one model of a component: `()`, a `usize`, or two or three of them.
pub trait Index: Copy + PartialEq {
    /// How many numbers it has.
    const DEPTH: usize;

    /// Those numbers, outermost first.
    fn parts(&self) -> &[usize];
}

/// The index of a component that can itself be a row of another.
pub trait Nests: Index {
    /// The index of that other.
    type Outer: Several;
}

/// The index of a component that has several members.
pub trait Several: Index {
    /// What it takes to turn an index into a number and back.
    type Layout: Default + Send + Sync;

    /// The layout of `component`, and its number of members.
    fn layout(component: &impl Component) -> (Self::Layout, usize);

    /// The index with these parts, if they are as many as it has.
    fn from_parts(parts: impl Iterator<Item = Option<usize>>) -> Option<Self>;

    /// The index of the member that has `number`.
    fn of(number: usize, layout: &Self::Layout) -> Self;

    /// The member's number. In a list that may be past the end, which whoever uses it finds out.
    fn number(self, layout: &Self::Layout) -> Result<usize, OutOfRange>;

    /// The member that has `number`, for its path.
    fn member(number: usize, layout: &Self::Layout) -> Member;
}

impl Index for () {
    const DEPTH: usize = 0;

    #[inline(always)]
    fn parts(&self) -> &[usize] {
        &[]
    }
}

impl Index for usize {
    const DEPTH: usize = 1;

    #[inline(always)]
    fn parts(&self) -> &[usize] {
        core::slice::from_ref(self)
    }
}

impl<const DEPTH: usize> Index for [usize; DEPTH] {
    const DEPTH: usize = DEPTH;

    #[inline(always)]
    fn parts(&self) -> &[usize] {
        self
    }
}

impl Nests for () {
    type Outer = usize;
}

impl Nests for usize {
    type Outer = [usize; 2];
}

impl Nests for [usize; 2] {
    type Outer = [usize; 3];
}

impl Several for usize {
    type Layout = ();

    #[inline]
    fn layout(component: &impl Component) -> ((), usize) {
        let mut len = 0;
        component.lengths(0, &mut |row| len = row);
        ((), len)
    }

    fn from_parts(parts: impl Iterator<Item = Option<usize>>) -> Option<Self> {
        <[usize; 1]>::from_parts(parts).map(|[index]| index)
    }

    #[inline(always)]
    fn of(number: usize, (): &()) -> Self {
        number
    }

    #[inline(always)]
    fn number(self, (): &()) -> Result<usize, OutOfRange> {
        Ok(self)
    }

    #[inline(always)]
    fn member(number: usize, (): &()) -> Member {
        Member::At(number)
    }
}

/// The layout of a grid.
pub struct Grid<const DEPTH: usize> {
    /// The length of the rows at each level, if those of one level are equally long.
    sides: [u32; DEPTH],
    /// Otherwise, for each level: how many elements come before each row, and then how many there are.
    #[cfg(feature = "alloc")]
    starts: Option<Box<[Vec<usize>; DEPTH]>>,
}

impl<const DEPTH: usize> Default for Grid<DEPTH> {
    fn default() -> Self {
        Self {
            sides: [0; DEPTH],
            #[cfg(feature = "alloc")]
            starts: None,
        }
    }
}

impl<const DEPTH: usize> Several for [usize; DEPTH] {
    type Layout = Grid<DEPTH>;

    fn layout(component: &impl Component) -> (Grid<DEPTH>, usize) {
        let (mut grid, mut is_even, mut len) = (Grid::default(), true, 0);
        for (level, side) in grid.sides.iter_mut().enumerate() {
            let mut first = None;
            len = 0;
            component.lengths(level, &mut |row| {
                is_even &= *first.get_or_insert(row) == row;
                len += row;
            });
            // The event queue refuses more members than this holds.
            *side = first.unwrap_or(0) as u32;
        }
        #[cfg(feature = "alloc")]
        if !is_even {
            grid.starts = Some(Box::new(core::array::from_fn(|level| {
                let mut starts = vec![0];
                component.lengths(level, &mut |row| starts.push(starts[starts.len() - 1] + row));
                starts
            })));
        }
        (grid, len)
    }

    fn from_parts(mut parts: impl Iterator<Item = Option<usize>>) -> Option<Self> {
        let mut index = [0; DEPTH];
        for part in &mut index {
            *part = parts.next()??;
        }
        parts.next().is_none().then_some(index)
    }

    #[inline(always)]
    fn of(number: usize, grid: &Grid<DEPTH>) -> Self {
        #[cfg(feature = "alloc")]
        if let Some(starts) = &grid.starts {
            return uneven_index(number, starts);
        }
        let (mut index, mut rest) = ([0; DEPTH], number as u32);
        for level in (1..DEPTH).rev() {
            (index[level], rest) = ((rest % grid.sides[level]) as usize, rest / grid.sides[level]);
        }
        index[0] = rest as usize;
        index
    }

    #[inline(always)]
    fn number(self, grid: &Grid<DEPTH>) -> Result<usize, OutOfRange> {
        #[cfg(feature = "alloc")]
        if let Some(starts) = &grid.starts {
            return uneven_number(self, starts);
        }
        let mut number = 0;
        for (level, index) in self.into_iter().enumerate() {
            let len = grid.sides[level] as usize;
            if index >= len {
                return Err(OutOfRange { index, len });
            }
            number = number * len + index;
        }
        Ok(number)
    }

    fn member(number: usize, grid: &Grid<DEPTH>) -> Member {
        let index = Self::of(number, grid);
        let indexes = core::array::from_fn(|level| index.get(level).map_or(0, |&part| part as u32));
        Member::Cell { number: number as u32, indexes, depth: DEPTH as u8 }
    }
}

#[cfg(feature = "alloc")]
#[inline(never)]
fn uneven_index<const DEPTH: usize>(mut number: usize, starts: &[Vec<usize>; DEPTH]) -> [usize; DEPTH] {
    let mut index = [0; DEPTH];
    for (part, starts) in index.iter_mut().zip(starts).rev() {
        // Empty rows start where the next does, so the last row that starts at or before the number has it.
        let row = starts.partition_point(|&start| start <= number) - 1;
        (*part, number) = (number - starts[row], row);
    }
    index
}

#[cfg(feature = "alloc")]
#[inline(never)]
fn uneven_number<const DEPTH: usize>(index: [usize; DEPTH], starts: &[Vec<usize>; DEPTH]) -> Result<usize, OutOfRange> {
    index.into_iter().zip(starts).try_fold(0, |row, (index, starts)| {
        let len = starts[row + 1] - starts[row];
        if index < len { Ok(starts[row] + index) } else { Err(OutOfRange { index, len }) }
    })
}
