// Sets the entries of each beam at each point of some diffuse walls, from one amplitude.

@group(0) @binding(0) var<uniform> emission: Emission;
// By value of the traces: the fixed part, and what an amplitude of one adds.
@group(0) @binding(1) var<storage, read> terms: array<vec2f>;
@group(0) @binding(2) var<storage, read> amplitudes: array<f32>;
@group(0) @binding(3) var<storage, read_write> traces: array<f32>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= arrayLength(&amplitudes) {
        return;
    }
    let length = arrayLength(&traces) / arrayLength(&amplitudes);
    let factors = vec2f(emission.fixed_share, amplitudes[id.x]);
    for (var at = id.x * length; at < (id.x + 1u) * length; at++) {
        traces[at] = dot(factors, terms[at]);
    }
}
