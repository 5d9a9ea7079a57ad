//! The kinds of domain, and the questions whose answers differ among them.

use std::ops::RangeInclusive;

use crate::limits::{NODES, PLANE_NODES};

/// Along how many axes the gas varies.
///
/// Code asks one of the questions here, or matches with no wildcard. So a new kind does not compile
/// until every place has an answer for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dimension {
    /// A homogeneous gas.
    Point,
    /// A slab or a shock.
    Line,
    /// A plane region.
    Plane,
}

impl Dimension {
    /// The number of those axes. A channel runs along the next.
    pub fn axes(self) -> usize {
        match self {
            Self::Point => 0,
            Self::Line => 1,
            Self::Plane => 2,
        }
    }

    /// The coordinates of a place in a table. A homogeneous gas has an x of zero.
    pub fn coordinates(self) -> usize {
        self.axes().max(1)
    }

    /// How many nodes an element may have along a side.
    pub fn nodes(self) -> RangeInclusive<usize> {
        match self {
            Self::Point | Self::Line => NODES,
            Self::Plane => PLANE_NODES,
        }
    }

    /// Whether its boundaries are two ends, each with one value of a flux.
    pub fn has_ends(self) -> bool {
        match self {
            Self::Line => true,
            Self::Point | Self::Plane => false,
        }
    }

    /// Whether they are a surface, over which fluxes add up to loads.
    pub fn has_surface(self) -> bool {
        match self {
            Self::Plane => true,
            Self::Point | Self::Line => false,
        }
    }

    /// Whether its moments are profiles along x, and not fields.
    pub fn has_profiles(self) -> bool {
        match self {
            Self::Point | Self::Line => true,
            Self::Plane => false,
        }
    }

    /// Whether molecules are transported along directions and speeds about rest, and not on a grid of v_x.
    pub fn has_polar_ordinates(self) -> bool {
        match self {
            Self::Plane => true,
            Self::Point | Self::Line => false,
        }
    }

    /// Whether it has so many nodes that a sweep or a moment system is worth saving.
    pub fn is_costly(self) -> bool {
        match self {
            Self::Plane => true,
            Self::Point | Self::Line => false,
        }
    }
}
