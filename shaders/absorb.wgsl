// Sums the outflow of each beam at each point of some diffuse walls to the flux that it brings them.

// By value of the traces: the flux that an outflow of one brings.
@group(0) @binding(0) var<storage, read> currents: array<f32>;
@group(0) @binding(1) var<storage, read_write> fluxes: array<f32>;
@group(0) @binding(2) var<storage, read> traces: array<f32>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= arrayLength(&fluxes) {
        return;
    }
    let length = arrayLength(&traces) / arrayLength(&fluxes);
    var sum = 0.0;
    for (var at = id.x * length; at < (id.x + 1u) * length; at++) {
        sum += currents[at] * traces[at];
    }
    fluxes[id.x] = sum;
}
