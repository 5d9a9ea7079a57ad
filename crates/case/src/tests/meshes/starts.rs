//! Which meshes are of one region, so that a transient may start from the other's result.

use boltzmix_core::space::{Geometry, stray_place};

use super::sketch::even;
use super::*;

fn meshed(sketch: Sketch) -> Layout {
    layout(&accepted(sketch.text(), "otherwise: Wall"))
}

fn are_alike(a: &Layout, b: &Layout) -> bool {
    stray_place(a, b, 0.01)
        .or(stray_place(b, a, 0.01))
        .is_none()
}

#[test]
fn a_round_region_is_the_same_however_it_is_meshed() {
    let annulus = |inner_radius| {
        let geometry = Geometry::Annulus {
            inner_radius,
            outer_radius: 2.0,
        };
        geometry.outline().into_owned()
    };
    let ring = |count, is_curved| meshed(Sketch::ring(&even(count), is_curved, |_| 1));
    let chords = [6, 7, 20, 90].map(|count| ring(count, false));
    let arcs = [3, 4, 9].map(|count| ring(count, true));
    let all: Vec<Layout> = chords
        .into_iter()
        .chain(arcs)
        .chain([annulus(1.0)])
        .collect();
    for a in &all {
        assert!(all.iter().all(|b| are_alike(a, b)));
        assert!(!are_alike(a, &annulus(1.03)));
    }
    assert!(!are_alike(&ring(4, false), &annulus(1.0)));
}

#[test]
fn regions_of_one_size_differ_by_any_body_or_notch() {
    let (width, height) = (9.0, 5.0);
    let whole = Geometry::Rectangle { width, height }.outline().into_owned();
    assert!(are_alike(
        &whole,
        &meshed(Sketch::squares([9, 5], |_, _| true))
    ));

    let without = |cell: (u8, u8)| Sketch::squares([9, 5], move |i, j| (i, j) != cell);
    // The hole shrinks to a pin, which has a millionth of the area.
    let pin = without((4, 2)).mapped(|[x, y]| {
        [
            if x == 5.0 { 4.005 } else { x },
            if y == 3.0 { 2.005 } else { y },
        ]
    });
    let others = [
        without((4, 2)),
        without((5, 2)),
        without((4, 0)),
        without((0, 0)),
        pin,
    ];
    let all: Vec<Layout> = others.into_iter().map(meshed).chain([whole]).collect();
    for (index, a) in all.iter().enumerate() {
        assert!(all[..index].iter().all(|b| !are_alike(a, b)), "{index}");
    }
}
