// The ξ and the weight of each value of a distribution, row after row. A row has 2ⁿ texels.

@group(0) @binding(1) var velocities: Source;

fn velocity(point: u32) -> vec4f {
    let row = textureDimensions(velocities).x;
    return textureLoad(velocities, vec2u(point & (row - 1u), point >> firstLeadingBit(row)), 0);
}
