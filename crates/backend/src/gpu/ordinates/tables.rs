//! A plane's mesh and beams, as the shaders read them.

use boltzmix_core::space::Element;

use crate::Ordinates;
use crate::gpu::narrow;
use crate::gpu::types::NO_SLOT;

/// The `links` and the `numbers` of shaders/ordinates.wgsl, for a mesh of so many `nodes`.
pub fn tables(ordinates: &Ordinates, elements: &[Element], nodes: usize) -> (Vec<u32>, Vec<f32>) {
    const HEADER: usize = 5;
    let mut links = vec![0; HEADER * elements.len()];
    links.extend(
        ordinates
            .wavefronts
            .iter()
            .flat_map(|fronts| &fronts.levels),
    );
    let mut numbers = [ordinates.directions.concat(), ordinates.speeds.concat()].concat();
    for (index, element) in elements.iter().enumerate() {
        let (first, count) = (element.nodes.start, element.nodes.len());
        let header = [
            first,
            count,
            element.faces.len(),
            links.len(),
            numbers.len(),
        ];
        links[HEADER * index..][..HEADER].copy_from_slice(&header);
        for face in &element.faces {
            let neighbour = face.neighbour.unwrap_or(face.node);
            links.push(face.node - first);
            links.extend(match face.point {
                Some(point) => [nodes + point, NO_SLOT as usize],
                None => [neighbour, ordinates.space.element_of(neighbour)],
            });
            numbers.extend(face.normal);
        }
        for row in 0..count {
            numbers.extend(
                (0..count)
                    .flat_map(|column| [0, 1].map(|axis| element.slopes[axis][(row, column)])),
            );
            numbers.extend(
                element
                    .mass
                    .row(row)
                    .iter()
                    .chain(element.lift.row(row).iter()),
            );
        }
    }
    (
        links.into_iter().map(|link| link as u32).collect(),
        narrow(&numbers),
    )
}
