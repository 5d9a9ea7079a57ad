// Each plane's part of the dot product of two fields, stored at one of its sixteen places.

@group(0) @binding(0) var<uniform> blend: Blend;
@group(0) @binding(1) var<storage, read> left: array<vec4f>;
@group(0) @binding(2) var<storage, read> right: array<vec4f>;
@group(0) @binding(3) var<storage, read_write> sums: array<f32>;

@compute @workgroup_size(64)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let plane = group.y * ALONG + group.x;
    var sum = vec4f();
    for (var quad = plane * (PLANE / 4u) + lane; quad < (plane + 1u) * (PLANE / 4u); quad += 64u) {
        sum += left[quad] * right[quad];
    }
    sum = workgroup_sum(sum, lane);
    if lane == 0u {
        sums[16u * plane + blend.place] = dot(sum, vec4f(1.0));
    }
}
