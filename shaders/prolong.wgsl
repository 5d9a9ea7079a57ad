// Takes the collision term and frequency to the transport grid. The part of the deviation that the
// collision grid cannot hold only decays: Q = I Q_c − ν (d − I d_c). An invocation makes four
// neighbouring points of four rows.

@group(0) @binding(0) var<uniform> sizes: Sizes;
// For each four rows, first of the interpolation and then of the local cubic: the start and the end of
// the coarse rows that reach them, and their entries in each coarse row.
@group(0) @binding(1) var<storage, read> transfer: array<vec4f>;
// For each point of a row, its place in a coarse row.
@group(0) @binding(2) var<storage, read> sources: array<vec4u>;
// For each distribution, the factors of its collision term and of the frequency that a sweep takes as loss.
@group(0) @binding(3) var<storage, read> scales: array<vec2f>;
@group(0) @binding(4) var<storage, read> coarse_deviation: array<f32>;
@group(0) @binding(5) var<storage, read> coarse_rate: array<f32>;
@group(0) @binding(6) var<storage, read> coarse_frequency: array<f32>;
// On entry, the deviation d.
@group(0) @binding(7) var<storage, read_write> rate: array<vec4f>;
@group(0) @binding(8) var<storage, read_write> frequency: array<vec4f>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let quartets = sizes.kept / 4u;
    let tile = id.x / quartets;
    if 4u * tile >= sizes.listed {
        return;
    }
    let distribution = sizes.first + id.y;
    let first = distribution * sizes.coarse_listed * sizes.coarse_kept + sources[id.x % quartets];
    var held = mat4x4f();
    var term = mat4x4f();
    var nu = mat4x4f();
    let smoothly = 2u * tile * (sizes.coarse_listed + 1u);
    var band = vec2u(transfer[smoothly].xy);
    for (var row = band.x; row < band.y; row++) {
        let at = first + row * sizes.coarse_kept;
        let entries = transfer[smoothly + 1u + row];
        let deviations = vec4f(coarse_deviation[at.x], coarse_deviation[at.y], coarse_deviation[at.z], coarse_deviation[at.w]);
        let rates = vec4f(coarse_rate[at.x], coarse_rate[at.y], coarse_rate[at.z], coarse_rate[at.w]);
        @unroll(own, 4) {
            held[own] += entries[own] * deviations;
            term[own] += entries[own] * rates;
        }
    }
    let locally = smoothly + sizes.coarse_listed + 1u;
    band = vec2u(transfer[locally].xy);
    for (var row = band.x; row < band.y; row++) {
        let at = first + row * sizes.coarse_kept;
        let entries = transfer[locally + 1u + row];
        let frequencies = vec4f(coarse_frequency[at.x], coarse_frequency[at.y], coarse_frequency[at.z], coarse_frequency[at.w]);
        @unroll(own, 4) { nu[own] += entries[own] * frequencies; }
    }
    let scale = scales[distribution];
    @unroll(own, 4) {
        if 4u * tile + own < sizes.listed {
            let point = (distribution * sizes.listed + 4u * tile + own) * quartets + id.x % quartets;
            let damping = max(nu[own], vec4f());
            rate[point] = scale.x * (term[own] - damping * (rate[point] - held[own]));
            frequency[point] = scale.y * damping;
        }
    }
}
