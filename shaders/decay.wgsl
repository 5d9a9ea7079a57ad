// Takes the loss of a linear flow from its gain, and spreads its collision frequency over a field.

@group(0) @binding(0) var<uniform> sizes: Sizes;
// For each value of a node.
@group(0) @binding(1) var<storage, read> table: array<f32>;
@group(0) @binding(2) var<storage, read> state: array<f32>;
@group(0) @binding(3) var<storage, read_write> rate: array<f32>;
@group(0) @binding(4) var<storage, read_write> frequency: array<f32>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= sizes.listed * sizes.kept {
        return;
    }
    let at = id.y * sizes.listed * sizes.kept + id.x;
    let nu = table[at % arrayLength(&table)];
    rate[at] -= nu * state[at];
    frequency[at] = nu;
}
