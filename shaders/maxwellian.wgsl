// A cell's Maxwellians at a grid point. Needs `cells` and `factors`.
//
// `factors` holds, for each cell and each point of the three axes: the local Maxwellian's factor,
// the reference one's, their difference as formed in f64, and ξ.

struct Maxwellians {
    // The local one at unit density.
    shape: f32,
    reference: f32,
    // The subtracted one minus the reference, to full relative precision however small it is.
    excess: f32,
    place: vec3f,
}

fn maxwellians(cell: u32, point: u32) -> Maxwellians {
    let index = indices(point) + cell * (ALONG + 2u * ACROSS);
    let x = factors[index.x];
    let y = factors[index.y + ALONG];
    let z = factors[index.z + ALONG + ACROSS];
    let shape = x.x * y.x * z.x;
    let change = x.z * y.x * z.x + x.y * (y.z * z.x + y.y * z.z);
    let reference = cells[cell].reference;
    let excess = cells[cell].excess * shape + reference * change;
    return Maxwellians(shape, reference * x.y * y.y * z.y, excess, vec3f(x.w, y.w, z.w));
}
