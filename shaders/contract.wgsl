// Multiplies each of a distribution's few short vectors by one matrix: from the points of a row to
// its monomials, or back.

@group(0) @binding(0) var<uniform> shape: Contraction;
// By input and then by output.
@group(0) @binding(1) var<storage, read> entries: array<f32>;
@group(0) @binding(2) var<storage, read> inputs: array<f32>;
@group(0) @binding(3) var<storage, read_write> outputs: array<f32>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= shape.vectors * shape.outputs {
        return;
    }
    let vector = (shape.first + id.y) * shape.vectors + id.x / shape.outputs;
    let output = id.x % shape.outputs;
    var sum = 0.0;
    for (var input = 0u; input < shape.inputs; input++) {
        sum += entries[input * shape.outputs + output] * inputs[vector * shape.inputs + input];
    }
    outputs[vector * shape.outputs + output] = sum;
}
