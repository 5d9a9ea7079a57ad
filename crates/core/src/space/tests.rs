//! The operators of plane meshes, against calculus.

use nalgebra::DVector;

use super::*;
use crate::math::seeded;

/// Curved triangles and quadrilaterals.
fn mixed(order: usize) -> (Mesh, Space) {
    let file = gmsh::read(include_bytes!(
        "../../../../tests/fixtures/meshes/mixed-41.msh"
    ))
    .unwrap();
    let layout = file.layout(|_| true, false).unwrap();
    let is_periodic = vec![false; layout.names.len()];
    let mesh = Mesh::Plane(Plane::new(layout, order));
    let space = Space::new(&mesh, &is_periodic);
    (mesh, space)
}

#[test]
fn slopes_are_exact_for_linear_functions_and_neighbours_meet() {
    for order in crate::limits::PLANE_NODES {
        let (mesh, space) = mixed(order);
        for (index, element) in space.elements.iter().enumerate() {
            let values = element
                .nodes
                .clone()
                .map(|node| dot(mesh.position(node), [2.0, -3.0]));
            let values = DVector::from_iterator(element.nodes.len(), values);
            for (slope, exact) in element.slopes.iter().zip([2.0, -3.0]) {
                assert!((slope * &values).add_scalar(-exact).amax() < 1e-8);
            }
            for [own, other] in space.contacts(index) {
                assert!(norm(minus(mesh.position(own), mesh.position(other))) < 1e-12);
            }
        }
    }
}

#[test]
fn the_divergence_theorem_holds_for_any_nodal_values() {
    let mut random = seeded(1);
    for order in crate::limits::PLANE_NODES {
        for element in mixed(order).1.elements {
            let values = DVector::from_fn(element.nodes.len(), |_, _| random());
            for (axis, slope) in element.slopes.iter().enumerate() {
                let on_faces = (element.faces.iter())
                    .map(|face| face.normal[axis] * values[face.node - element.nodes.start]);
                let surface = &element.lift * DVector::from_iterator(element.faces.len(), on_faces);
                assert!((&element.mass * (slope * &values - surface)).sum().abs() < 1e-11);
            }
        }
    }
}

#[test]
fn places_are_found_inside_an_annulus_and_nowhere_else() {
    let annulus = Geometry::Annulus {
        inner_radius: 1.0,
        outer_radius: 2.0,
    };
    let around = crate::math::evenly_spaced(0.0, 1.0, 13).collect();
    let plane = Plane::new(annulus.layout(&[vec![0.0, 0.02, 0.5, 1.0], around]), 3);
    let mut random = seeded(2);
    for radius in [0.0, 0.9, 1.0, 1.01, 1.5, 2.0, 2.1, 50.0] {
        for _ in 0..50 {
            let place = heading(7.0 * random()).map(|part| radius * part);
            let shares = plane.shares(place);
            assert_eq!(shares.is_some(), (1.0..=2.0).contains(&radius), "{place:?}");
            for shares in shares.iter() {
                let found = [0, 1].map(|axis| {
                    shares
                        .iter()
                        .map(|share| share.value * plane.position(share.node)[axis])
                        .sum()
                });
                // The locator's slack, at a boundary and between two elements.
                let allowed = if radius.fract() == 0.0 { 1e-3 } else { 1e-9 };
                assert!(norm(minus(found, place)) < allowed, "{found:?}, {place:?}");
            }
        }
    }
}

#[test]
fn wavefronts_follow_every_straight_face_and_pass_every_element() {
    let mut random = seeded(3);
    for order in [2, 3] {
        let space = mixed(order).1;
        for _ in 0..50 {
            let direction = heading(7.0 * random());
            let Wavefronts {
                levels,
                order: mut passed,
            } = Wavefronts::new(&space, direction);
            assert!(passed.is_sorted_by_key(|&element| levels[element]));
            passed.sort_unstable();
            assert!(passed.into_iter().eq(0..space.elements.len()));
            for (index, element) in space.elements.iter().enumerate().filter(|_| order == 2) {
                let entered = element
                    .faces
                    .iter()
                    .filter(|face| dot(face.normal, direction) < 0.0);
                let mut sources = entered.filter_map(|face| face.neighbour);
                assert!(sources.all(|node| levels[space.element_of(node)] < levels[index]));
            }
        }
    }
}

#[test]
fn a_gap_is_measured_across_the_gas() {
    let ring = Geometry::Annulus {
        inner_radius: 2.0,
        outer_radius: 2.1,
    };
    let around = Vec::from_iter(crate::math::evenly_spaced(0.0, 1.0, 201));
    let gaps = ring.layout(&[vec![0.0, 0.3, 0.6, 1.0], around]).gaps();
    for across in gaps.chunks(3) {
        assert!(
            (across[0] - 0.1).abs().max((across[2] - 0.1).abs()) < 1e-3 && across[1].is_infinite()
        );
    }
}
