//! The two floating-point types that the collision kernels run in.

use boltzmix_core::collision::{TableId, Tables};
use boltzmix_core::limits::TURN;

/// f32 or f64.
pub trait Real: bytemuck::Pod + Send + std::ops::Mul<Output = Self> + 'static {
    /// (cos, −sin) at each step of a turn.
    const TWIDDLES: &[[Self; 2]; TURN];
    /// A Gaussian counts as zero below this share of its peak, which is under one rounding. That
    /// keeps products of three out of the subnormal range, where some processors crawl.
    const NEGLIGIBLE: f64;

    /// The nearest value.
    fn narrow(value: f64) -> Self;

    /// The same value.
    fn widen(self) -> f64;

    /// A table in this type.
    fn table(tables: &Tables, id: TableId) -> &[Self];
}

macro_rules! real {
    ($kind:ty, $negligible:literal, $table:expr) => {
        impl Real for $kind {
            const TWIDDLES: &[[Self; 2]; TURN] = &{
                let (mut table, mut step) = ([[0.0; 2]; TURN], 0);
                while step < TURN / 2 {
                    let to_quarter = TURN as i32 / 4 - step as i32;
                    let [cos, sin] = [sine(to_quarter), sine(TURN as i32 / 4 - to_quarter.abs())];
                    table[step] = [cos as $kind, -sin as $kind];
                    table[step + TURN / 2] = [-cos as $kind, sin as $kind];
                    step += 1;
                }
                table
            };
            const NEGLIGIBLE: f64 = $negligible;

            #[inline(always)]
            fn narrow(value: f64) -> Self {
                value as $kind
            }

            #[inline(always)]
            fn widen(self) -> f64 {
                self.into()
            }

            fn table(tables: &Tables, id: TableId) -> &[Self] {
                $table(tables, id)
            }
        }
    };
}

real!(f32, 1e-9, Tables::narrow);
real!(f64, 1e-60, std::ops::Index::index);

/// sin(2π · steps/[`TURN`]) within a quarter turn of zero, by its series, since `sin` is not `const`.
const fn sine(steps: i32) -> f64 {
    let angle = std::f64::consts::TAU * steps as f64 / TURN as f64;
    let (mut sum, mut order) = (1.0, 30.0);
    while order > 0.0 {
        sum = 1.0 - sum * angle * angle / (order * (order + 1.0));
        order -= 2.0;
    }
    sum * angle
}
