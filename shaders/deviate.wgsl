// Subtracts the base from f on the transport grid. The state is f minus the reference, so this
// subtracts their difference, which is the sum of two separable terms that the host forms in f64.

@group(0) @binding(0) var<uniform> sizes: Sizes;
// For each distribution, both terms' factors of each row, and then those of each point of a row.
@group(0) @binding(1) var<storage, read> factors: array<vec2f>;
@group(0) @binding(2) var<storage, read> state: array<f32>;
@group(0) @binding(3) var<storage, read_write> deviation: array<f32>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= sizes.listed * sizes.kept {
        return;
    }
    let first = id.y * (sizes.listed + sizes.kept);
    let excess = dot(factors[first + id.x / sizes.kept], factors[first + sizes.listed + id.x % sizes.kept]);
    let point = id.y * sizes.listed * sizes.kept + id.x;
    deviation[point] = state[point] - excess;
}
