// Each workgroup's part of the integral of the product of two distributions.

@group(0) @binding(0) var<uniform> reduction: Reduction;
@group(0) @binding(2) var<storage, read> left: array<f32>;
@group(0) @binding(3) var<storage, read> right: array<f32>;
@group(0) @binding(4) var<storage, read_write> sums: array<f32>;

@compute @workgroup_size(64)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let distribution = reduction.first + group.y * reduction.stride;
    var sum = 0.0;
    for (var point = 64u * group.x + lane; point < reduction.length; point += 64u * reduction.groups) {
        let at = distribution * reduction.length + point;
        sum += velocity(point).w * left[at] * right[at];
    }
    sum = workgroup_sum(vec4f(sum), lane).x;
    if lane == 0u {
        sums[16u * reduction.sets * (distribution * reduction.groups + group.x) + reduction.place] = sum;
    }
}
