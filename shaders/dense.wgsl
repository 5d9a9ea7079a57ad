// Multiplies each of many vectors by a matrix. Several matrices take turns.

@group(0) @binding(0) var<uniform> shape: Dense;
// For each matrix, by input and then by output.
@group(0) @binding(1) var<storage, read> matrices: array<f32>;
@group(0) @binding(2) var<storage, read> inputs: array<f32>;
@group(0) @binding(3) var<storage, read_write> outputs: array<f32>;

// Terms are summed in runs of this length, which keeps the rounding of a long sum small.
const RUN = 64u;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= shape.outputs {
        return;
    }
    let vector = shape.first + id.y;
    let first = vector % shape.matrices * shape.inputs * shape.outputs + id.x;
    var sum = 0.0;
    for (var start = 0u; start < shape.inputs; start += RUN) {
        var part = 0.0;
        for (var input = start; input < min(start + RUN, shape.inputs); input++) {
            part += matrices[first + input * shape.outputs] * inputs[vector * shape.inputs + input];
        }
        sum += part;
    }
    outputs[vector * shape.outputs + id.x] = sum;
}
