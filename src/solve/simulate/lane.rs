//! Rows of numbers, one for each scenario of a block, in the narrowest type that holds them.

use std::ops::{Add, BitOr, Deref, DerefMut, Mul, Sub};

/// How many scenarios are worked on side by side. The samples depend on it, so it is fixed.
pub(crate) const BLOCK: usize = 256;

/// One number for each scenario of a block. It is aligned so that no vector spans two cache lines.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Row<T>(pub [T; BLOCK]);

impl<T: Copy> Row<T> {
    #[inline(always)]
    pub fn all(number: T) -> Self {
        Self([number; BLOCK])
    }
}

impl<T> Deref for Row<T> {
    type Target = [T; BLOCK];
    #[inline(always)]
    fn deref(&self) -> &[T; BLOCK] {
        &self.0
    }
}

impl<T> DerefMut for Row<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T; BLOCK] {
        &mut self.0
    }
}

/// A whole number of which a vector register holds several.
pub(crate) trait Lane:
    Copy
    + Ord
    + Send
    + Sync
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + BitOr<Output = Self>
{
    const ZERO: Self;
    /// Keeps the low bits.
    fn of(number: i64) -> Self;
    fn wide(self) -> i64;
    fn float(self) -> f64;
}

macro_rules! lanes {
    ($($type:ty),*) => {$(
        impl Lane for $type {
            const ZERO: Self = 0;
            #[inline(always)]
            fn of(number: i64) -> Self {
                number as Self
            }
            #[inline(always)]
            fn wide(self) -> i64 {
                self.into()
            }
            #[inline(always)]
            fn float(self) -> f64 {
                self as f64
            }
        }
    )*};
}
lanes!(i16, i32, i64);

/// Raises each of `row` to at least its `other` plus `shift`.
#[inline(always)]
pub(crate) fn raise<T: Lane>(row: &mut Row<T>, other: &Row<T>, shift: T) {
    combine(row, other, |ours, theirs| ours.max(theirs + shift));
}

/// Replaces each of `row` by what `with` makes of it and its `other`.
#[inline(always)]
pub(crate) fn combine<T: Copy, U: Copy>(
    row: &mut Row<T>,
    other: &Row<U>,
    with: impl Fn(T, U) -> T,
) {
    for lane in 0..BLOCK {
        row[lane] = with(row[lane], other[lane]);
    }
}
