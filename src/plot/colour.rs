//! The colours of series and of the parts of a figure.

/// Red, green and blue.
pub(super) type Rgb = [u8; 3];

pub(super) const PAPER: Rgb = [255; 3];
pub(super) const INK: Rgb = [25; 3];
pub(super) const GRID: Rgb = [232; 3];
pub(super) const MISSING: Rgb = [170; 3];
/// Around a region: darker than the middle of the diverging colours.
pub(super) const OUTSIDE: Rgb = [218; 3];
pub(super) const ELEMENT: Rgb = [140; 3];
pub(super) const DISTINCT_COLOURS: usize = 16;

/// Okabe and Ito's colour-blind-safe set without its faint yellow, then Paul Tol's muted set.
const PALETTE: [u32; DISTINCT_COLOURS] = [
    0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x332288, 0x882255, 0x999933,
    0x44aa99, 0xcc6677, 0x117733, 0xaa4499, 0xddcc77, 0x88ccee, 0x777777,
];

/// Ink on a light `background` and paper on a dark one, by the luma of ITU-R BT.601.
pub(super) fn contrasting(background: Rgb) -> Rgb {
    let [red, green, blue] = background.map(f32::from);
    let luma = 0.299 * red + 0.587 * green + 0.114 * blue;
    let halfway = (f32::from(INK[0]) + f32::from(PAPER[0])) / 2.0;
    if luma > halfway { INK } else { PAPER }
}

/// The colour of a series.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Colour {
    /// Black, for a total or an exact solution.
    Black,
    /// Grey, for what should stay in the background.
    Grey,
    /// One of 16 distinct colours, after which they repeat.
    Index(usize),
    /// A place from 0 to 1 on a dark-to-light ramp, for series that have an order.
    Ramp(f64),
}

impl Colour {
    /// That of one among `count` series, all different.
    pub fn among(index: usize, count: usize) -> Self {
        match count > DISTINCT_COLOURS {
            true => Self::Ramp(index as f64 / (count - 1) as f64),
            false => Self::Index(index),
        }
    }

    pub(super) fn rgb(self) -> Rgb {
        match self {
            Self::Black => INK,
            Self::Grey => [110; 3],
            Self::Index(index) => {
                let [_, rgb @ ..] = PALETTE[index % PALETTE.len()].to_be_bytes();
                rgb
            }
            // The ramp's last part is too pale for a line on white.
            Self::Ramp(place) => colorous::VIRIDIS.eval_continuous(0.88 * place).into_array(),
        }
    }
}
