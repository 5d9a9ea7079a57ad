//! How large a plane region is, in metres and in free paths, which gives a wrong unit away.

use boltzmix_case::Case;
use boltzmix_core::math::span;
use boltzmix_core::space::Geometry;
use boltzmix_core::text::{number, with_unit};
use boltzmix_solver::problem::{Problem, Survey};

/// A mesh with no `scale` is doubted if it is wider than this in metres, and its Knudsen number is
/// below this: a rarefied device in millimetres gives that when it is read in metres.
const WIDE: f64 = 0.1;
const DENSE: f64 = 1e-2;

/// The size of a plane problem's domain and mesh, and its Knudsen number.
pub fn describe(problem: &Problem) -> String {
    let Problem { survey, mesh, .. } = problem;
    let [width, height] = [0, 1].map(|axis| {
        let (low, high) = span((0..mesh.nodes()).map(|node| mesh.position(node)[axis]));
        with_unit((high - low) * survey.length, "m")
    });
    format!(
        "the domain is {width} by {height}, in {} elements with {} nodes\n\
         Knudsen number {}: a mean free path of {} over a width of {}",
        mesh.elements(),
        mesh.nodes(),
        number(survey.knudsen),
        with_unit(survey.knudsen * survey.length, "m"),
        with_unit(survey.length, "m"),
    )
}

/// A warning for a mesh that seems not to be in metres.
pub fn doubt(case: &Case) -> Option<String> {
    let is_mesh = matches!(case.domain.geometry(), Some(Geometry::Mesh { .. }));
    let survey = (is_mesh && !case.gives("domain", "scale")).then(|| Survey::new(case))?;
    (survey.length > WIDE && survey.knudsen < DENSE).then(|| {
        format!(
            "the mesh is {} wide, and its Knudsen number only {}; if it is in millimetres, add \
             `scale: 1e-3` to `domain`, or else `scale: 1`",
            with_unit(survey.length, "m"),
            number(survey.knudsen)
        )
    })
}
