//! The types that a model can declare with `watch(...)`. Tools get each as an `f64`.

use super::time::Time;
use core::time::Duration;

/// A value that can be plotted.
#[diagnostic::on_unimplemented(
    message = "a `{Self}` cannot be watched",
    label = "this is not a number",
    note = "watch a number, a `bool`, a time or an `Option` of one, as in `watch(waiting = self.line.len())`"
)]
pub trait Watchable {
    /// The number that stands for it. NaN means that it has none at present.
    fn number(self) -> f64;
}

#[diagnostic::do_not_recommend]
impl<T: Time> Watchable for T {
    fn number(self) -> f64 {
        self.as_secs_f64()
    }
}

macro_rules! watchable {
    ($($($type:ty),* => |$value:ident| $number:expr;)*) => {$($(
        #[diagnostic::do_not_recommend]
        impl Watchable for $type {
            fn number(self) -> f64 {
                let $value = self;
                $number
            }
        }
    )*)*};
}

watchable! {
    u8, u16, u32, i8, i16, i32, f32, bool => |value| value.into();
    u64, u128, usize, i64, i128, isize => |value| value as f64;
    Duration => |value| value.as_secs_f64();
}

#[diagnostic::do_not_recommend]
impl<V: Watchable> Watchable for Option<V> {
    fn number(self) -> f64 {
        self.map_or(f64::NAN, V::number)
    }
}

#[cfg(feature = "range")]
#[diagnostic::do_not_recommend]
impl<B: crate::range::Bounds<Value: Watchable>> Watchable for crate::range::Ranged<B> {
    fn number(self) -> f64 {
        self.get().number()
    }
}
