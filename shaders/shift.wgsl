// A shift within one box, for line.wgsl. Its matrix is circulant, so one row of weights w gives it all:
// output o takes w[o − i] of input i, and w[o + i + 1] of that input's mirror image.

// Half of w[index − POINTS / 2] and half of w[index]. A vector has these for two indices.
fn weights(first: u32, index: u32) -> vec2f {
    let both = block[first + index / 2u];
    return select(both.xy, both.zw, index % 2u == 1u);
}

// For one input and a pair of outputs: their entries for U, and then those for V.
fn entries(table: u32, first_pair: u32, point: u32, pair: u32) -> vec4f {
    let first = table + first_pair;
    let near = 2u * pair + HALF_INPUTS - point;
    let far = 2u * pair + point + 1u;
    let own = vec2f(weights(first, near).x, weights(first, near + 1u).x);
    let image = vec2f(weights(first, far).y, weights(first, far + 1u).y);
    return vec4f(own + image, own - image);
}
