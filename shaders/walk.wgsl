// What the transport kernels share: one invocation takes one velocity through a chunk of
// elements. The host prepends ORDER, the nodes in an element, DERIVATIVE and LIFT.

@group(0) @binding(0) var<uniform> walk: Walk;
// The speed of each species' rows.
@group(0) @binding(1) var<storage, read> speeds: array<f32>;
@group(0) @binding(2) var<storage, read> widths: array<f32>;
// Each velocity's value at the face it has reached, and that value's derivative by the entry.
@group(0) @binding(3) var<storage, read_write> carried: array<vec2f>;

// Where a velocity's value is at the node it reaches after passing `passed` others.
fn downwind(velocity: u32, passed: u32) -> u32 {
    let node = select(arrayLength(&widths) * ORDER - 1u - passed, passed, walk.heading > 0.0);
    return node * walk.node_len + velocity;
}

fn width(passed: u32) -> f32 {
    return widths[select(arrayLength(&widths) - 1u - passed, passed, walk.heading > 0.0)];
}
