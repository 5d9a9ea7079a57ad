// Takes the collision term and frequency to the transport grid. The part of the deviation that the
// collision grid cannot hold only decays: Q = I Q_c − ν (d − I d_c).

@group(0) @binding(0) var<uniform> sizes: Sizes;
// See restrict.wgsl.
@group(0) @binding(1) var<storage, read> transfer: array<vec4f>;
// For each point of a row, its place in a coarse row.
@group(0) @binding(2) var<storage, read> sources: array<u32>;
@group(0) @binding(3) var<storage, read> bases: array<Base>;
@group(0) @binding(4) var<storage, read> coarse_deviation: array<f32>;
@group(0) @binding(5) var<storage, read> coarse_rate: array<f32>;
@group(0) @binding(6) var<storage, read> coarse_frequency: array<f32>;
// On entry, the deviation d.
@group(0) @binding(7) var<storage, read_write> rate: array<f32>;
@group(0) @binding(8) var<storage, read_write> frequency: array<f32>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= sizes.listed * sizes.kept {
        return;
    }
    let first = id.y * sizes.coarse_listed * sizes.coarse_kept + sources[id.x % sizes.kept];
    var sum = vec3f();
    for (var row = 0u; row < sizes.coarse_listed; row++) {
        let at = first + row * sizes.coarse_kept;
        let weights = transfer[id.x / sizes.kept * sizes.coarse_listed + row].xxy;
        sum += weights * vec3f(coarse_deviation[at], coarse_rate[at], coarse_frequency[at]);
    }
    let point = id.y * sizes.listed * sizes.kept + id.x;
    let nu = max(sum.z, 0.0);
    rate[point] = bases[id.y].rate_factor * (sum.y - nu * (rate[point] - sum.x));
    frequency[point] = bases[id.y].rate_factor * nu;
}
