// Where the `grid` of make_beams.wgsl has each part.

fn quartet_place(beams: Beams, quartet: u32) -> u32 {
    return quartet * (3u + 4u * beams.groups);
}

// That of one of these beams' rows.
fn row_place(beams: Beams, row: u32) -> u32 {
    return quartet_place(beams, beams.quartets) + (beams.first_row + row) * (1u + (beams.monomials + 3u) / 4u);
}

// Picks an entry out of the vector that holds it.
fn lane_of(index: u32) -> vec4f {
    return vec4f(vec4u(0u, 1u, 2u, 3u) == vec4u(index % 4u));
}
