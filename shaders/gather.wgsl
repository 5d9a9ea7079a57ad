// Copies a run of values from some slots of one array to some of another.

@group(0) @binding(0) var<uniform> run: Move;
// The slot that is read, and the one that is written.
@group(0) @binding(1) var<storage, read> pairs: array<vec2u>;
@group(0) @binding(2) var<storage, read> input: array<f32>;
@group(0) @binding(3) var<storage, read_write> output: array<f32>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= run.length || id.y >= run.count {
        return;
    }
    let pair = pairs[run.first + id.y];
    output[pair.y * run.to_stride + run.to_offset + id.x] = input[pair.x * run.from_stride + run.from_offset + id.x];
}
