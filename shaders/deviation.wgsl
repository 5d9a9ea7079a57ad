// Gathers one species at four nodes into two slots: f minus its base, and f itself.

@group(0) @binding(0) var<uniform> gather: Gather;
@group(0) @binding(1) var<uniform> job: DeviationJob;
@group(0) @binding(2) var<uniform> bases: array<Bases, BASES>;
@group(0) @binding(3) var sink: Sink;
@group(0) @binding(4) var<storage, read> deviations: array<f32>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(workgroup_id) group: vec3u) {
    var deviation = vec4f();
    @unroll(part, 4) {
        let node = gather.first_node + 4u * group.z + part;
        if node < gather.nodes {
            deviation[part] = deviations[(node * gather.species + job.species) * VOLUME + id.x];
        }
    }
    let index = indices(id.x);
    let whole = deviation + bases_at(bases[2u * group.z], position(index));
    textureStore(sink, texel(OWN_ROOM, group.z, job.output, index), deviation);
    textureStore(sink, texel(OWN_ROOM, group.z, job.output + 1u, index), whole);
}
