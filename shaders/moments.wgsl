// Each workgroup's part of the thirteen moments of a distribution, in the order of add_modes.wgsl.

@group(0) @binding(0) var<uniform> reduction: Reduction;
@group(0) @binding(2) var<storage, read> field: array<f32>;
@group(0) @binding(3) var<storage, read> factor: array<f32>;
@group(0) @binding(4) var<storage, read_write> sums: array<vec4f>;

@compute @workgroup_size(64)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let distribution = reduction.first + group.y * reduction.stride;
    var parts: array<vec4f, 4>;
    for (var point = 64u * group.x + lane; point < reduction.length; point += 64u * reduction.groups) {
        let own = velocity(point);
        let xi = own.xyz;
        var value = own.w * field[distribution * reduction.length + point];
        if reduction.multiplies != 0u {
            value *= factor[distribution * reduction.length + point];
        }
        parts[0] += value * vec4f(xi, 1.0);
        parts[1] += value * vec4f(xi * xi, 0.0);
        parts[2] += value * vec4f(xi.xxy * xi.yzz, 0.0);
        parts[3] += value * vec4f(xi * dot(xi, xi), 0.0);
    }
    @unroll(part, 4) {
        let sum = workgroup_sum(parts[part], lane);
        if lane == 0u {
            sums[4u * ((distribution * reduction.groups + group.x) * reduction.sets + reduction.place) + part] = sum;
        }
    }
}
