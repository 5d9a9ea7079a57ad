// Sets the entries of each beam at each point of some diffuse walls, from one amplitude.

// By value of the traces: the emission, and the current.
@group(0) @binding(0) var<storage, read> walls: array<vec2f>;
@group(0) @binding(1) var<storage, read> amplitudes: array<f32>;
@group(0) @binding(2) var<storage, read_write> traces: array<f32>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= arrayLength(&amplitudes) {
        return;
    }
    let length = arrayLength(&traces) / arrayLength(&amplitudes);
    for (var at = id.x * length; at < (id.x + 1u) * length; at++) {
        traces[at] = amplitudes[id.x] * walls[at].x;
    }
}
