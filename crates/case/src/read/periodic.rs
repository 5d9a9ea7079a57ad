//! Joins the `Periodic` boundaries of a plane region, or says why they cannot be joined.

use boltzmix_core::space::Geometry;
use boltzmix_core::space::periodic::{self, Cause, Link};

use crate::Boundary;
use crate::error::Result;
use crate::text::Node;
use crate::wording::{number, quote};

const LINK: &str = "`Periodic Curve {2} = {4} Translate {1, 0, 0};` in the .geo script";

/// Each of the `boundaries` comes from one of the `conditions`.
pub fn join(
    geometry: &mut Geometry,
    boundaries: &[Boundary],
    conditions: &[&Node],
    links: &[Link],
) -> Result<()> {
    let is_periodic: Vec<bool> = boundaries.iter().map(Boundary::is_periodic).collect();
    let joins = periodic::choose(&geometry.outline(), &is_periodic, links).map_err(|fault| {
        let (complaint, hint) = wording(fault.cause, geometry);
        (conditions[fault.boundary].error(format!("is Periodic, but {complaint}"))).with_hint(hint)
    })?;
    if let Geometry::Mesh { layout, .. } = geometry {
        layout.join(joins, &is_periodic);
    }
    Ok(())
}

fn wording(cause: Cause, geometry: &Geometry) -> (String, String) {
    let no_shift = |how: String| {
        (
            format!("the mesh joins it by {how}, and only a shift can be solved"),
            format!(
                "mesh the whole region, or cut it along lines of symmetry and make those Specular; \
                 if a shift was meant, give it as in {LINK}"
            ),
        )
    };
    match cause {
        Cause::Unpaired => (
            "no other Periodic boundary is a shifted copy of it".into(),
            match geometry {
                Geometry::Mesh { .. } => format!(
                    "all that is Periodic needs an opposite that is Periodic too and has the same \
                     nodes, as after {LINK}; a turned copy cannot be joined"
                ),
                Geometry::Rectangle { .. } => "make the opposite boundary Periodic too".into(),
                Geometry::Annulus { .. } | Geometry::Disc { .. } => {
                    "a circle has no opposite; give it another condition".into()
                }
            },
        ),
        Cause::Ambiguous => (
            "its partner is ambiguous: it can be joined in more than one way".into(),
            format!("give each of its curves one partner, as with {LINK}"),
        ),
        Cause::Partner(other) => {
            let other = quote(&geometry.names()[other]);
            (
                format!("the mesh joins it to {other}, which is not"),
                format!("make {other} Periodic too, or neither"),
            )
        }
        Cause::Turned(degrees) => no_shift(format!("a rotation of {}°", number(degrees))),
        Cause::Mirrored => no_shift("a reflection".into()),
    }
}
