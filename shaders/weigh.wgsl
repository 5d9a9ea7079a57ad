// Multiplies Hartley modes by a function that is even along each axis: the loss term's convolution.

@group(0) @binding(0) var<uniform> batch: Batch;
@group(0) @binding(1) var<storage, read_write> slots: array<vec2f>;
@group(0) @binding(2) var<storage, read> jobs: array<WeighJob>;
@group(0) @binding(3) var<storage, read> tables: array<f32>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    const SHAPE = vec3u(ALONG, ACROSS, ACROSS);
    const COUNT = ACROSS / 2u + 1u;
    let job = jobs[batch.first_job + id.y];
    let index = indices(id.x);
    let wave = max(index, SHAPE - 1u - index) - SHAPE / 2u;
    let weight = tables[job.weights + dot(wave, vec3u(COUNT * COUNT, COUNT, 1u))];
    slots[(id.z * batch.slots + job.slot) * batch.room + id.x] *= weight;
}
