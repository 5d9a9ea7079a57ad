// Fetches the values with which the velocities leave a chunk.

@group(0) @binding(4) var<storage, read> state: array<f32>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let velocity = id.y * walk.kept + id.x;
    if walk.heading * speeds[id.y] > 0.0 && id.x < walk.kept {
        carried[velocity].x = state[downwind(velocity, arrayLength(&widths) * ORDER - 1u)];
    }
}
