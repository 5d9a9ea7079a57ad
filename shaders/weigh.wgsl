// Multiplies modes by a function that is even along each axis: the loss term's convolution.

@group(0) @binding(0) var<uniform> jobs: array<WeighJob, JOBS>;
@group(0) @binding(1) var source: Source;
@group(0) @binding(2) var sink: Sink;
@group(0) @binding(3) var<storage, read> tables: array<f32>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    const COUNT = ACROSS / 2u + 1u;
    let job = jobs[id.y];
    let index = indices(id.x);
    let wave = select(max(index, SHAPE - 1u - index) - SHAPE / 2u, min(index, SHAPE - index), job.are_fourier != 0u);
    let weight = tables[job.weights + dot(wave, vec3u(COUNT * COUNT, COUNT, 1u))];
    let own = texel(OWN_ROOM, id.z, job.slot, index);
    textureStore(sink, own, weight * textureLoad(source, own, 0));
}
