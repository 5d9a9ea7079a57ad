// The eight sums of each plane of constant ξ_x that all moments follow from. A plane has room for
// two sets: `blend.place` is 0 for the field's own, and 1 for those of the field times `weights`.

@group(0) @binding(0) var<uniform> blend: Blend;
@group(0) @binding(1) var<storage, read> field: array<f32>;
@group(0) @binding(2) var<storage, read> weights: array<f32>;
@group(0) @binding(3) var<storage, read_write> sums: array<vec4f>;

@compute @workgroup_size(64)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let plane = group.y * ALONG + group.x;
    var low = vec4f();
    var high = vec4f();
    for (var point = lane; point < PLANE; point += 64u) {
        var value = field[plane * PLANE + point];
        if blend.place == 1u {
            value *= weights[plane * PLANE + point];
        }
        let y = coordinate(ACROSS, point / ACROSS);
        let z = coordinate(ACROSS, point % ACROSS);
        let square = y * y + z * z;
        low += value * vec4f(1.0, y, z, y * z);
        high += value * vec4f(y * y, z * z, y * square, z * square);
    }
    low = workgroup_sum(low, lane);
    high = workgroup_sum(high, lane);
    if lane == 0u {
        sums[4u * plane + 2u * blend.place] = low;
        sums[4u * plane + 2u * blend.place + 1u] = high;
    }
}
