// What the two transport kernels share: one invocation takes one velocity through a chunk of
// elements. The host prepends ORDER, the nodes in an element, DERIVATIVE and LIFT.

@group(0) @binding(0) var<uniform> walk: Walk;
// For each species and ξ_x: the speed, and the mirrored fractions where it enters and leaves.
@group(0) @binding(1) var<storage, read> planes: array<vec4f>;
@group(0) @binding(2) var<storage, read> widths: array<f32>;
// Each velocity's value at the face it has reached, and that value's derivative by the entry.
@group(0) @binding(3) var<storage, read_write> carried: array<vec2f>;

// Where a velocity's value is at the node it reaches after passing `passed` others.
fn downwind(velocity: u32, passed: u32) -> u32 {
    let node = select(arrayLength(&widths) * ORDER - 1u - passed, passed, walk.heading > 0.0);
    return node * walk.species * VOLUME + velocity;
}

fn width(passed: u32) -> f32 {
    return widths[select(arrayLength(&widths) - 1u - passed, passed, walk.heading > 0.0)];
}

// The speed of a velocity that moves in this walk, and zero or less for any other.
fn forward_speed(velocity: u32) -> f32 {
    return walk.heading * planes[velocity / PLANE].x;
}
