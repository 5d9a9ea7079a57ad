// Any matrix, for line.wgsl. This shifts a light species, and moves values between boxes and grids, and
// to and from Fourier modes.

// For one input and a pair of outputs: their entries for U, and then those for V.
fn entries(table: u32, first_pair: u32, point: u32, pair: u32) -> vec4f {
    return block[table + first_pair + (point * POINTS / 2u + pair)];
}
