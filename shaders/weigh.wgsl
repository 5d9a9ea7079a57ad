// Sums a run of spectra and multiplies by a function that is even along each axis: the loss term's convolution.

@group(0) @binding(0) var<uniform> batch: Batch;
@group(0) @binding(1) var<storage, read> jobs: array<WeighJob>;
@group(0) @binding(2) var<storage, read> tables: array<f32>;
@group(0) @binding(3) var<storage, read_write> slots: array<vec2f>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let job = jobs[batch.first_job + id.y];
    let point = id.z * batch.slots * batch.room + id.x;
    var sum = vec2f();
    for (var slot = job.first_input; slot < job.first_input + job.inputs; slot++) {
        sum += slots[point + slot * batch.room];
    }
    let index = indices(id.x);
    let wave = vec3i(wave_number(ALONG, index.x), wave_number(ACROSS, index.y), wave_number(ACROSS, index.z));
    const COUNT = ACROSS / 2u + 1u;
    let entry = dot(vec3u(abs(wave)), vec3u(COUNT * COUNT, COUNT, 1u));
    slots[point + job.output * batch.room] = sum * tables[4u * job.weights + entry];
}
